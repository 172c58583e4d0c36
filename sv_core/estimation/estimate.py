"""What every estimator takes and gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import ParameterError
from ..model.params import Params
from ..model.quantities import FITTED, QUANTITIES, Quantity
from .options import FitOptions

_FEWEST_PERIODS = 100
"""A time scale may reach at least so many periods, however long they are."""
_HELD_REACH = 100
"""How many times beyond its bounds a parameter may be fixed."""


@dataclass(frozen=True)
class SearchSpace:
    """Bounds on the seven parameters, in `FITTED` order. A held parameter has equal bounds."""

    lower: Floats
    upper: Floats

    @property
    def free(self) -> np.ndarray:
        return self.lower < self.upper


def search_space(returns: Floats, options: FitOptions) -> SearchSpace:
    """The levels' bounds scale with the returns, so that a change of units changes nothing else."""
    return search_space_at(float(np.std(returns)) / np.sqrt(options.dt), options)


def search_space_at(level: float, options: FitOptions) -> SearchSpace:
    """For a sample with this annualised volatility."""
    bounds = {name: _search_range(QUANTITIES[name], level, options.dt) for name in FITTED}
    # The declared range keeps just clear of ν = 2. A method that needs higher moments keeps as clear of those.
    bounds["nu"] = round(bounds["nu"][0] + options.highest_moment - 2, 12), bounds["nu"][1]
    held = dict(options.fixed)
    for name, value in held.items():
        least, most = bounds[name]
        reach = _HELD_REACH * (level / options.dt if name == "mu" else most)
        if abs(value) > reach or 0 < value < least / _HELD_REACH:
            raise ParameterError(
                f"The fixed {name} = {value:g} is out of all proportion to these returns. Give it per year, "
                "in the returns' own units."
            )
    if held.get("z_inf") == 0:
        held.setdefault("tau_z", 1.0)  # without a slow factor its time scale changes nothing
    bounds |= {name: (value, value) for name, value in held.items()}
    lower, upper = np.array([bounds[name] for name in FITTED]).T
    return SearchSpace(lower.copy(), upper.copy())


def _search_range(quantity: Quantity, level: float, dt: float) -> tuple[float, float]:
    least, most = quantity.search
    if quantity.dimension == "time":
        return least * dt, max(most, _FEWEST_PERIODS * dt)
    return (least * level, most * level) if quantity.dimension == "volatility" else (least, most)


@dataclass(frozen=True)
class Estimate:
    """A point estimate with its asymptotic uncertainty."""

    params: Params
    covariance: Floats
    """7 × 7 in `FITTED` order and natural units; zero for a held parameter, huge for an unidentified one."""
    converged: bool
    criterion: float
    """The minimised objective."""
    refit: Callable[[Floats], Params] | None = None
    """The same estimator on other returns of the same length, as the bootstrap needs it."""
    resample: Callable[[np.random.Generator], Params] | None = None
    """The same estimator on a sample that it simulates itself, where that holds more than returns."""
    space: SearchSpace | None = None
    """Where it searched, if the data widened the options' space."""
    details: dict[str, float] = field(default_factory=dict)
    """Figures of this method alone, such as the J statistic or the log likelihood."""
    warnings: tuple[str, ...] = ()
    """Doubts of this method alone."""
    floored: tuple[str, ...] = ()
    """Parameters that rest on a lower bound which the method adds to the search space."""
    draws: pd.DataFrame | None = None
    """From the posterior, for a method that has one."""


def as_vector(p: Params) -> Floats:
    return np.array([getattr(p, name) for name in FITTED])


def as_params(vector: Floats, shock_dof: float | None = None) -> Params:
    return Params(**dict(zip(FITTED, map(float, vector), strict=True)), shock_dof=shock_dof)
