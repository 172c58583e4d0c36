"""Conrad and Engle's MF2-GARCH (Journal of Applied Econometrics, 2025). The variance is h τ:

h' = 1 − α − γ/2 − β + (α + γ 1[e < 0]) e²/τ + β h
τ' = λ₀ + λ₁ (the mean of e²/h over the last m periods) + λ₂ τ
"""

from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats
from ...data.intake import Observations
from ...jit import compiled
from .base import VARIANCE_RANGE, StudentRival

WINDOW = 63
"""m, as its authors chose it."""


@compiled
def components(coefficients: Floats, errors: Floats, start: float) -> tuple[Floats, Floats]:
    """h and τ in each period, given the earlier ones. τ and the e²/h before the series are `start`."""
    alpha, gamma, beta, constant, weight, decay = coefficients
    short, long = np.ones(len(errors)), np.full(len(errors), start)
    window = np.full(WINDOW, start)
    total = WINDOW * start
    for t in range(len(errors) - 1):
        square = errors[t] * errors[t]
        total += square / short[t] - window[t % WINDOW]
        window[t % WINDOW] = square / short[t]
        news = (alpha + gamma * (errors[t] < 0)) * square / long[t]
        short[t + 1] = max(1 - alpha - gamma / 2 - beta + news + beta * short[t], VARIANCE_RANGE[0])
        long[t + 1] = max(constant + weight * total / WINDOW + decay * long[t], VARIANCE_RANGE[0])
    return short, long


class Mf2Garch(StudentRival):
    LEAST_RETURNS = 500  # its slow part moves once in some 63 periods
    STARTS = ((0.02, 0.1, 0.83, 0.02, 0.1, 0.88), (0.05, 0.05, 0.7, 0.1, 0.6, 0.3))
    BOUNDS = ((0, 1), (-1, 2), (0, 1), (1e-6, 10), (0, 1), (0, 1))

    def _variances(self, coefficients: Floats, errors: Floats, measure: Any) -> Floats:
        short, long = components(coefficients, errors, 1.0)
        return short * long

    def _persistences(self, coefficients: Floats) -> Floats:
        alpha, gamma, beta, _, weight, decay = coefficients
        # The last keeps a fall from lowering the variance.
        return np.array([alpha + gamma / 2 + beta + 1e-4, weight + decay, 1 - alpha - gamma])

    def _fit(self, train: Observations, previous: Self | None) -> None:
        super()._fit(train, previous)
        errors = self.errors(train)
        self.kurtosis = float(np.mean((errors**2 / self._variances(self.coefficients, errors, None)) ** 2))

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        """Exact, given the shock's fourth moment: a large shock raises h and τ together.

        With V = e²/h, the recursion carries E[h], E[τ], E[h τ], and E[V] and E[h V] for each V of the window.
        """
        alpha, gamma, beta, constant, weight, decay = self.coefficients
        persistence = alpha + gamma / 2 + beta
        floor, joint_persistence = 1 - persistence, (alpha + gamma / 2) * self.kurtosis + beta
        errors = self.errors(data)
        short, long = components(self.coefficients, errors, 1.0)
        padded = np.r_[np.ones(WINDOW - 1), (errors**2 / short)[:-1]]
        past = sliding_window_view(padded, WINDOW - 1)[first:]
        short, long = short[first:], long[first:]
        joint, variances = short[:, None] * past, [short * long]
        for _ in range(1, steps):
            past = np.column_stack([past, long])
            joint = floor * past + np.column_stack([persistence * joint, joint_persistence * variances[-1]])
            with_long = floor * long + persistence * variances[-1]
            short = floor + persistence * short
            variances.append(constant * short + weight * joint.mean(axis=1) + decay * with_long)
            long = constant + weight * past.mean(axis=1) + decay * long
            past, joint = past[:, 1:], joint[:, 1:]
        return np.column_stack(variances)
