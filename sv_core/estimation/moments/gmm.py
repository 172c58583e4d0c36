"""The default estimator: the generalised method of moments, with both curves matched as they are plotted."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...data.intake import Observations
from ...model.params import Params
from ...model.simulation import simulate_path
from ..estimate import Estimate, Progress
from ..facts import CurveMisfit
from ..options import FitOptions
from ..space import Box, search_space
from .conditions import Conditions
from .kernel import minimise
from .matching import KERNEL_POINT, jacobian_at, regularised_inverse

_SEPARATION = 2.0
"""τ_Z is kept at least this many first-stage τ_Y. Any closer, and the ACF cannot tell the factors apart."""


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
    """Stage one fits the moments and the leverage, which sets K'. Stage two adds the ACF from K' on."""
    conditions = Conditions(returns, options)
    coordinates, space = (
        conditions.coordinates,
        search_space(conditions.sample.scale / math.sqrt(options.dt), options),
    )
    (lower, upper), starts = coordinates.box(space), coordinates.starts(conditions.sample.x, thorough)
    tau_y, tau_z = map(KERNEL_POINT.index, ("tau_y", "tau_z"))

    def best_of(lower: Floats, upper: Floats, k_prime: int | None) -> tuple[Floats, float, bool]:
        weights = conditions.weights(k_prime)
        runs = [
            minimise(start, lower, upper, conditions.variant, conditions.target, weights) for start in starts
        ]
        # Starts that tie along a flat direction must not be told apart by rounding.
        return next(run for run in runs if run[1] <= min(other[1] for other in runs) * (1 + 1e-7))

    # The leverage says next to nothing about τ_Z, so stage one takes the slow factor as very slow.
    held_slow = lower.copy()
    held_slow[tau_z] = upper[tau_z]
    first, _, _ = best_of(held_slow, upper, None)
    k_prime = conditions.lags.k_prime(first, options.formula == "published")
    floor = min(first[tau_y] + math.log(_SEPARATION), math.log(conditions.lags.highest_floor))
    lower[tau_z] = np.clip(floor, lower[tau_z], upper[tau_z])
    point, criterion, converged = best_of(lower, upper, k_prime)
    params = coordinates.params(point, conditions.sample.mean / options.dt, space)
    floored = bool(point[tau_z] <= lower[tau_z] < upper[tau_z])
    return Solution(conditions, space, point, params, k_prime, criterion, converged, floored)


def estimate(data: Observations, options: FitOptions, progress: Progress | None = None) -> Estimate:
    solution = solve(data.gapped, options, thorough=True)
    conditions = solution.conditions

    def resample(rng: np.random.Generator) -> Params:
        returns = simulate_path(solution.params, len(data), options.dt, rng)[0]
        return solve(np.where(data.left_out, np.nan, returns), options).params

    return Estimate(
        params=solution.params,
        space=solution.space,
        covariance=conditions.coordinates.covariance(solution.params, _sandwich(solution)),
        converged=solution.converged,
        criterion=solution.criterion,
        facts=(conditions.lags.matched(solution.k_prime), _misfit(solution)),
        resample=resample,
        floored=("tau_z",) if solution.slow_scale_floored else (),
    )


def _misfit(solution: Solution) -> CurveMisfit:
    conditions = solution.conditions
    model = conditions.model(solution.point)
    _, *distances = conditions.split((model - conditions.target) / conditions.errors)
    if conditions.power == 1:
        # Bartlett's formula: so persistent an ACF is far noisier than that of independent returns.
        distances[1] /= math.sqrt(1 + 2 * np.sum(conditions.split(model)[2] ** 2))
    _, *weights = conditions.split(conditions.weights(solution.k_prime))
    pairs = zip(distances, weights, strict=True)
    return CurveMisfit(*(math.sqrt(np.mean(distance[weight > 0] ** 2)) for distance, weight in pairs))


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
