"""The answer in brief: the volatility now and over the coming weeks, and any recent break."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..filtering.breaks import Break
from ..filtering.inputs import Fitted, Inputs
from ..filtering.volatility import BAND, CurrentVolatility, volatility_in
from ..model.params import Params
from .forecast import FAN_PATHS, MAX_HORIZON, break_scenarios, break_warning, generator, risk_table
from .outlook import Outlook

SPANS = {"week": 1 / 52, "month": 1 / 12, "year": 1.0}
"""In years."""


@dataclass(frozen=True, eq=False)
class RecentBreak:
    """A move far outside the model, within the last 21 periods."""

    date: pd.Timestamp | None
    position: int
    warning: str
    """What `value_at_risk` warns: the date, the move, and the next period's risk either way."""
    adapted: bool
    """Whether the filter has raised the volatility, so that `value_at_risk` gives `risk_if_lasting`."""
    risk_if_lasting: pd.DataFrame
    risk_if_one_off: pd.DataFrame
    """Both are like the default table of `value_at_risk`."""


@dataclass(frozen=True, eq=False)
class VolatilitySummary:
    """What `summarise_volatility` gives. Every volatility is annualised, and every band holds 90%."""

    as_of: pd.Timestamp | None
    """The last return's date."""
    now: CurrentVolatility
    ahead: pd.DataFrame
    """Rows week, month and year, but for any that is shorter than a period or longer than 2,500. `periods` is
    its length, `expected` the root of the mean expected variance over it, and `lower` and `upper` a band for
    the root of the mean variance that will come."""
    recent_break: RecentBreak | None


def summarise_volatility(
    p: Params | Fitted, returns: Any, *, periods_per_year: float | None = None, seed: int = 0
) -> VolatilitySummary:
    """The volatility now, and on average over the next week, month and year.

    The arguments are those of `forecast_volatility`. A recent break is part of the result, and is not warned of.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> from sv_core.forecasting.summary import summarise_volatility
        >>> summary = summarise_volatility(p, sv.load_sample("sp500").returns["2007":"2008-10"])
        >>> f"{summary.as_of:%Y-%m-%d}", summary.ahead["periods"].tolist()
        ('2008-10-31', [5, 21, 250])
    """
    inputs = Inputs.of(p, returns, periods_per_year)
    data, outlook = inputs.data, Outlook.after(inputs)
    recent = None
    if found := Break.recent(inputs):
        recent = RecentBreak(
            None if data.dates is None else data.dates[found.position],
            found.position,
            break_warning(found, inputs, seed),
            found.adapted,
            *(
                risk_table(view, [1, 10], [0.95, 0.99], generator(seed))
                for view in break_scenarios(found, inputs)
            ),
        )
    return VolatilitySummary(
        None if data.dates is None else data.dates[-1],
        volatility_in(outlook.model, outlook.states, data.dt),
        _averages(outlook, generator(seed)),
        recent,
    )


def _averages(outlook: Outlook, rng: np.random.Generator) -> pd.DataFrame:
    lengths = {name: round(years / outlook.dt) for name, years in SPANS.items()}
    lengths = {name: length for name, length in lengths.items() if 1 <= length <= MAX_HORIZON}
    horizon = max(lengths.values(), default=1)
    expected, total, rows = outlook.variances(horizon).cumsum(), np.zeros(FAN_PATHS), {}
    for period, volatility in enumerate(outlook.volatilities(horizon, FAN_PATHS, rng), start=1):
        total += volatility**2
        if period in lengths.values():
            sums = expected[period - 1], *np.quantile(total, [0.5 - BAND / 2, 0.5 + BAND / 2])
            rows[period] = period, *(math.sqrt(value / (period * outlook.dt)) for value in sums)
    return pd.DataFrame(
        [rows[length] for length in lengths.values()],
        list(lengths),
        ["periods", "expected", "lower", "upper"],
    )
