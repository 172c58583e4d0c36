"""The default estimator: the generalised method of moments, with both curves matched as they are plotted."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ...arrays import Floats
from ...data.intake import Observations
from ...model.params import Params
from ...model.simulation import simulate_path
from ..estimate import Estimate, Progress
from ..options import FitOptions
from ..space import Box, search_space
from .conditions import Conditions
from .kernel import minimise
from .matching import KERNEL_POINT, jacobian_at, regularised_inverse

_SEPARATION = 2.0
"""τ_Z is kept at least this many first-stage τ_Y. Any closer, and the ACF cannot tell the factors apart."""


_TAU_Y, _TAU_Z = map(KERNEL_POINT.index, ("tau_y", "tau_z"))

Run = tuple[Floats, float, bool]
"""Where a search ended, the criterion there, and whether it converged."""


@dataclass(frozen=True)
class Criterion:
    """What stage two minimises for one sample."""

    conditions: Conditions
    k_prime: int
    slow_floor: float
    """The least τ_Z, in the solver's coordinate."""
    starts: list[Floats]

    @classmethod
    def of(cls, returns: Floats, options: FitOptions, thorough: bool = False) -> Self:
        """Stage one fits the moments and the leverage, which sets K' and the least τ_Z."""
        conditions = Conditions(returns, options)
        lower, upper = conditions.coordinates.box(search_space(conditions.volatility, options))
        starts = conditions.coordinates.starts(conditions.sample.x, thorough)
        # The leverage says next to nothing about τ_Z, so stage one takes the slow factor as very slow.
        lower[_TAU_Z] = upper[_TAU_Z]
        first, _, _ = best_of(starts, lower, upper, conditions, conditions.weights(None))
        floor = min(first[_TAU_Y] + math.log(_SEPARATION), math.log(conditions.lags.highest_floor))
        return cls(conditions, conditions.lags.k_prime(first, options.formula == "published"), floor, starts)

    @cached_property
    def weights(self) -> Floats:
        return self.conditions.weights(self.k_prime)

    def box(self, space: Box) -> tuple[Floats, Floats]:
        lower, upper = self.conditions.coordinates.box(space)
        lower[_TAU_Z] = np.clip(self.slow_floor, lower[_TAU_Z], upper[_TAU_Z])
        return lower, upper

    def minimum(self, space: Box, starts: list[Floats]) -> Run:
        return best_of(starts, *self.box(space), self.conditions, self.weights)


def best_of(
    starts: list[Floats], lower: Floats, upper: Floats, conditions: Conditions, weights: Floats
) -> Run:
    runs = [minimise(start, lower, upper, conditions.variant, conditions.target, weights) for start in starts]
    # Starts that tie along a flat direction must not be told apart by rounding.
    return next(run for run in runs if run[1] <= min(other[1] for other in runs) * (1 + 1e-7))


@dataclass(frozen=True)
class Solution:
    conditions: Conditions
    space: Box
    point: Floats
    params: Params
    k_prime: int
    criterion: float
    converged: bool
    slow_scale_floored: bool


def solve(returns: Floats, options: FitOptions, thorough: bool = False) -> Solution:
    """Stage two adds the ACF from K' on."""
    criterion = Criterion.of(returns, options, thorough)
    conditions, space = criterion.conditions, search_space(criterion.conditions.volatility, options)
    point, value, converged = criterion.minimum(space, criterion.starts)
    params = conditions.coordinates.params(point, conditions.sample.mean / options.dt, space)
    lower, upper = criterion.box(space)
    floored = bool(point[_TAU_Z] <= lower[_TAU_Z] < upper[_TAU_Z])
    return Solution(conditions, space, point, params, criterion.k_prime, value, converged, floored)


def simulated_like(data: Observations, p: Params, rng: np.random.Generator) -> Floats:
    """Returns from `p`, with the data's length and gaps."""
    return np.where(data.left_out, np.nan, simulate_path(p, len(data), data.dt, rng)[0])


def estimate(data: Observations, options: FitOptions, progress: Progress | None = None) -> Estimate:
    solution = solve(data.gapped, options, thorough=True)
    conditions = solution.conditions

    def resample(rng: np.random.Generator) -> Params:
        return solve(simulated_like(data, solution.params, rng), options).params

    return Estimate(
        params=solution.params,
        space=solution.space,
        covariance=conditions.coordinates.covariance(solution.params, _sandwich(solution)),
        converged=solution.converged,
        criterion=solution.criterion,
        facts=(
            conditions.lags.matched(solution.k_prime),
            conditions.misfit(solution.point, solution.k_prime),
        ),
        resample=resample,
        floored=("tau_z",) if solution.slow_scale_floored else (),
    )


def _sandwich(solution: Solution) -> Floats:
    """The Newey–West covariance of each return's influence on (mean, point)."""
    conditions, space = solution.conditions, solution.space
    lower, upper = conditions.coordinates.box(space)
    weights = conditions.weights(solution.k_prime)
    jacobian = jacobian_at(conditions.model, solution.point, lower < upper) * weights[:, None]
    inverse, flat = regularised_inverse(jacobian.T @ jacobian, upper - lower)
    influence = np.vstack(
        [conditions.sample.x * ("mu" in space.free), conditions.influence(inverse @ jacobian.T * weights)]
    )[:, conditions.sample.seen]
    count = influence.shape[1]
    window = min(conditions.lags.longest, count // 10)
    centred = influence - influence.mean(axis=1, keepdims=True)
    totals = np.cumsum(np.pad(centred, ((0, 0), (window, window))), axis=1)
    sums = totals[:, window:] - totals[:, :-window]
    return sums @ sums.T / (window * count**2) + np.pad(flat, (1, 0))
