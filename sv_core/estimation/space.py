"""Where a fit looks: bounds on parameters by name."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..model.quantities import FITTED, QUANTITIES, Quantity, Range
from .options import STRONGEST_SHARED_LEVERAGE, FitOptions

Named = Mapping[str, Any]
"""A number for each name, or an array with one for each of several points."""

_FEWEST_PERIODS = 100
"""A time scale may reach at least so many periods, however long they are."""
_HELD_REACH = 100
"""How many times beyond its bounds a parameter may be fixed."""


@dataclass(frozen=True)
class Box:
    """Bounds by name, which are equal for what is held. Only a solver needs the arrays, in the order of the names."""

    bounds: Mapping[str, Range]

    @cached_property
    def lower(self) -> Floats:
        return np.array([least for least, _ in self.bounds.values()], dtype=np.float64)

    @cached_property
    def upper(self) -> Floats:
        return np.array([most for _, most in self.bounds.values()], dtype=np.float64)

    @cached_property
    def free(self) -> list[str]:
        return [name for name, (least, most) in self.bounds.items() if least < most]

    def with_bounds(self, **bounds: Range) -> Self:
        return type(self)({**self.bounds, **bounds})

    def holding(self, **values: float) -> Self:
        return self.with_bounds(**{name: (value, value) for name, value in values.items()})

    def without(self, name: str) -> Self:
        return type(self)({other: ends for other, ends in self.bounds.items() if other != name})

    def array(self, named: Named) -> Floats:
        """The values along the last axis, brought inside the bounds."""
        return self.clipped(np.stack(np.broadcast_arrays(*(named[name] for name in self.bounds)), axis=-1))

    def named(self, array: Floats) -> dict[str, Any]:
        return dict(zip(self.bounds, array.T, strict=True))

    def inward_moves(self, point: Floats, size: Any) -> tuple[Floats, Floats]:
        """For finite differences: a step in each free coordinate that stays inside, and a row for each such move."""
        free = self.lower < self.upper
        sizes = np.where(point[free] + 2 * size > self.upper[free], -size, size)
        return sizes, sizes[:, None] * np.eye(len(point))[free]

    def clipped(self, array: Floats) -> Floats:
        """Inside the bounds, and exactly on a lower one that only rounding has missed."""
        return np.where(
            array - 1e-12 * np.abs(array) <= self.lower, self.lower, np.minimum(array, self.upper)
        )


def search_space(volatility: float, options: FitOptions) -> Box:
    """For a sample with this annualised volatility. A change of units then changes nothing but the levels."""
    shock = ("shock_dof",) * (options.estimator.uses_filter and options.shock != "normal")
    bounds = {
        name: _search_range(QUANTITIES[name], volatility, options.dt)
        for name in FITTED + options.free + shock
    }
    for name in bounds.keys() & {"nu", "nu_z"}:
        # The declared range keeps just clear of ν = 2. A method that needs higher moments keeps as clear of those.
        bounds[name] = round(bounds[name][0] + options.highest_moment - 2, 12), bounds[name][1]
    if "rho_xz" in bounds:
        bounds |= dict.fromkeys(("rho_xy", "rho_xz"), (-STRONGEST_SHARED_LEVERAGE, STRONGEST_SHARED_LEVERAGE))
    held = dict(options.fixed)
    for name, value in held.items():
        least, most = bounds[name]
        reach = _HELD_REACH * (volatility / options.dt if name == "mu" else most)
        if abs(value) > reach or 0 < value < least / _HELD_REACH:
            raise ParameterError(
                f"The fixed {name} = {value:g} is out of all proportion to these returns. Give it per year, "
                "in the returns' own units."
            )
    if held.get("z_inf") == 0:
        held.setdefault("tau_z", 1.0)  # without a slow factor its time scale changes nothing
    return Box(bounds).holding(**held)


def _search_range(quantity: Quantity, volatility: float, dt: float) -> Range:
    least, most = quantity.search
    if quantity.dimension == "time":
        return least * dt, max(most, _FEWEST_PERIODS * dt)
    return (least * volatility, most * volatility) if quantity.dimension == "volatility" else (least, most)
