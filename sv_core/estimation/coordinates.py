"""Between parameters and a solver's points, in which the returns have variance 1 and time counts periods."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Floats
from ..model.quantities import QUANTITIES, Transform
from .space import Box, Named


@dataclass(frozen=True)
class Coordinates:
    """Each parameter moves by its declared transform, and a name that is no parameter passes as it is.

    rho_xz moves as a share of the room that rho_xy leaves it, so that every point of a box is a valid model.
    """

    scale: float
    """The standard deviation of the returns."""
    dt: float
    transforms: Mapping[str, Transform] = field(default_factory=dict)
    """Any that replace the declared ones."""

    def point(self, values: Named) -> dict[str, Any]:
        point = {name: self._forward(name, value) for name, value in values.items()}
        if "rho_xz" in point:
            point["rho_xz"] = point["rho_xz"] / room_for_rho_xz(values["rho_xy"])
        return point

    def values(self, point: Named) -> dict[str, Any]:
        values = {name: self._inverse(name, x) for name, x in point.items()}
        if "rho_xz" in values:
            values["rho_xz"] = values["rho_xz"] * room_for_rho_xz(values["rho_xy"])
        return values

    def box(self, space: Box) -> Box:
        corners = {name: self._forward(name, np.array(ends)) for name, ends in space.bounds.items()}
        return Box({name: (ends.min(), ends.max()) for name, ends in corners.items()})

    def _forward(self, name: str, value: Any) -> Any:
        if name not in QUANTITIES:
            return value
        return self._transform(name).forward(value / QUANTITIES[name].natural_size(self.scale, self.dt))

    def _inverse(self, name: str, x: Any) -> Any:
        if name not in QUANTITIES:
            return x
        return self._transform(name).inverse(x) * QUANTITIES[name].natural_size(self.scale, self.dt)

    def _transform(self, name: str) -> Transform:
        return self.transforms.get(name, QUANTITIES[name].transform)


def room_for_rho_xz(rho_xy: Any) -> Any:
    """The most that |rho_xz| can be while the two factors' shocks are uncorrelated."""
    return np.sqrt(1 - rho_xy**2)


def propagated(
    function: Callable[[Named], Named], at: Named, names: Sequence[str], covariance: Floats
) -> Floats:
    """The delta method: the covariance of a function's values, from that of its arguments `names`."""
    # A complex step differentiates these analytic functions to rounding error.
    moved = (function({**at, name: at[name] + 1e-30j}) for name in names)
    jacobian = np.array([np.imag(list(values.values())) for values in moved]) / 1e-30
    return jacobian.T @ covariance @ jacobian
