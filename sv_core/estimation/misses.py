"""Whether a fit misses the curves that it did not aim at."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..data.intake import observe
from ..errors import SVError
from ..model.powers import POWERS
from .record import FitRecord
from .sample_curves import sample_curves

CURVES = ("leverage", "acf")
_FEWEST_LAGS = 24
_WIDENING = 1.5
"""Takes a normal 90% band to 98.75%, so that four curves share a 5% chance even if all lags move as one."""


@dataclass(frozen=True)
class Miss:
    """At most lags, the data's curve lies well outside the 90% band of samples from the fit.

    Lags move together, so even a sample from the model can lie just outside at most of them.
    benchmarks/curve_misses.py counts the false alarms.
    """

    curve: str
    power: int
    share_outside: float
    is_stronger: bool
    """Whether the data show more of the effect than the fit's samples do: more memory, or more leverage."""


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


def curve_misses(
    fit: FitRecord, returns: Any, typical: Callable[[int, int], pd.DataFrame] | None = None
) -> list[Miss]:
    """The misses among the curves of squared and of absolute returns, over the lags that the charts show.

    `typical(last_lag, power)` can supply the fit's smoothed `typical_curves`, where the caller has them already.
    """
    from .typical_curves import typical_curves  # it loads Numba, which the server starts without

    data = observe(returns, fit.options.periods_per_year)
    last_lag, misses = usual_last_lag(len(data), data.periods_per_year), []
    for power in POWERS:
        if fit.estimator.matches_curves and fit.options.power == power:
            continue  # its own verdict has judged these
        try:
            sample = sample_curves(data, last_lag, power, leave_out=fit.options.leave_out)
            band = (
                typical(last_lag, power) if typical else smoothed(typical_curves(fit, None, last_lag, power))
            )
        except SVError:
            continue  # nor can it be drawn, and the chart says why
        for curve in CURVES:
            if share_in_band(curve, band, sample, _WIDENING) < 0.5:
                is_above = bool((sample[curve] - band[curve]).mean() > 0)
                misses.append(
                    Miss(curve, power, 1 - share_in_band(curve, band, sample), is_above == (curve == "acf"))
                )
    return misses
