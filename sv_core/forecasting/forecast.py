"""Volatility and risk beyond the last return."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..checks import number, shown, whole_number
from ..errors import ParameterError, warn
from ..filtering.break_update import ALARM, NEVER, SUSPICION
from ..filtering.breaks import Break
from ..filtering.inputs import Fitted, Inputs
from ..model.params import Params
from .future import Future
from .shocks import MOST_PATHS

MAX_HORIZON = 2500
MAX_RISK_HORIZON = 250
HORIZONS, LEVELS = (1, 10), (0.95, 0.99)
LEVEL_RANGE = (0.5, 0.999)
QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
FAN_PATHS, RISK_PATHS = 4096, MOST_PATHS


def forecast_volatility(
    p: Params | Fitted,
    returns: Any,
    horizon: int = 250,
    *,
    after: Any = (),
    periods_per_year: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """What the volatility will be in each coming period. After a recent break it warns, with the date.

    Args:
        p: The model's parameters, or the result of `fit`. A `bayes` fit adds the parameters' uncertainty.
        returns: The log returns so far, oldest first, or a `SeriesData`, whose ranges then count too.
        horizon: How many periods to look ahead, up to 2,500.
        after: A what-if: log returns that are taken to come next, without highs and lows.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.
        seed: Seeds the simulated paths.

    Returns:
        Annualised volatilities, by `periods_ahead`. `expected` is the root of the expected variance, from the
        moment equations. The quantiles `q05`, `q25`, `q50`, `q75` and `q95` come from simulated paths.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> forecast = sv.forecast_volatility(p, sv.load_sample("sp500").returns["2007":"2008-10"])
        >>> forecast["expected"][[1, 21, 250]].round(1).tolist()
        [0.5, 0.3, 0.2]
    """
    horizon = whole_number("horizon", horizon, 1, MAX_HORIZON)
    inputs, seed = Inputs.of(p, returns, periods_per_year, after), whole_number("seed", seed)
    return fan_table(future_with_warning(inputs, seed), horizon, seed)


def fan_table(future: Future, horizon: int, seed: int, count: int = FAN_PATHS) -> pd.DataFrame:
    ranks = [int(share * count) for share in QUANTILES.values()]
    quantiles = [np.sort(paths)[ranks] for paths in future.volatilities(horizon, count, seed)]
    return pd.DataFrame(
        np.column_stack([np.sqrt(future.variances(horizon)), quantiles]) / math.sqrt(future.dt),
        index=pd.RangeIndex(1, horizon + 1, name="periods_ahead"),
        columns=["expected", *QUANTILES],
    )


def value_at_risk(
    p: Params | Fitted,
    returns: Any,
    horizons: Any = HORIZONS,
    levels: Any = LEVELS,
    *,
    after: Any = (),
    periods_per_year: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """How much a long position may lose over the coming periods.

    After a recent move far outside the model, a warning gives its date, and the risk both if it was a one-off
    and if it was not.

    Args:
        p: The model's parameters, or the result of `fit`. A `bayes` fit adds the parameters' uncertainty.
        returns: The log returns so far, oldest first, or a `SeriesData`, whose ranges then count too.
        horizons: One or several numbers of periods to hold the position, each up to 250.
        levels: One or several confidence levels, from 0.5 to 0.999.
        after: A what-if: log returns that are taken to come next, without highs and lows.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.
        seed: Seeds the simulated paths.

    Returns:
        One row for each `horizon` and `level`. `value_at_risk` is the loss that is exceeded with probability
        1 − level, and `expected_shortfall` the mean loss then. Both are positive losses in log return, in the
        returns' units, of a long position. A fit's drift is shrunk towards zero, the more the shorter its
        sample; that of bare parameters, or a held one, counts in full.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> sv.value_at_risk(p, sv.load_sample("sp500").returns["2007":"2008-10"], 1, 0.99).round(2)
           horizon  level  value_at_risk  expected_shortfall
        0        1   0.99           0.09                0.11
    """
    horizons = [whole_number("A horizon", h, 1, MAX_RISK_HORIZON) for h in several("horizons", horizons)]
    levels = [number("A level", level, *LEVEL_RANGE) for level in several("levels", levels)]
    inputs, seed = Inputs.of(p, returns, periods_per_year, after), whole_number("seed", seed)
    return risk_table(future_with_warning(inputs, seed), horizons, levels, seed)


def risk_table(
    future: Future, horizons: Sequence[int], levels: Sequence[float], seed: int, count: int = RISK_PATHS
) -> pd.DataFrame:
    loss, ordered = np.zeros(count), {}
    for period, returns in enumerate(future.returns(max(horizons), count, seed), start=1):
        loss -= returns
        if period in horizons:
            ordered[period] = np.sort(loss)
    tails = [(h, level, ordered[h][int(level * count) :]) for h in horizons for level in levels]
    return pd.DataFrame(
        [(h, level, tail[0], tail.mean()) for h, level, tail in tails],
        columns=["horizon", "level", "value_at_risk", "expected_shortfall"],
    )


def future_with_warning(inputs: Inputs, seed: int) -> Future:
    """Warns of a recent break."""
    if found := Break.recent(inputs):
        warn(break_warning(found, inputs, seed))
    return Future.after(inputs)


def break_scenarios(found: Break, inputs: Inputs) -> tuple[Future, Future]:
    """If the move was not a one-off, and if it was. One of the two is the filter's own."""
    lasting, one_off = (ALARM, NEVER) if found.adapted else (SUSPICION, ALARM)
    return Future.after(inputs, lasting), Future.after(inputs, one_off)


def break_warning(found: Break, inputs: Inputs, seed: int) -> str:
    lasting, one_off = (
        inputs.in_words(risk_table(future, [1], [0.99], seed)["value_at_risk"].item())
        for future in break_scenarios(found, inputs)
    )
    return (
        f"{found.sentence} The next period's 99% value at risk is {lasting} if the move was not a one-off, and "
        f"{one_off} if it was. These figures assume the {'former' if found.adapted else 'latter'}."
    )


def several(name: str, values: Any) -> list[Any]:
    listed = list(values) if np.iterable(values) and not isinstance(values, str) else [values]
    if not listed:
        raise ParameterError(f"{name} must hold at least one value; got {shown(values)}.")
    return listed
