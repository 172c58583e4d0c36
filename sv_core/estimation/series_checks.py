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
_SHIFT_RATIO, _SHIFT_T = 1.6, 7.0
"""A shift must be large, and far beyond the 3.6 that a stationary series reaches once in a hundred."""
_PLAIN_RATIO, _PLAIN_T = 2.5, 14.0
"""Short of both, a slow factor may yet explain it: ordinary decades of the S&P 500 reach a ratio of 2."""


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
    position: int
    ratio: float
    """Volatility after, over volatility before."""
    plain: bool
    """Too large or too clean to be the slow factor's doing."""


def lasting_shift(returns: Floats) -> Shift | None:
    """One step in the level of volatility that stands far above the ups and downs on either side of it."""
    blocks = np.array_split(np.abs(returns - np.median(returns)), _BLOCKS)
    sizes = np.array([block.mean() for block in blocks])
    levels = np.log(np.maximum(sizes, 1e-3 * sizes.mean()))

    def residuals(split: int) -> Floats:
        return np.concatenate([side - side.mean() for side in np.split(levels, [split])])

    split = min(range(2, _BLOCKS - 1), key=lambda at: float(np.sum(residuals(at) ** 2)))
    step, rest = levels[split:].mean() - levels[:split].mean(), residuals(split)
    memory = max(serial_correlation(rest), 0.0)
    error = rest.std() * math.sqrt((1 + memory) / (1 - memory) * _BLOCKS / (split * (_BLOCKS - split)))
    if abs(step) < max(math.log(_SHIFT_RATIO), _SHIFT_T * error):
        return None
    plain = abs(step) > min(math.log(_PLAIN_RATIO), _PLAIN_T * error)
    return Shift(sum(map(len, blocks[:split])), math.exp(step), bool(plain))
