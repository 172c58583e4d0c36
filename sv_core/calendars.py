"""A series' periods against the calendar."""

import numpy as np
import pandas as pd

_NAMES = (
    (367, "period"),
    (200, "day"),
    (54, "period"),
    (45, "week"),
    (20, "fortnight"),
    (10, "month"),
    (3, "quarter"),
)
"""Each holds from so many periods a year on."""
_SPANS_PER_YEAR = {"week": 52, "month": 12, "quarter": 4, "year": 1}


def period_name(periods_per_year: float) -> str:
    return next((name for least, name in _NAMES if periods_per_year >= least), "period")


def periods_in(span: str, periods_per_year: float) -> int:
    """How many periods make a "week", "month", "quarter" or "year": at least one."""
    return max(int(periods_per_year / _SPANS_PER_YEAR[span] + 0.5), 1)


def labels_ahead(index: pd.Index, periods_per_year: float, count: int) -> pd.Index:
    """The next `count` dates, on the weekdays that the series keeps; holidays are unknown. Or the next numbers."""
    steps = np.arange(1, count + 1)
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return pd.Index(steps + (index[-1] if index.dtype.kind in "iu" else len(index)))
    recent = index[-250:].tz_localize(None)
    last, period = recent[-1], period_name(periods_per_year)
    if period == "day":
        days = np.bincount(recent.day_of_week, minlength=7)
        kept = days > days.max() / 4 if len(recent) > 14 else np.arange(7) < 5 + 2 * (periods_per_year > 300)
        start = np.array([last.date()], "datetime64[D]")
        return pd.DatetimeIndex(np.busday_offset(start, steps, roll="backward", weekmask=kept))
    if period in ("month", "quarter"):
        months = steps * round(12 / periods_per_year)
        dates = pd.DatetimeIndex([last + pd.DateOffset(months=int(ahead)) for ahead in months])
        return dates + pd.offsets.MonthEnd(0) if last.is_month_end else dates
    return pd.DatetimeIndex(last + pd.Series(recent[1:] - recent[:-1]).median() * steps)
