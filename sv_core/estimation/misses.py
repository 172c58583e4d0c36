"""A fit against samples from itself: whether it misses the curves that it did not aim at."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ..data.intake import Observations
from ..errors import SVError
from ..model.params import Params
from ..model.powers import CURVES, POWERS
from .facts import CurveCheck, Miss
from .options import FitOptions
from .sample_curves import by_lag, sample_moments

_FEWEST_LAGS = 24
_WIDENING = 1.5
"""Takes a normal 90% band to 98.75%, so that four curves share a 5% chance even if all lags move as one."""


def usual_last_lag(count: int, periods_per_year: float) -> int:
    """A year of lags, or as many as half of a short series."""
    return min(max(round(periods_per_year), _FEWEST_LAGS), count // 2)


def smoothed(curves: pd.DataFrame) -> pd.DataFrame:
    """Each lag averaged with those within a sixth of it, since the jags are only the simulation's noise."""
    lags = np.arange(1, len(curves) + 1)
    first, last = lags - lags // 6, np.minimum(lags + lags // 6, len(curves))
    totals = np.vstack([np.zeros(curves.shape[1]), curves.cumsum()])
    means = (totals[last] - totals[first - 1]) / (last - first + 1)[:, None]
    return pd.DataFrame(means, curves.index, curves.columns)


def share_in_band(curve: str, typical: pd.DataFrame, sample: pd.DataFrame, widening: float = 1) -> float:
    median = typical[curve]
    lower, upper = (median + widening * (typical[f"{curve}_{end}"] - median) for end in ("lower", "upper"))
    return float(sample[curve].between(lower, upper).mean())


def checked_curves(p: Params, data: Observations, options: FitOptions) -> list[CurveCheck | Miss]:
    """The misses among the curves of squared and of absolute returns, over the lags that the charts show."""
    from .typical_curves import typical_samples  # it loads Numba, which the server starts without

    last_lag = usual_last_lag(len(data), data.periods_per_year)
    # The verdict judges the curves that a fit matched by their distance.
    powers = [power for power in POWERS if not (options.estimator.matches_curves and options.power == power)]
    typical = typical_samples(p, len(data), data.dt, last_lag, powers)
    found: list[CurveCheck | Miss] = [CurveCheck(typical.volatility)]
    for power in powers:
        with suppress(SVError):  # nor can the data's curves be drawn, and the chart says why
            sample = by_lag(sample_moments(data.gapped, last_lag, power).curves())
            band = smoothed(typical.curves[power])
            for curve in CURVES:
                if share_in_band(curve, band, sample, _WIDENING) < 0.5:
                    is_above = bool((sample[curve] - band[curve]).mean() > 0)
                    outside = 1 - share_in_band(curve, band, sample)
                    found.append(Miss(curve, power, outside, is_above == (curve == "acf")))
    return found
