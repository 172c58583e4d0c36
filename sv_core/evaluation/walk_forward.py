"""The walk-forward backtest: refit every model at a set interval, and forecast from every period."""

from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..checks import number, one_of, shown, whole_number
from ..data.intake import Observations, observe
from ..errors import DataError, ParameterError
from ..estimation.estimators import ESTIMATORS, Estimator
from ..estimation.series_checks import require_fittable
from .forecasts import MIN_TEST

if TYPE_CHECKING:
    from .backtest_result import Backtest

TESTABLE = {name: estimator for name, estimator in ESTIMATORS.items() if estimator.uses_filter}
"""The estimators that a backtest takes, the best first."""
MAX_HORIZON = 250
_DEFAULT_SHARE = 0.7


def backtest(
    returns: Any,
    start: Any = None,
    horizons: Iterable[int] | int = (1, 5, 21, 63),
    refit_every: int = 250,
    *,
    method: str = "likelihood",
    periods_per_year: float | None = None,
    progress: Callable[[float, str], object] | None = None,
) -> "Backtest":
    """Walk forward through a series, and score this model's forecasts against its rivals'.

    Every model is fitted to all the periods so far, forecasts from each of the next `refit_every` periods,
    and is fitted again. No forecast depends on anything after its date.

    Args:
        returns: Log returns in decimals, oldest first, or a `SeriesData`. Its highs and lows, or its realized
            variance, go to this model and bring in the rivals that read them.
        start: The first period to forecast: a date, month or year such as "2015", a row number that is
            none of the series' years, or the share of the series to fit on first, such as 0.5.
            The default is 0.7, or the nearest that leaves enough returns before it for the method, and 100
            from it on.
        horizons: The numbers of periods over which the variance is forecast and scored, up to 250. One period
            is always among them. One that the span is too short for is left out, and `caveats` says so.
        refit_every: The number of periods between fits.
        method: How this model is fitted. "likelihood" needs 500 returns before the start. "bayes" needs 60: it is
            the fit that the page forecasts with, averaged over its draws, and takes several times as long. A
            rival that cannot be fitted on so few returns is left out, and `caveats` names it.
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
    # These load arch and Numba, which the page does without until a backtest runs.
    from ..filtering.periods import halted
    from .backtest_result import Backtest
    from .out_of_sample import OutOfSample, scored_spans
    from .own_model import own_models
    from .rivals import rivals_for
    from .scoring import fewest_outcomes

    estimator = TESTABLE[one_of("method", method, list(TESTABLE))]
    data = observe(returns, periods_per_year)
    asked = _checked_horizons(horizons)
    interval = whole_number("refit_every", refit_every, 1)
    usual = nearest_start(len(data), _DEFAULT_SHARE, estimator)
    first = usual if start is None else _first_period(data, start)
    observed = ~halted(data.values)[first:]
    _require_scorable(data, first, observed, estimator)
    report = progress or (lambda fraction, message: None)

    spans = tuple(span for span in asked if scored_spans(observed, span).sum() >= fewest_outcomes(span))
    rivals = rivals_for(data)
    unfitted = {name: rival.LEAST_RETURNS for name, rival in rivals.items() if first < rival.LEAST_RETURNS}
    run = OutOfSample.of(
        own_models(estimator) | {name: rival for name, rival in rivals.items() if name not in unfitted},
        data,
        first,
        observed,
        spans,
        interval,
        calibrated=not estimator.has_draws,  # the page shows a posterior's own value at risk
        progress=lambda share, words: report(0.95 * share, words),
    )
    report(0.95, "Scoring the forecasts")
    result = Backtest.of(run, estimator, [span for span in asked if span not in spans], unfitted)
    report(1.0, "Done")
    return result


def _checked_horizons(horizons: Any) -> tuple[int, ...]:
    given = list(horizons) if np.iterable(horizons) and not isinstance(horizons, str) else [horizons]
    return tuple(sorted({1, *(whole_number("A horizon", horizon, 1, MAX_HORIZON) for horizon in given)}))


def nearest_start(count: int, share: float, estimator: Estimator) -> int:
    """How many of `count` returns to fit on first: about that share, but enough to fit and to score."""
    if count < estimator.least_returns + MIN_TEST:
        other = min(TESTABLE.values(), key=lambda each: each.least_returns)
        instead = f", or the method {other.name!r}" if count >= other.least_returns + MIN_TEST else ""
        raise DataError(
            f"A backtest needs {estimator.least_returns} returns to fit and {MIN_TEST} to score, and this series "
            f"has {count:,}. Use a longer series or a wider date range{instead}."
        )
    return min(max(round(share * count), estimator.least_returns), count - MIN_TEST)


def _first_period(data: Observations, start: Any) -> int:
    if isinstance(start, Real) and not isinstance(start, Integral):
        return round(number("start, as a share of the series,", start, 0, 1) * len(data))
    if isinstance(start, Integral) and (
        data.dates is None or (int(start) < len(data) and int(start) not in data.dates.year)
    ):
        return whole_number("start", start)
    if data.dates is None:
        raise ParameterError(
            f"This series has no dates, so start must be a row number, or a share such as 0.5; got {shown(start)}."
        )
    try:
        moment = pd.Timestamp(str(start))
    except (ValueError, OverflowError):
        moment = None
    if not isinstance(moment, pd.Timestamp) or moment.year < 1000:
        raise ParameterError(
            f"start must be a date such as '2015' or '2015-06-30', or a share such as 0.5; got {shown(start)}."
        )
    return int((data.dates.tz_localize(None) < moment.tz_localize(None)).sum())


def _require_scorable(data: Observations, first: int, observed: np.ndarray, estimator: Estimator) -> None:
    least = estimator.least_returns
    if not least <= first <= len(data) - MIN_TEST:
        raise DataError(
            f"A backtest needs {least} returns to fit and {MIN_TEST} to score, and this start leaves "
            f"{min(first, len(data)):,} and {max(len(data) - first, 0):,}. Start between "
            f"{data.place(least)} and {data.place(len(data) - MIN_TEST)}."
        )
    require_fittable(data.values[:first], estimator)
    if observed.sum() < MIN_TEST or np.ptp(data.values[first:]) == 0:
        raise DataError("The prices to score on hardly move. End the series where its prices stop moving.")
