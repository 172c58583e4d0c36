"""Section 4 of the paper to the letter: raw conditions, weighted by their full covariance matrix Ω.

The unknowns are the standardised mean followed by a point of the solver. The first step weights each
condition by its own variance, since the identity would make the result depend on the returns' units.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import least_squares
from scipy.special import chdtrc

from ...arrays import Floats
from ...data.intake import Observations
from ...errors import DataError
from ..estimate import Estimate, Progress
from ..facts import JTest
from ..options import FitOptions
from ..sample_curves import fft_size
from ..space import search_space
from .conditions import Conditions
from .kernel import MOMENTS, squared_conditions
from .matching import Lags, MomentCoordinates, jacobian_at, regularised_inverse

_BLOCK = 4000
"""Returns handled at once while Ω is summed, which keeps memory flat."""


class RawConditions:
    """E[x], E|x|, E[x²], E|x|³, then E[x_t x²_{t+k}] and E[x²_t x²_{t+k}] at every lag."""

    def __init__(self, x: Floats, lags: int, published: bool) -> None:
        self.x, self.lags, self.published = x, lags, published
        self.rows = len(x) - lags
        self._sample = lru_cache(maxsize=4)(self._sample_at)

    def _sample_at(self, mean: float) -> Floats:
        x = self.x - mean
        head, size = x[: self.rows], fft_size(len(x))
        sums = np.fft.irfft(np.fft.rfft([head, head**2], size).conj() * np.fft.rfft(x**2, size), size)
        return np.concatenate([_powers(head).mean(axis=0), sums[:, 1 : self.lags + 1].ravel() / self.rows])

    def model(self, point: Floats) -> Floats:
        values = np.empty(MOMENTS + 2 * self.lags)
        normaliser = squared_conditions(point, self.published, values)
        leverage, acf = np.split(values[MOMENTS:], 2)
        square = values[1] ** 2
        return np.concatenate([[0], values[:MOMENTS], square * leverage, normaliser * acf + square])

    def means(self, unknowns: Floats) -> Floats:
        return self._sample(float(unknowns[0])) - self.model(unknowns[1:])

    def terms(self, unknowns: Floats, first: int = 0, last: int | None = None) -> Floats:
        """The paper's h(θ, W_t), one row for each t from `first` up to `last`."""
        x = self.x[first : min(last or self.rows, self.rows) + self.lags] - unknowns[0]
        head, later = x[: -self.lags], sliding_window_view(x[1:] ** 2, self.lags)
        sample = np.hstack([_powers(head), head[:, None] * later, head[:, None] ** 2 * later])
        return sample - self.model(unknowns[1:])

    def omega(self, unknowns: Floats, newey_west: int) -> Floats:
        """Bartlett weights over `newey_west` lags, as the mean outer product of moving sums."""
        window = newey_west + 1
        size = 1 + MOMENTS + 2 * self.lags
        total, carried = np.zeros((size, size)), np.zeros((window, size))
        for first in range(0, self.rows, _BLOCK):
            run_out = np.zeros((newey_west if first + _BLOCK >= self.rows else 0, size))
            block = np.vstack([carried, self.terms(unknowns, first, first + _BLOCK), run_out])
            running = np.cumsum(block, axis=0)
            sums = running[window:] - running[:-window]
            total += sums.T @ sums
            carried = block[-window:]
        return total / (window * self.rows)


def _powers(x: Floats) -> Floats:
    return np.column_stack([x, np.abs(x), x**2, np.abs(x) ** 3])


@dataclass(frozen=True)
class _Step:
    unknowns: Floats
    criterion: float
    converged: bool
    whitener: Floats
    """Maps all conditions to the weighted ones in use."""
    omega: Floats


class _Problem:
    def __init__(self, conditions: RawConditions, lower: Floats, upper: Floats, options: FitOptions) -> None:
        self.conditions, self.lower, self.upper, self.options = conditions, lower, upper, options
        self.free = lower < upper

    def stage(self, starts: list[Floats], taper: Floats) -> _Step:
        """A diagonal step, then `iterations` steps weighted by Ω at the estimate before."""
        starts = [np.clip(start, self.lower, self.upper) for start in starts]
        omega = self.conditions.omega(starts[0], 0)
        step = self._step(starts, np.diag(omega.diagonal()), taper)
        for _ in range(self.options.iterations):
            omega = self.conditions.omega(step.unknowns, self.options.newey_west)
            step = self._step([step.unknowns], omega, taper)
        return step

    def _step(self, starts: list[Floats], omega: Floats, taper: Floats) -> _Step:
        used = np.flatnonzero(taper)
        # Inflating a condition's own variance fades it out smoothly: at taper 0 it would drop out exactly.
        faded = omega[np.ix_(used, used)] + np.diag(omega.diagonal()[used] * (taper[used] ** -2 - 1))
        try:
            root = cholesky(faded / self.conditions.rows, lower=True)
        except np.linalg.LinAlgError:
            raise DataError(
                "The paper's weighting matrix is singular for these returns. Use fewer lags, or the gmm method."
            ) from None
        whitener = solve_triangular(root, np.eye(len(taper))[used], lower=True)
        return min(
            (self._minimise(start, whitener, omega) for start in starts), key=lambda step: step.criterion
        )

    def _minimise(self, start: Floats, whitener: Floats, omega: Floats) -> _Step:
        unknowns, converged = start.copy(), True

        def residuals(values: Floats) -> Floats:
            unknowns[self.free] = values
            return whitener @ self.conditions.means(unknowns)

        values = start[self.free]
        if values.size:
            bounds = self.lower[self.free], self.upper[self.free]
            found = least_squares(residuals, values, bounds=bounds, ftol=1e-10, max_nfev=400)
            values, converged = found.x, bool(found.success)
        criterion = float(np.sum(residuals(values) ** 2))
        return _Step(unknowns, criterion, converged, whitener, omega)

    def covariance(self, step: _Step) -> Floats:
        """The sandwich. It is the paper's V/T if the weights were Ω's inverse."""
        omega = step.omega
        if (
            not self.options.iterations
        ):  # the weights ignore how the conditions move together; the errors must not
            omega = self.conditions.omega(step.unknowns, self.options.newey_west)
        jacobian = step.whitener @ jacobian_at(self.conditions.means, step.unknowns, self.free)
        inverse, flat = regularised_inverse(jacobian.T @ jacobian, self.upper - self.lower)
        loadings = inverse @ jacobian.T @ step.whitener
        return loadings @ omega @ loadings.T / self.conditions.rows + flat


def estimate(data: Observations, options: FitOptions, progress: Progress | None = None) -> Estimate:
    returns = data.values
    lags, space = Lags.chosen(len(returns), options), search_space(data.volatility, options)
    mean, scale = float(returns.mean()), float(returns.std())
    coordinates = MomentCoordinates(scale, options.dt)
    conditions = RawConditions((returns - mean) / scale, lags.longest, options.formula == "published")
    if conditions.rows < 2.5 * lags.longest:
        raise DataError(
            f"{len(returns):,} returns are too few to estimate the paper's weighting matrix with lags up to "
            f"{lags.longest}. Use fewer lags, or the gmm method."
        )
    lower, upper = coordinates.box(space)
    drifts = (np.array(space.bounds["mu"]) * options.dt - mean) / scale
    problem = _Problem(conditions, np.r_[drifts[0], lower], np.r_[drifts[1], upper], options)
    starts = [np.r_[0, start] for start in coordinates.starts(conditions.x)]

    head = np.r_[np.ones(1 + MOMENTS), lags.mask(lags.leverage_first, lags.leverage_last)]
    first = problem.stage(starts[:2], np.r_[head, np.zeros(lags.longest)])
    k_prime = lags.k_prime(first.unknowns[1:], conditions.published)
    taper = np.r_[head, _acf_taper(lags, k_prime, options.smooth_lags)]
    final = problem.stage(starts, taper)

    mu = (mean + scale * final.unknowns[0]) / options.dt
    params = coordinates.params(final.unknowns[1:], mu, space)
    j_test = JTest(final.criterion) if options.iterations else None
    if j_test and not options.smooth_lags:  # faded conditions have no χ² law
        dof = int(np.count_nonzero(taper) - problem.free.sum())
        j_test = JTest(final.criterion, dof, float(chdtrc(dof, final.criterion)))
    misfit = Conditions(returns, options).misfit(final.unknowns[1:], k_prime)
    return Estimate(
        params=params,
        space=space,
        covariance=coordinates.covariance(params, problem.covariance(final)),
        converged=final.converged,
        criterion=final.criterion,
        facts=(lags.matched(k_prime), j_test, misfit),
    )


def _acf_taper(lags: Lags, k_prime: int, smooth: bool) -> Floats:
    """A cut at K', or a raised cosine from 0 at lag 0, through ½ at K', to 1 at 2K'."""
    if not smooth:
        return lags.mask(k_prime, lags.acf_last)
    phase = np.minimum(np.arange(1, lags.longest + 1) / (2 * k_prime), 1)
    return lags.mask(1, lags.acf_last) * np.sin(np.pi / 2 * phase) ** 2
