"""What every estimator takes and gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..model.params import Params
from .options import FITTED, FitOptions

NU_FLOOR = 4.05
FREE_NU_FLOOR = 2.05
NU_CEILING = 50.0
LONGEST_TIME_SCALE = 10.0
"""In years."""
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
    level = float(np.std(returns)) / np.sqrt(options.dt)
    longest = max(LONGEST_TIME_SCALE, 100 * options.dt)
    bounds = {
        "mu": (-np.inf, np.inf),
        "y_inf": (0.01 * level, 3 * level),
        "z_inf": (0.0, 3 * level),
        "tau_y": (options.dt, longest),
        "tau_z": (options.dt, longest),
        "rho_xy": (-1.0, 1.0),
        "nu": (FREE_NU_FLOOR if options.free_nu else NU_FLOOR, NU_CEILING),
    }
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


@dataclass(frozen=True)
class Estimate:
    """A point estimate with its asymptotic uncertainty."""

    params: Params
    covariance: Floats
    """7 × 7 in `FITTED` order and natural units; zero for a held parameter, huge for an unidentified one."""
    converged: bool
    criterion: float
    """The minimised objective."""
    refit: Callable[[Floats], Params]
    """The same estimator on other returns of the same length, as the bootstrap needs it."""
    details: dict[str, float] = field(default_factory=dict)
    """Figures of this method alone, such as the J statistic or the log likelihood."""
    warnings: tuple[str, ...] = ()
    """Doubts of this method alone."""
    floored: tuple[str, ...] = ()
    """Parameters that rest on a lower bound which the method adds to the search space."""


def natural_sizes(scale: float, dt: float) -> Floats:
    """Dividing the parameters by these gives them for returns in units of `scale`, and time in periods."""
    level = scale / np.sqrt(dt)
    return np.array([scale / dt, level, level, dt, dt, 1.0, 1.0])


def as_vector(p: Params) -> Floats:
    return np.array([getattr(p, name) for name in FITTED])


def as_params(vector: Floats, shock_dof: float | None = None) -> Params:
    return Params(**dict(zip(FITTED, map(float, vector), strict=True)), shock_dof=shock_dof)
