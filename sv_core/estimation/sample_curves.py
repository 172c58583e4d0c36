"""The leverage, the volatility autocorrelation and the low moments of a sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import whole_number
from ..data.intake import observe_without
from ..errors import DataError
from ..model.powers import checked_power


def fft_size(length: int) -> int:
    """A size of at least `length` that has only small prime factors."""
    return min(odd << (-(-length // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 45))


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


@dataclass(frozen=True)
class SampleMoments:
    """Moments of x, the returns standardised to mean 0 and variance 1, and of their sizes s = |x|^power.

    Curves are indexed by lag. In a period that is left out, x and the surprise are 0.
    """

    mean: float
    scale: float
    x: Floats
    seen: np.ndarray
    """Whether each period is kept."""
    mean_size: float
    size_surprise: Floats
    """s less its mean."""
    leverage: Floats
    """Cov(x_t, s_{t+k}) / E[s]^(1 + 2/power)."""
    reverse_leverage: Floats
    """The same with s_{t−k}."""
    size_covariance: Floats
    """Cov(s_t, s_{t+k})."""

    @property
    def acf(self) -> Floats:
        # Returns of one size only have nothing to correlate.
        return self.size_covariance / max(self.size_covariance[0], 1e-12)

    def curves(self) -> dict[str, Floats]:
        """From lag 1 on, in the returns' own units."""
        return {
            "leverage": self.leverage[1:] / self.scale,
            "reverse_leverage": self.reverse_leverage[1:] / self.scale,
            "acf": self.acf[1:],
        }


def sample_moments(returns: Floats, max_lag: int, power: int = 2) -> SampleMoments:
    """All lags at once by FFT. Each lag averages over the pairs that it has; NaN marks a period that is left out."""
    seen, lags, length = ~np.isnan(returns), np.arange(max_lag + 1), fft_size(len(returns) + max_lag)
    kept, pairs = returns, float(len(returns)) - lags
    if not seen.all():
        kept, pairs = (
            returns[seen],
            np.fft.irfft(np.abs(np.fft.rfft(seen, length)) ** 2, length)[lags].round(),
        )
        if pairs.min() < 1:
            raise DataError(
                f"What is left holds no two returns {pairs.argmin():,} periods apart. Leave out less."
            )
    mean, scale = float(kept.mean()), float(kept.std())
    x = np.where(seen, (returns - mean) / scale, 0)
    sizes = x * x if power == 2 else np.abs(x)
    mean_size = 1.0 if power == 2 else float(sizes.sum() / len(kept))
    surprise = sizes - mean_size * seen
    of_x, of_size = np.fft.rfft([x, surprise], length)
    cross, auto = np.fft.irfft([of_x.conj() * of_size, of_size.conj() * of_size], length)
    forward, reverse = cross[np.array([lags, -lags])] / pairs / mean_size ** (1 + 2 // power)
    return SampleMoments(mean, scale, x, seen, mean_size, surprise, forward, reverse, auto[lags] / pairs)


def by_lag(curves: dict[str, Floats]) -> pd.DataFrame:
    """A table of curves that start at lag 1."""
    table = pd.DataFrame(curves)
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="lag"))


def sample_curves(returns: Any, max_lag: int = 250, power: int = 2, *, leave_out: Any = ()) -> pd.DataFrame:
    """The leverage and the volatility autocorrelation of a series, normalised as the model's are.

    Parameters
    ----------
    returns
        Log returns in decimals, oldest first: an array, a Series or a `SeriesData`. Their mean is taken off.
    max_lag
        The last lag, in periods.
    power
        2 for the curves of squared returns, as in the paper, or 1 for those of absolute returns, which a few
        crashes sway far less.
    leave_out
        Ranges of dates, as `fit` takes them. The pairs of returns that touch them are dropped, so no lag shifts.

    Returns
    -------
    DataFrame
        By lag from 1: `leverage` and `acf`, the counterparts of `leverage` and `volatility_acf`, and
        `reverse_leverage`, the leverage at the negative lags, where the model has 0.

    >>> import sv_core as sv
    >>> curves = sv.sample_curves(sv.load_sample("sp500"), max_lag=100, power=1)
    >>> curves.loc[[1, 100], "acf"].round(2).tolist()
    [0.25, 0.11]
    """
    data, power = observe_without(returns, leave_out), checked_power(power)
    values = data.kept
    max_lag = whole_number("max_lag", max_lag, 1)
    if len(values) <= max_lag:
        raise DataError(f"{len(values):,} returns are too few for lags up to {max_lag:,}. Use fewer lags.")
    if is_constant(values):
        raise DataError("The returns are constant, so they have no curves. Check the column and the dates.")
    return by_lag(sample_moments(data.gapped, max_lag, power).curves())
