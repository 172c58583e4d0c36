"""What the rivals share: a constant mean, a variance known one period ahead, and a fixed law for the shock."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from arch.univariate import StudentsT
from scipy.optimize import OptimizeResult, minimize
from scipy.special import gammaln

from ...arrays import Floats
from ...data.intake import Observations
from ..forecasts import LEVELS, Forecasts

VARIANCE_RANGE = (1e-6, 1e6)
"""Every recursion stays within these multiples of the variance of the returns that it was fitted to."""
_CEILING = 1e8
"""A forecast that explodes is scored as a very bad one."""
MIN_MEASURED = 100
"""With fewer ranges or realized variances than this to learn from, a rival goes by the returns alone."""


class Rival(ABC):
    """A model fitted to `train`. `previous` is its fit to fewer of the same periods, and speeds the search.

    It works on returns times `scale`. That, the recursion's start and every other constant come from `train`
    alone, so that no forecast depends on a later period.
    """

    LEAST_RETURNS: ClassVar[int] = 250
    """Fitted to fewer, it would be too easy to beat."""

    scale: float
    mean: float
    law: Any
    """One of arch's distributions, with the parameters `shape`."""
    shape: Floats
    converged: bool

    def __init__(self, train: Observations, previous: Self | None = None) -> None:
        # Failures are reported through `converged` and `usable`.
        with np.errstate(all="ignore"):
            self._fit(train, previous)

    @abstractmethod
    def _fit(self, train: Observations, previous: Self | None) -> None: ...

    @abstractmethod
    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        """Row i, column k: the variance of period first + i + k, given the periods before first + i."""

    def errors(self, data: Observations) -> Floats:
        return data.values * self.scale - self.mean

    def forecast(self, data: Observations, first: int, horizons: Sequence[int] = (1,)) -> Forecasts:
        """Forecasts of the periods of `data` from position `first` on. `data` begins where `train` began."""
        with np.errstate(all="ignore"):
            variances = self._expected_variances(data, first, max(horizons)).clip(max=_CEILING)
            log_density = self._log_density(self.errors(data)[first:], variances[:, 0])
            chances = 1 - np.array(LEVELS) / 100
            quantiles = self.law.ppf(chances, self.shape)
            tail_means = np.array([self.law.partial_moment(1, z, self.shape) for z in quantiles]) / chances
            volatility = np.sqrt(variances[:, :1])
            return Forecasts(
                variance=variances.cumsum(axis=1)[:, np.array(horizons) - 1] / self.scale**2,
                log_density=log_density + math.log(self.scale),
                value_at_risk=-(self.mean + volatility * quantiles) / self.scale,
                expected_shortfall=-(self.mean + volatility * tail_means) / self.scale,
                converged=self.converged,
            )

    def _log_density(self, errors: Floats, variances: Floats) -> Floats:
        if not (np.isfinite(variances) & (variances > 0)).all():
            return np.full(len(errors), np.nan)
        return np.asarray(self.law.loglikelihood(self.shape, errors, variances, individual=True))


class StudentRival(Rival):
    """A recursion that arch lacks, with a Student-t shock, fitted by maximum likelihood at unit variance."""

    STARTS: ClassVar[tuple[tuple[float, ...], ...]]
    BOUNDS: ClassVar[tuple[tuple[float, float], ...]]
    coefficients: Floats

    @abstractmethod
    def _variances(self, coefficients: Floats, errors: Floats, measure: Any) -> Floats:
        """The variance of each period, given the earlier ones."""

    def _measure(self, data: Observations) -> Any:
        """What the recursion reads besides the returns."""
        return None

    def _persistences(self, coefficients: Floats) -> Floats:
        """What the search must keep below 1."""
        return np.zeros(1)

    def _fit(self, train: Observations, previous: Self | None) -> None:
        self.scale, self.law = 1 / float(np.std(train.values)), StudentsT()
        best = self._search(train, previous)
        self.mean, self.shape, self.coefficients = best.x[0], 1 / best.x[1:2], best.x[2:]
        self.converged = bool(best.success)
        self.log_likelihood = len(train.values) * (math.log(self.scale) - best.fun)

    def _search(self, train: Observations, previous: Self | None) -> OptimizeResult:
        """Over the mean, the inverse of the degrees of freedom, and the recursion's coefficients."""
        returns, measure = train.values * self.scale, self._measure(train)

        def loss(point: Floats) -> float:
            errors = returns - point[0]
            return _student_loss(errors, self._variances(point[2:], errors, measure), 1 / point[1])

        def optimum(start: Sequence[float]) -> OptimizeResult:
            stationary: Any = {"type": "ineq", "fun": lambda point: 1 - self._persistences(point[2:])}
            return minimize(
                loss,
                start,
                method="SLSQP",
                bounds=[(-1, 1), (1 / 500, 1 / 2.05), *self.BOUNDS],
                constraints=stationary,
                options={"ftol": 1e-8, "maxiter": 200},
            )

        found = []
        if previous is not None:
            found.append(optimum([previous.mean, 1 / previous.shape[0], *previous.coefficients]))
        if not (found and found[0].success):
            found += [optimum([returns.mean(), 1 / 7, *start]) for start in self.STARTS]
        return min(found, key=lambda result: (not result.success, np.nan_to_num(result.fun, nan=np.inf)))


def _student_loss(errors: Floats, variances: Floats, dof: float) -> float:
    """Minus the mean log density. arch's own spends most of its time checking its arguments."""
    constant = gammaln((dof + 1) / 2) - gammaln(dof / 2) - math.log(math.pi * (dof - 2)) / 2
    terms = np.log(variances) + (dof + 1) * np.log(1 + errors * errors / (variances * (dof - 2)))
    return float(terms.mean() / 2 - constant)


def reverting(variances: Floats, constant: float, persistence: float, steps: int) -> Floats:
    """Expected variances when each is `constant` plus `persistence` times the one before."""
    powers = persistence ** np.arange(steps)
    return variances[:, None] * powers + constant * (powers.cumsum() - powers)


def log_reverting(variances: Floats, persistence: float, news: Floats, steps: int) -> Floats:
    """Expected variances when each log variance is `persistence` times the one before, plus a draw of `news`.

    The draws are those of the fitted periods, since under a Student-t shock the expectation is infinite.
    """
    powers = persistence ** np.arange(steps)
    growth = np.log([np.exp(power * news).mean() for power in powers])
    return np.exp(np.log(variances)[:, None] * powers + growth.cumsum() - growth)
