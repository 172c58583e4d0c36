"""The default estimator: the paper's conditions and two stages, with both curves matched as they are plotted.

Each curve is divided by its own normaliser, the sample's on one side and the model's on the other, and the
weights are diagonal. The paper's raw conditions have infinite variance unless ν > 8; these ratios stay tame.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..model.params import Params
from .estimate import Estimate, SearchSpace, search_space
from .gmm_kernel import MOMENTS, criteria, minimise, model_conditions
from .moment_fit import KERNEL_POINT, Lags, MomentCoordinates, slopes_at, steadied_inverse
from .options import FitOptions
from .sample_curves import fft_size, sample_moments

# A sample understates the error of E|x|³, whose variance is infinite for ν < 6, and the ACF's errors are
# shared across its lags. Both weights lowered the median errors on simulated data.
_THIRD_MOMENT_WEIGHT = 0.4
_ACF_WEIGHT = 0.5
_SEPARATION = 2.0
"""τ_Z is kept at least this many first-stage τ_Y: the ACF below K' is not matched, so cannot show less."""
_LEAST_ERROR = 1e-3
"""Keeps a weight finite where a condition does not vary in the sample."""


class Conditions:
    """The sample's side of the conditions, with their standard errors."""

    def __init__(self, returns: Floats, options: FitOptions) -> None:
        self.lags = lags = Lags.chosen(len(returns), options)
        self.published = options.formula == "published"
        self.sample = sample = sample_moments(returns, lags.longest)
        self.coordinates = MomentCoordinates(sample.scale, options.dt)
        count = len(returns)
        size, square = np.abs(sample.x), sample.x**2
        powers = np.array([size, square, size * square])
        acf = sample.acf[1:]
        # Measuring from the sample's mean, not the true one, lowers every autocorrelation by about this.
        centring_bias = (1 + 2 * acf.sum()) / count
        self.target = np.concatenate([powers.mean(axis=1), sample.leverage[1:], acf + centring_bias])

        surprise = (square - 1) ** 2
        totals = np.concatenate([[0], np.cumsum(surprise)])
        later = (np.pad(totals, (0, lags.longest), "edge")[lags.longest + 1 :] - totals[1:]) / lags.longest
        pooled = np.sqrt([np.mean(square * later), np.mean(surprise * later)])
        pooled[1] /= max(sample.size_covariance[0], _LEAST_ERROR)
        spreads = np.maximum([*powers.std(axis=1), *pooled], _LEAST_ERROR)
        self.errors = np.repeat(spreads / math.sqrt(count), [1, 1, 1, lags.longest, lags.longest])

    def weights(self, k_prime: int | None) -> Floats:
        """Square roots of the diagonal weights; without K', those of the first stage."""
        lags = self.lags
        leverage = lags.mask(lags.leverage_first, lags.leverage_last)
        acf = 0 * leverage if k_prime is None else _ACF_WEIGHT * lags.mask(k_prime, lags.acf_last)
        return np.concatenate([[1, 1, _THIRD_MOMENT_WEIGHT], leverage, acf]) / self.errors

    def model(self, point: Floats) -> Floats:
        values = np.empty_like(self.target)
        model_conditions(point, self.published, values)
        return values

    def criteria(self, vectors: Floats, k_prime: int) -> Floats:
        """The second-stage criterion at each row of seven parameters."""
        return criteria(self.coordinates.point(vectors), self.published, self.target, self.weights(k_prime))


@dataclass(frozen=True)
class Solution:
    conditions: Conditions
    space: SearchSpace
    point: Floats
    params: Params
    k_prime: int
    criterion: float
    converged: bool
    slow_scale_floored: bool


def solve(returns: Floats, options: FitOptions) -> Solution:
    """Stage one fits the moments and the leverage, which sets K'. Stage two adds the ACF from K' on."""
    conditions = Conditions(returns, options)
    coordinates, space = conditions.coordinates, search_space(returns, options)
    lower, upper = coordinates.box(space.lower, space.upper)
    tau_y, tau_z = map(KERNEL_POINT.index, ("tau_y", "tau_z"))

    def best_of(lower: Floats, upper: Floats, k_prime: int | None) -> tuple[Floats, float, bool]:
        weights = conditions.weights(k_prime)
        runs = [
            minimise(start, lower, upper, conditions.published, conditions.target, weights)
            for start in coordinates.starts()
        ]
        # Starts that tie along a flat direction must not be told apart by rounding.
        return next(run for run in runs if run[1] <= min(other[1] for other in runs) * (1 + 1e-7))

    # The leverage says next to nothing about τ_Z, so stage one takes the slow factor as very slow.
    held_slow = lower.copy()
    held_slow[tau_z] = upper[tau_z]
    first, _, _ = best_of(held_slow, upper, None)
    k_prime = conditions.lags.k_prime(first, conditions.published)
    floor = min(first[tau_y] + math.log(_SEPARATION), math.log(conditions.lags.acf_last / 2))
    lower[tau_z] = np.clip(floor, lower[tau_z], upper[tau_z])
    point, criterion, converged = best_of(lower, upper, k_prime)
    params = coordinates.params(point, conditions.sample.mean / options.dt, space.lower, space.upper)
    floored = bool(point[tau_z] <= lower[tau_z] < upper[tau_z])
    return Solution(conditions, space, point, params, k_prime, criterion, converged, floored)


def estimate(data: Observations, options: FitOptions) -> Estimate:
    solution = solve(data.values, options)
    conditions = solution.conditions
    return Estimate(
        params=solution.params,
        covariance=conditions.coordinates.covariance(solution.params, _sandwich(solution)),
        converged=solution.converged,
        criterion=solution.criterion,
        refit=lambda other: solve(other, options).params,
        details=conditions.lags.details(solution.k_prime) | _misfit(solution),
        floored=("tau_z",) if solution.slow_scale_floored else (),
    )


def _misfit(solution: Solution) -> dict[str, float]:
    """Each curve's root-mean-square distance from the sample, in pooled standard errors."""
    conditions = solution.conditions
    distances = (conditions.model(solution.point) - conditions.target) / conditions.errors
    used = conditions.weights(solution.k_prime) > 0
    curves = zip(
        ("leverage", "acf"), np.split(distances[MOMENTS:], 2), np.split(used[MOMENTS:], 2), strict=True
    )
    return {f"{name}_misfit": math.sqrt(np.mean(distance[kept] ** 2)) for name, distance, kept in curves}


def _sandwich(solution: Solution) -> Floats:
    """The Newey–West covariance of each return's influence on (mean, point)."""
    conditions, space = solution.conditions, solution.space
    lower, upper = conditions.coordinates.box(space.lower, space.upper)
    weights = conditions.weights(solution.k_prime)
    slopes = slopes_at(conditions.model, solution.point, lower < upper) * weights[:, None]
    inverse, flat = steadied_inverse(slopes.T @ slopes, upper - lower)
    influence = np.vstack(
        [conditions.sample.x * space.free[0], _influence(conditions, inverse @ slopes.T * weights)]
    )
    count = influence.shape[1]
    window = min(conditions.lags.longest, count // 10)
    centred = influence - influence.mean(axis=1, keepdims=True)
    totals = np.cumsum(np.pad(centred, ((0, 0), (window, window))), axis=1)
    sums = totals[:, window:] - totals[:, :-window]
    return sums @ sums.T / (window * count**2) + np.pad(flat, (1, 0))


def _influence(conditions: Conditions, loadings: Floats) -> Floats:
    """`loadings` times each return's term in every condition, by FFT: the T × 500 matrix is never built."""
    sample = conditions.sample
    x, surprise = sample.x, sample.x**2 - 1
    on_leverage, on_acf = np.split(loadings[:, MOMENTS:], 2, axis=1)
    on_acf = on_acf / max(sample.size_covariance[0], _LEAST_ERROR)
    size = fft_size(len(x) + conditions.lags.longest)
    spectrum = np.fft.rfft(surprise, size)

    def ahead(on_lags: Floats) -> Floats:
        return np.fft.irfft(np.fft.rfft(on_lags, size).conj() * spectrum, size)[:, 1 : len(x) + 1]

    return (
        loadings[:, :MOMENTS] @ np.abs(x) ** np.arange(1, MOMENTS + 1)[:, None]
        + x * ahead(on_leverage)
        - np.outer(2 * on_leverage @ sample.leverage[1:], surprise)
        + surprise * ahead(on_acf)
        - np.outer(on_acf @ sample.acf[1:], surprise**2)
    )
