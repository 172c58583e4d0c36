"""The outlook and the risk in one result, which the page and the commands all show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..checks import whole_number
from ..filtering.breaks import Break
from ..filtering.inputs import Fitted, Inputs
from ..filtering.volatility import CurrentVolatility, volatility_in
from ..model.params import Params
from .forecast import HORIZONS, LEVELS, break_scenarios, break_warning, risk_table
from .future import Future
from .outlook import outlook_table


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
    """Both are like the table of `value_at_risk`."""


@dataclass(frozen=True, eq=False)
class VolatilitySummary:
    """What `summarise_volatility` gives. Every volatility is annualised, and every band holds 90%."""

    as_of: pd.Timestamp | None
    """The last return's date."""
    periods_per_year: float
    now: CurrentVolatility
    ahead: pd.DataFrame
    """The table of `volatility_outlook`."""
    risk: pd.DataFrame
    """The table of `value_at_risk`."""
    recent_break: RecentBreak | None


def summarise_volatility(
    p: Params | Fitted,
    returns: Any,
    horizons: Sequence[int] = HORIZONS,
    levels: Sequence[float] = LEVELS,
    *,
    after: Any = (),
    periods_per_year: float | None = None,
    seed: int = 0,
) -> VolatilitySummary:
    """The volatility now, its outlook and the risk, from one run of the filter.

    The arguments are those of `value_at_risk`. A recent break is part of the result, and is not warned of.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> from sv_core.forecasting.summary import summarise_volatility
        >>> summary = summarise_volatility(p, sv.load_sample("sp500").returns["2007":"2008-10"])
        >>> f"{summary.as_of:%Y-%m-%d}", summary.ahead["periods"].tolist(), summary.risk["horizon"].tolist()
        ('2008-10-31', [5, 21, 250], [1, 1, 10, 10])
    """
    inputs = Inputs.of(p, returns, periods_per_year, after)
    return summary_of(inputs, Future.after(inputs), horizons, levels, whole_number("seed", seed))


def summary_of(
    inputs: Inputs, future: Future, horizons: Sequence[int], levels: Sequence[float], seed: int = 0
) -> VolatilitySummary:
    data, recent = inputs.data, None
    if found := Break.recent(inputs):
        recent = RecentBreak(
            None if data.dates is None else data.dates[found.position],
            found.position,
            break_warning(found, inputs, seed),
            found.adapted,
            *(risk_table(view, horizons, levels, seed) for view in break_scenarios(found, inputs)),
        )
    return VolatilitySummary(
        None if data.dates is None else data.dates[-1],
        data.periods_per_year,
        volatility_in(future.model, future.states, data.dt),
        outlook_table(future, seed),
        risk_table(future, horizons, levels, seed),
        recent,
    )
