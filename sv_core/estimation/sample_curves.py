"""The leverage, the volatility autocorrelation and the low moments of a sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import whole_number
from ..data.intake import observe
from ..errors import DataError


def fft_size(length: int) -> int:
    """A size of at least `length` that has only small prime factors."""
    return min(odd << (-(-length // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 45))


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


@dataclass(frozen=True)
class SampleMoments:
    """Moments of x, the returns standardised to mean 0 and variance 1. Curves are indexed by lag."""

    mean: float
    scale: float
    x: Floats
    leverage: Floats
    """Cov(x_t, x²_{t+k})."""
    reverse_leverage: Floats
    """Cov(x_t, x²_{t−k})."""
    square_covariance: Floats
    """Cov(x²_t, x²_{t+k})."""

    @property
    def acf(self) -> Floats:
        # Returns of one size only have no variance in their squares, and so nothing to correlate.
        return self.square_covariance / max(self.square_covariance[0], 1e-12)

    def curves(self) -> dict[str, Floats]:
        """From lag 1 on, in the returns' own units."""
        return {
            "leverage": self.leverage[1:] / self.scale,
            "reverse_leverage": self.reverse_leverage[1:] / self.scale,
            "acf": self.acf[1:],
        }


def sample_moments(returns: Floats, max_lag: int) -> SampleMoments:
    """All lags at once by FFT. Each lag averages over the pairs that it has."""
    count = len(returns)
    mean, scale = float(returns.mean()), float(returns.std())
    x = (returns - mean) / scale
    size = fft_size(count + max_lag)
    level, square = np.fft.rfft([x, x * x - 1], size)
    cross, auto = np.fft.irfft([level.conj() * square, square.conj() * square], size)
    lags = np.arange(max_lag + 1)
    pairs = count - lags
    return SampleMoments(mean, scale, x, cross[lags] / pairs, cross[-lags] / pairs, auto[lags] / pairs)


def sample_curves(returns: Any, max_lag: int = 250) -> pd.DataFrame:
    """The sample's `leverage` and `acf` at lags of 1 to `max_lag` periods, normalised as the model's are.

    `reverse_leverage` is the leverage at the negative lags, where the model has 0.
    """
    values = observe(returns).values
    max_lag = whole_number("max_lag", max_lag, 1)
    if len(values) <= max_lag:
        raise DataError(f"{len(values):,} returns are too few for lags up to {max_lag:,}. Use fewer lags.")
    if is_constant(values):
        raise DataError("The returns are constant, so they have no curves. Check the column and the dates.")
    return pd.DataFrame(sample_moments(values, max_lag).curves(), pd.RangeIndex(1, max_lag + 1, name="lag"))
