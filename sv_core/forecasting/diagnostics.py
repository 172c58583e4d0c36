"""Do the filter's residuals look like independent standard normals?"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc, ndtr, ndtri

from ..arrays import Floats, return_values
from ..checks import whole_number
from ..errors import DataError
from ..estimation.likelihood.second_factor import CLEAR, PROBABLE
from ..phrases import shown_p

MIN_RESIDUALS = 30
SIGNIFICANCE = 0.01
"""The level and the tails take several tests, so each is stricter than the usual 5%."""

_MAX_LAG = 1000
_QQ_POINTS = 300
_TAIL_POINTS = 40
_FAR_OUT = 3.0


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """What `residual_diagnostics` finds: a QQ plot, the squares' autocorrelation, and three sentences."""

    normal_quantiles: Floats
    sample_quantiles: Floats
    """The QQ plot, thinned in the middle. Every point far in a tail is kept."""
    lags: np.ndarray
    squared_acf: Floats
    acf_band: float
    """Independent residuals keep 95% of their autocorrelations within ± this."""
    reading: list[str]


def residual_diagnostics(residuals: Any, max_lag: int = 50) -> Diagnostics:
    """Check whether the filter's residuals are independent standard normals, as a right model makes them.

    Args:
        residuals: The `residual` column of `filter_volatility`, at least 30 of them.
        max_lag: The last lag of the squares' autocorrelation, in periods. It is cut to a quarter of the length.

    Returns:
        The points to plot, and a `reading` of the residuals' level, tails and memory.

    >>> import numpy as np
    >>> residual_diagnostics(2 * np.random.default_rng(0).standard_normal(500)).reading[0]
    "The residuals' root mean square is 2.03, against an ideal 1: the model's volatility is too low on average."
    """
    values = return_values(residuals)
    count = len(values)
    if count < MIN_RESIDUALS:
        raise DataError(
            f"Diagnostics need at least {MIN_RESIDUALS} residuals; got {count}. Use a longer series."
        )
    if np.ptp(np.abs(values)) == 0:
        raise DataError("The residuals all have one size, so they have no autocorrelation. Check the series.")
    lags = np.arange(1, min(whole_number("max_lag", max_lag, 1, _MAX_LAG), count // 4) + 1)
    squares = (values / np.abs(values).max()) ** 2
    squares -= squares.mean()
    acf = np.array([squares[lag:] @ squares[:-lag] for lag in lags]) / (squares @ squares)
    ranks = _plotted_ranks(count)
    return Diagnostics(
        normal_quantiles=ndtri((ranks + 0.5) / count),
        sample_quantiles=np.sort(values)[ranks],
        lags=lags,
        squared_acf=acf,
        acf_band=float(ndtri(0.975)) / math.sqrt(count),
        reading=[_size_reading(values), _tail_reading(values), _memory_reading(acf, lags, count)],
    )


def _plotted_ranks(count: int) -> np.ndarray:
    if count <= _QQ_POINTS:
        return np.arange(count)
    edge = -ndtri(0.5 / count)
    even = (ndtr(np.linspace(-edge, edge, _QQ_POINTS)) * count).astype(int)
    return np.unique(np.r_[:_TAIL_POINTS, even, count - _TAIL_POINTS : count])


def _size_reading(values: Floats) -> str:
    size = math.hypot(*values) / math.sqrt(len(values))
    opening = f"The residuals' root mean square is {size:.2f}, against an ideal 1"
    if abs(size - 1) * math.sqrt(2 * len(values)) < -ndtri(SIGNIFICANCE / 2):
        return f"{opening}: the level of volatility is right."
    return f"{opening}: the model's volatility is too {'low' if size > 1 else 'high'} on average."


def _tail_reading(values: Floats) -> str:
    count, chance = len(values), ndtr(-_FAR_OUT)
    seen = {"falls": int(np.sum(values < -_FAR_OUT)), "rises": int(np.sum(values > _FAR_OUT))}
    faults = [
        f"more large {side}" for side, n in seen.items() if bdtrc(n - 1, count, chance) < SIGNIFICANCE / 2
    ]
    faults += [f"fewer large {side}" for side, n in seen.items() if bdtr(n, count, chance) < SIGNIFICANCE / 2]
    finding = f"the data have {' and '.join(faults)} than the model expects" if faults else "the tails fit"
    return (
        f"Residuals below −{_FAR_OUT:g}: {seen['falls']:,}; above +{_FAR_OUT:g}: {seen['rises']:,}; "
        f"expected on each side: {count * chance:.1f}. So {finding}."
    )


def _memory_reading(acf: Floats, lags: np.ndarray, count: int) -> str:
    p_value = chdtrc(len(lags), count * (count + 2) * np.sum(acf**2 / (count - lags)))
    test = f"(Ljung–Box test to lag {lags[-1]}, {shown_p(p_value)})"
    if p_value >= PROBABLE:
        return f"The squared residuals show no clear autocorrelation {test}: no sign of clustering left over."
    peak, hedge = np.abs(acf).argmax(), "" if p_value < CLEAR else " probably"
    return (
        f"The squared residuals are{hedge} autocorrelated {test}, most at lag {lags[peak]} ({acf[peak]:.3f}): "
        f"the model{hedge} misses some of the pattern in volatility."
    )
