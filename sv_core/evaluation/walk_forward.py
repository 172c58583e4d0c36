"""The walk-forward backtest: refit every model at a set interval, and forecast from every period."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..checks import number, shown, whole_number
from ..data.intake import Observations, observe
from ..errors import DataError, ParameterError
from ..estimation.options import MIN_RETURNS
from ..estimation.series_checks import require_fittable
from ..filtering.periods import halted
from .forecasts import MIN_TEST, THIS_MODEL, Forecasts
from .own_model import OWN_MODELS

if TYPE_CHECKING:
    from .backtest_result import Backtest

MAX_HORIZON = 250
_DEFAULT_SHARE = 0.7


def backtest(
    returns: Any,
    start: Any = None,
    horizons: Iterable[int] | int = (1, 5, 21, 63),
    refit_every: int = 250,
    *,
    periods_per_year: float | None = None,
    progress: Callable[[float, str], object] | None = None,
) -> "Backtest":
    """Walk forward through a series, and score this model's forecasts against its rivals'.

    Every model is fitted to all the periods so far, forecasts from each of the next `refit_every` periods,
    and is fitted again. No forecast depends on anything after its date.

    Args:
        returns: Log returns in decimals, oldest first, or a `SeriesData`. Its highs and lows, or its realized
            variance, go to this model and bring in the rivals that read them.
        start: The first period to forecast: a date, month or year such as "2015", a row number if there are
            no dates, or the share of the series to fit on first, such as 0.5. The default is 0.7. At least 500
            returns must come before it, and 100 from it on.
        horizons: The numbers of periods over which the variance is forecast and scored, up to 250. One period
            is always among them.
        refit_every: The number of periods between fits.
        periods_per_year: By default from the dates, or 250 without them.
        progress: Called with the share done, from 0 to 1, and a few words.

    Returns:
        A `Backtest`, with the forecasts, their scores and a verdict.

    >>> import sv_core as sv
    >>> test = sv.backtest(sv.load_sample("nasdaq").between("2016"), start="2018-07", horizons=(1, 5))
    >>> test.first_date, test.test_size
    ('2018-07-02', 126)
    >>> list(test.forecasts.columns[:4])
    ['date', 'model', 'horizon', 'variance']
    """
    # These load arch, which takes a second.
    from .backtest_result import Backtest
    from .rivals import rivals_for
    from .tally import Walk

    data = observe(returns, periods_per_year)
    spans = _checked_horizons(horizons)
    interval = whole_number("refit_every", refit_every, 1)
    first = _first_period(data, start)
    observed = ~halted(data.values)[first:]
    _require_scorable(data, first, observed, spans[-1])
    report = progress or (lambda fraction, message: None)

    models: dict[str, Any] = {**OWN_MODELS, **rivals_for(data)}
    windows = list(pairwise([*range(first, len(data), interval), len(data)]))
    fits: dict[str, list[Any]] = {name: [] for name in models}
    pieces: dict[str, list[Forecasts]] = {name: [] for name in models}
    calibration = []
    for done, (begin, end) in enumerate(windows):
        words = f"Fit {done + 1:,} of {len(windows):,}, up to {data.place(begin - 1)}"
        for turn, (name, model) in enumerate(models.items()):
            report(0.95 * (done + turn / len(models)) / len(windows), words)
            fits[name].append(model(data.rows(slice(begin)), fits[name][-1] if done else None))
            pieces[name].append(fits[name][-1].forecast(data.rows(slice(end)), begin, spans))
        calibration.append(fits[THIS_MODEL][-1].calibration(data.rows(slice(end)), begin))
    report(0.95, "Scoring the forecasts")
    walk = Walk(data, first, spans, interval, observed, pieces, np.concatenate(calibration))
    result = Backtest.of(walk, [model.fit for model in fits[THIS_MODEL]])
    report(1.0, "Done")
    return result


def _checked_horizons(horizons: Any) -> tuple[int, ...]:
    given = list(horizons) if np.iterable(horizons) and not isinstance(horizons, str) else [horizons]
    return tuple(sorted({1, *(whole_number("A horizon", horizon, 1, MAX_HORIZON) for horizon in given)}))


def _first_period(data: Observations, start: Any) -> int:
    if start is None:
        return max(round(_DEFAULT_SHARE * len(data)), MIN_RETURNS)
    if isinstance(start, Real) and not isinstance(start, Integral):
        return round(number("start, as a share of the series,", start, 0, 1) * len(data))
    if data.dates is None:
        if not isinstance(start, Integral):
            raise ParameterError(
                "This series has no dates, so start must be a row number, or a share such as 0.5; "
                f"got {shown(start)}."
            )
        return whole_number("start", start)
    try:
        moment = pd.Timestamp(str(start))
    except (ValueError, OverflowError):
        moment = None
    if not isinstance(moment, pd.Timestamp) or moment.year < 1000:
        raise ParameterError(
            f"start must be a date such as '2015' or '2015-06-30', or a share such as 0.5; got {shown(start)}."
        )
    return int((data.dates.tz_localize(None) < moment.tz_localize(None)).sum())


def _require_scorable(data: Observations, first: int, observed: np.ndarray, horizon: int) -> None:
    if len(data) < MIN_RETURNS + MIN_TEST:
        raise DataError(
            f"A backtest needs {MIN_RETURNS} returns to fit and {MIN_TEST} to score, and this series has "
            f"{len(data):,}. Use a longer series or a wider date range."
        )
    if not MIN_RETURNS <= first <= len(data) - MIN_TEST:
        raise DataError(
            f"A backtest needs {MIN_RETURNS} returns to fit and {MIN_TEST} to score, and this start leaves "
            f"{min(first, len(data)):,} and {max(len(data) - first, 0):,}. Start between "
            f"{data.place(MIN_RETURNS)} and {data.place(len(data) - MIN_TEST)}."
        )
    require_fittable(data.values[:first])
    if observed.sum() < MIN_TEST or np.ptp(data.values[first:]) == 0:
        raise DataError("The prices to score on hardly move. End the series where its prices stop moving.")
    if len(data) - first < horizon + MIN_TEST // 4:
        raise DataError(
            f"{len(data) - first:,} returns are too few to score forecasts over {horizon} periods. "
            "Start earlier, or shorten the horizons."
        )
