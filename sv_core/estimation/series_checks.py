"""What the returns say for themselves, before any model: grounds to refuse them, or to doubt a fit."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..data.plausibility import serial_correlation
from ..errors import DataError
from .options import MIN_RETURNS
from .sample_curves import is_constant

_CLUSTERING_WINDOWS = np.array([1, 5, 20])
"""Lags summed, for short memory and for long."""
_CLUSTERING_Z = 3.4
"""One-sided, 0.1% over the three windows: white noise must hardly ever pass for clustering."""
_BLOCKS = 40


def require_fittable(returns: Floats) -> None:
    if len(returns) < MIN_RETURNS:
        raise DataError(
            f"A fit needs at least {MIN_RETURNS} returns, and this series has {len(returns):,}: too few to tell "
            "the time scales apart. Use a longer series or a wider date range."
        )
    if is_constant(returns):
        raise DataError(
            "The series is constant, so it has no volatility to fit. Check the column and the dates."
        )
    if not 1e-50 < np.ptp(returns) < 1e50:
        raise DataError("The returns are too large or too small to compute with. Rescale them to decimals.")


def shows_clustering(returns: Floats) -> bool:
    """Whether large moves follow large ones. Ranks keep the test valid under fat tails."""
    _, which, ties = np.unique(np.abs(returns - returns.mean()), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[which] - len(returns) / 2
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

    def exceeds(self, ratio: float, t_ratio: float) -> bool:
        return max(self.ratio, 1 / self.ratio) >= ratio and self.t_ratio >= t_ratio

    @property
    def marked(self) -> bool:
        """Large, and far beyond the t ratio of 3.6 that the paper's model reaches once in a hundred."""
        return self.exceeds(1.6, 7)

    @property
    def plain(self) -> bool:
        """Too large or too clean for a slow factor: ordinary decades of the S&P 500 reach a ratio of 2."""
        return self.exceeds(2.5, 7) or self.exceeds(1.6, 14)

    @property
    def suspect(self) -> bool:
        """Such as a slow factor of years makes about once in ten samples."""
        return self.exceeds(1, 5) or self.exceeds(2.4, 3.2)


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
