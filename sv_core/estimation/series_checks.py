"""What the returns say for themselves, before any model: grounds to refuse them, or to doubt a fit."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..data.plausibility import serial_correlation
from ..errors import DataError
from ..filtering.measurement import kinds_in, measures_of
from .estimators import ESTIMATORS, Estimator
from .sample_curves import is_constant

ENOUGH_FOR_CLUSTERING = 1000
"""From this length on, 99% of real series' closes show their clustering, so that its absence means something."""

_CLUSTERING_WINDOWS = np.array([1, 5, 20])
"""Lags summed, for short memory and for long."""
_CLUSTERING_Z = 3.4
"""One-sided, 0.1% over the three windows: white noise must hardly ever pass for clustering."""
_BLOCKS = 40


def require_fittable(returns: Floats, estimator: Estimator = ESTIMATORS["gmm"]) -> None:
    if len(returns) < estimator.least_returns:
        other = min(ESTIMATORS.values(), key=lambda each: each.least_returns)
        instead = f", or the method {other.name!r}, which takes {other.least_returns}"
        raise DataError(
            f"A fit by this method needs at least {estimator.least_returns} returns, and this series has "
            f"{len(returns):,}. Use a longer series or a wider date range{instead * (other is not estimator)}."
        )
    if is_constant(returns):
        raise DataError(
            "The series is constant, so it has no volatility to fit. Check the column and the dates."
        )
    if not 1e-50 < np.ptp(returns) < 1e50:
        raise DataError("The returns are too large or too small to compute with. Rescale them to decimals.")


def shows_clustering(data: Observations) -> bool:
    """Whether large moves follow large ones, in the returns or in any ranges or realized variances."""
    measures = (measures_of(data, kind) for kind in kinds_in(data))
    sizes = [np.abs(data.values - data.values.mean()), *(each[np.isfinite(each)] for each in measures)]
    return any(_persists(each) for each in sizes if len(each) > 2 * _CLUSTERING_WINDOWS[-1])


def _persists(sizes: Floats) -> bool:
    """Ranks keep the test valid under fat tails."""
    _, which, ties = np.unique(sizes, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[which] - len(sizes) / 2
    products = np.cumsum([ranks[lag:] @ ranks[:-lag] for lag in range(1, _CLUSTERING_WINDOWS[-1] + 1)])
    errors = np.sqrt(_CLUSTERING_WINDOWS / len(ranks)) * (ranks @ ranks)
    return bool((products[_CLUSTERING_WINDOWS - 1] > _CLUSTERING_Z * errors).any())


@dataclass(frozen=True)
class Shift:
    """The one step in the level of volatility that best describes a series."""

    position: int
    ratio: float
    """Volatility after, over volatility before."""
    t_ratio: float
    """The step over its standard error, which allows for the ups and downs on either side."""

    @property
    def significant(self) -> bool:
        """At any length, the model makes such a step in at most one sample in twenty, however slow its slow factor."""
        return self.t_ratio >= 7

    @property
    def plain(self) -> bool:
        """Too large or too clean for a slow factor: ordinary decades of the S&P 500 reach a ratio of 2."""
        size = max(self.ratio, 1 / self.ratio)
        return (size >= 2.5 and self.significant) or (size >= 1.6 and self.t_ratio >= 14)


def largest_shift(returns: Floats) -> Shift:
    blocks = np.array_split(np.abs(returns - np.median(returns)), _BLOCKS)
    sizes = np.array([block.mean() for block in blocks])
    levels = np.log(np.maximum(sizes, 1e-3 * sizes.mean()))

    def residuals(split: int) -> Floats:
        return np.concatenate([side - side.mean() for side in np.split(levels, [split])])

    split = min(range(2, _BLOCKS - 1), key=lambda at: float(np.sum(residuals(at) ** 2)))
    step, rest = levels[split:].mean() - levels[:split].mean(), residuals(split)
    memory = max(serial_correlation(rest), 0.0)
    error = rest.std() * math.sqrt((1 + memory) / (1 - memory) * _BLOCKS / (split * (_BLOCKS - split)))
    return Shift(sum(map(len, blocks[:split])), math.exp(step), abs(step) / max(error, 1e-9))
