"""Corsi's HAR model: the variance is linear in the realized variance of the last day, week and month."""

import math
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats
from ...data.intake import Observations
from .base import MIN_MEASURED, VARIANCE_RANGE, StudentRival

_SPANS = (1, 5, 22)
_MEANS = np.array([np.r_[np.zeros(max(_SPANS) - span), np.full(span, 1 / span)] for span in _SPANS])
"""Each row averages the latest values of a window, oldest first."""


class Har(StudentRival):
    """Fitted to the returns, which it is scored on, and not by least squares, which a few days dominate."""

    STARTS = ((0.1, 0.3, 0.35, 0.25),)
    BOUNDS = ((1e-6, 10), (0, 2), (0, 2), (0, 2))

    def _fit(self, train: Observations, previous: Self | None) -> None:
        assert train.realized_variance is not None
        known = np.isfinite(train.realized_variance)
        squares = (train.values[known] ** 2).sum()
        learnt = known.sum() >= MIN_MEASURED and squares > 0
        self.ratio = train.realized_variance[known].sum() / squares if learnt else math.nan
        super()._fit(train, previous)

    def _windows(self, data: Observations) -> Floats:
        """For each period, the month before it. Realized variance often leaves out the night, so it is scaled
        to the mean of the squared return, which also stands in where it is missing."""
        assert data.realized_variance is not None
        realized = data.realized_variance / self.ratio
        filled = np.where(np.isfinite(realized), realized, data.values**2) * self.scale**2
        return sliding_window_view(np.r_[np.ones(max(_SPANS)), filled[:-1]], max(_SPANS))

    def _measure(self, data: Observations) -> Floats:
        return self._windows(data) @ _MEANS.T

    def _variances(self, coefficients: Floats, errors: Floats, measure: Any) -> Floats:
        return np.maximum(coefficients[0] + measure @ coefficients[1:], VARIANCE_RANGE[0])

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        constant, weights = self.coefficients[0], self.coefficients[1:] @ _MEANS
        # Beyond the first period, weights that sum to more than 1 would make the forecast explode.
        damping = 1 / max(weights.sum(), 1)
        window, variances = self._windows(data)[first:], []
        for _ in range(steps):
            variances.append(constant + window @ weights)
            window = np.column_stack([window[:, 1:], damping * variances[-1]])
        return np.column_stack(variances)
