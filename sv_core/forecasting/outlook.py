"""The volatility that the returns will show over the next week, month and year."""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import whole_number
from ..filtering.inputs import Fitted, Inputs
from ..filtering.volatility import BAND
from ..model.params import Params
from .forecast import FAN_PATHS, MAX_HORIZON, future_with_warning
from .future import Future

SPANS = {"week": 1 / 52, "month": 1 / 12, "year": 1.0}
"""In years."""


def volatility_outlook(
    p: Params | Fitted,
    returns: Any,
    *,
    after: Any = (),
    periods_per_year: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The volatility that the returns will show over the next week, month and year.

    That is their root mean square over the span, annualised, so the forecast can be checked once the span has
    passed. After a recent break it warns, with the date.

    Args:
        p: The model's parameters, or the result of `fit`. A `bayes` fit adds the parameters' uncertainty.
        returns: The log returns so far, oldest first, or a `SeriesData`, whose ranges then count too.
        after: A what-if: log returns that are taken to come next, without highs and lows. The spans follow them.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.
        seed: Seeds the simulated paths.

    Returns:
        Rows "week", "month" and "year", but for a span that is shorter than a period or longer than 2,500.
        `periods` is the span's length. The volatility is as likely to fall below `median` as above it, and
        lies between `lower` and `upper` nine times in ten. `expected` is the root of the expected variance,
        which rare storms lift above the median.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> returns = sv.load_sample("sp500").returns["2004":"2006"]
        >>> sv.volatility_outlook(p, returns)["periods"].to_dict()
        {'week': 5, 'month': 21, 'year': 250}
        >>> [round(float(sv.volatility_outlook(p, returns, after=moves)["median"]["month"]), 2)
        ...  for moves in ([], [-0.05])]
        [0.1, 0.19]
    """
    inputs, seed = Inputs.of(p, returns, periods_per_year, after), whole_number("seed", seed)
    return outlook_table(future_with_warning(inputs, seed), seed)


def outlook_table(
    future: Future, seed: int, count: int = FAN_PATHS, spans: dict[str, float] = SPANS
) -> pd.DataFrame:
    lengths = {name: round(years / future.dt) for name, years in spans.items()}
    lengths = {name: length for name, length in lengths.items() if 1 <= length <= MAX_HORIZON}
    horizon = max(lengths.values(), default=1)
    expected, squares, rows = future.variances(horizon).cumsum(), np.zeros(count), {}
    for period, returns in enumerate(future.returns(horizon, count, seed), start=1):
        squares += returns**2
        if period in lengths.values():
            sums = *np.quantile(squares, [0.5, 0.5 - BAND / 2, 0.5 + BAND / 2]), expected[period - 1]
            rows[period] = period, *np.sqrt(np.array(sums) / (period * future.dt))
    return pd.DataFrame(
        [rows[length] for length in lengths.values()],
        pd.Index(list(lengths), name="span"),
        ["periods", "median", "lower", "upper", "expected"],
    )
