"""How many periods a year a series has, from its dates."""

import numpy as np
import pandas as pd

from ..model.params import DAYS_PER_YEAR

TRADING_DAYS = float(DAYS_PER_YEAR)
CALENDAR_DAYS = 365.0
_YEAR = 365.25
_SLOWER_THAN_DAILY = (52.0, 26.0, 24.0, 12.0, 6.0, 4.0, 2.0, 1.0)


def infer_periods_per_year(index: object) -> float:
    """250 for trading days, 365 for seven-day weeks, 52 for weeks, 12 for months, and so on.

    An index that cannot tell (no dates, or fewer than two) gives 250.
    """
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        return TRADING_DAYS
    stamps = np.sort(index.dropna().tz_localize(None).to_numpy().astype("datetime64[ms]"))
    stamps = stamps[np.diff(stamps.astype(np.int64), prepend=np.iinfo(np.int64).min // 2) > 0]
    days, per_day = np.unique(stamps.astype("datetime64[D]").astype(np.int64), return_counts=True)
    if len(days) < 2:
        return TRADING_DAYS * max(len(stamps), 1)
    return _days_per_year(days) * float(np.median(per_day))


def _days_per_year(days: np.ndarray) -> float:
    steps = np.diff(days)
    usual = float(np.median(steps))
    # A closed market or a hole in the file says nothing about the frequency.
    mean_step = float(steps[steps <= max(2.5 * usual, 7)].mean())
    if mean_step < 2:
        # Six-day weeks count as trading days, as do weeks that run from Sunday to Thursday.
        by_weekday = np.bincount(days % 7, minlength=7)
        return CALENDAR_DAYS if by_weekday.min() >= 0.5 * by_weekday.max() else TRADING_DAYS
    if usual <= 4 and len(days) < 8:
        return TRADING_DAYS
    measured = _YEAR / mean_step
    nearest = min(_SLOWER_THAN_DAILY, key=lambda periods: abs(np.log(periods / measured)))
    return nearest if abs(np.log(nearest / measured)) < 0.15 else float(f"{measured:.3g}")
