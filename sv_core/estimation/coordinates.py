"""Between parameters and an optimiser's points, in which the returns have variance 1 and time counts periods."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..model.quantities import FITTED, QUANTITIES, Transform

MU, Y_INF, Z_INF, TAU_Y, TAU_Z, RHO, NU = range(len(FITTED))
"""Positions in a vector of the seven parameters, and in its point."""


@dataclass(frozen=True)
class Coordinates:
    """Vectors and points hold the seven parameters along their last axis. No result then depends on units."""

    scale: float
    """The standard deviation of the returns."""
    dt: float
    transforms: Mapping[str, Transform] | None = None
    """Any that replace the declared ones."""

    @cached_property
    def sizes(self) -> Floats:
        return np.array([QUANTITIES[name].natural_size(self.scale, self.dt) for name in FITTED])

    @cached_property
    def _transforms(self) -> list[Transform]:
        return [(self.transforms or {}).get(name, QUANTITIES[name].transform) for name in FITTED]

    def point(self, vector: Floats) -> Floats:
        pairs = zip(self._transforms, (vector / self.sizes).T, strict=True)
        return np.array([transform.forward(value) for transform, value in pairs]).T

    def vector(self, point: Floats) -> Floats:
        """A point may go on with coordinates of a method's own, which are left out."""
        pairs = zip(self._transforms, point.T, strict=False)
        return np.array([transform.inverse(x) for transform, x in pairs]).T * self.sizes

    def jacobian(self, point: Floats) -> Floats:
        """The derivative of each parameter by its own coordinate."""
        pairs = zip(self._transforms, point, strict=False)
        return np.array([transform.derivative(x) for transform, x in pairs]) * self.sizes

    def box(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The corners of the points whose parameters lie between these bounds."""
        corners = self.point(lower), self.point(upper)
        return np.minimum(*corners), np.maximum(*corners)
