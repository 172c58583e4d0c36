"""GARCH models that also read the true range R: from the high to the low, stretched to the previous close."""

import math
from typing import Any, Self

import numpy as np
from scipy.signal import lfilter

from ...arrays import Floats
from ...data.intake import Observations
from ...jit import compiled
from .base import MIN_MEASURED, VARIANCE_RANGE, StudentRival, log_reverting, reverting

_LOG_RANGE = tuple(math.log(end) for end in VARIANCE_RANGE)


def _true_ranges(data: Observations) -> Floats:
    assert data.high is not None and data.low is not None
    return np.maximum(data.high, 0) - np.minimum(data.low, 0)


class _RangeRival(StudentRival):
    POWER: int

    def _fit(self, train: Observations, previous: Self | None) -> None:
        ranges = _true_ranges(train)
        known = np.isfinite(ranges)
        sizes = (np.abs(train.values[known]) ** self.POWER).sum()
        learnt = known.sum() >= MIN_MEASURED and sizes > 0
        self.ratio = (ranges[known] ** self.POWER).sum() / sizes if learnt else math.nan
        super()._fit(train, previous)

    def _measure(self, data: Observations) -> Floats:
        """R to the model's power, scaled to the mean of the return's size, which stands in for a missing R."""
        ranges = (_true_ranges(data) * self.scale) ** self.POWER / self.ratio
        return np.where(np.isfinite(ranges), ranges, np.abs(data.values * self.scale) ** self.POWER)


class RangeGjr(_RangeRival):
    """h' = ω + (α + γ 1[e < 0]) e² + δ R² + β h"""

    POWER = 2
    STARTS = ((0.02, 0.0, 0.08, 0.08, 0.86), (0.1, 0.0, 0.03, 0.3, 0.58))
    BOUNDS = ((1e-6, 10), (0, 1), (-1, 2), (0, 1), (0, 1))

    def _variances(self, coefficients: Floats, errors: Floats, measure: Any) -> Floats:
        omega, alpha, gamma, delta, beta = coefficients
        news = omega + (alpha + gamma * (errors < 0)) * errors**2 + delta * measure
        return np.asarray(lfilter([0, 1], [1, -beta], news, zi=[1.0])[0]).clip(*VARIANCE_RANGE)

    def _persistences(self, coefficients: Floats) -> Floats:
        _, alpha, gamma, delta, beta = coefficients
        # The second keeps a fall from lowering the variance.
        return np.array([alpha + gamma / 2 + delta + beta, 1 - alpha - gamma])

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        variances = self._variances(self.coefficients, self.errors(data), self._measure(data))
        return reverting(
            variances[first:], self.coefficients[0], self._persistences(self.coefficients)[0], steps
        )


@compiled
def _log_variances(coefficients: Floats, errors: Floats, ranges: Floats) -> Floats:
    omega, alpha, gamma, delta, beta = coefficients
    logs = np.zeros(len(errors))
    for t in range(len(errors) - 1):
        news = (alpha * abs(errors[t]) + gamma * errors[t] + delta * ranges[t]) * math.exp(-logs[t] / 2)
        logs[t + 1] = min(
            max(omega - 0.75 * (alpha + delta) + news + beta * logs[t], _LOG_RANGE[0]), _LOG_RANGE[1]
        )
    return logs


class RangeEgarch(_RangeRival):
    """log h' = ω + (α |e| + γ e + δ R)/√h + β log h"""

    LEAST_RETURNS = 500  # as for `Egarch`
    POWER = 1
    STARTS = ((0.0, 0.0, -0.06, 0.2, 0.98), (0.0, 0.05, -0.03, 0.4, 0.9))
    BOUNDS = ((-2, 2), (-1, 1), (-1, 1), (0, 2), (0, 1))

    def _variances(self, coefficients: Floats, errors: Floats, measure: Any) -> Floats:
        return np.exp(_log_variances(coefficients, errors, measure))

    def _fit(self, train: Observations, previous: Self | None) -> None:
        super()._fit(train, previous)
        logs = _log_variances(self.coefficients, self.errors(train), self._measure(train))
        self.news = logs[1:] - self.coefficients[-1] * logs[:-1]

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        variances = self._variances(self.coefficients, self.errors(data), self._measure(data))
        return log_reverting(variances[first:], self.coefficients[-1], self.news, steps)
