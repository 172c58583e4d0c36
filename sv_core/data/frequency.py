"""How many periods a year a series has, from its dates."""

import numpy as np
import pandas as pd

from ..model.params import DAYS_PER_YEAR

TRADING_DAYS = float(DAYS_PER_YEAR)
CALENDAR_DAYS = 365.0
_YEAR = 365.25
_SLOWER_THAN_DAILY = (52.0, 26.0, 24.0, 12.0, 6.0, 4.0, 2.0, 1.0)
_TOLERANCE = 0.06
"""A customary number stands for a count within this share of it, which moves a volatility by under 3%."""
_HOLIDAYS = 10
"""The trading days that a few months may lack, as around the Chinese New Year."""


def infer_periods_per_year(index: object) -> float:
    """250 for trading days, 365 for seven-day weeks, 52 for weeks, 12 for months, and so on.

    Any other calendar gives its own count, such as 313 for six days a week. An index that cannot tell (no
    dates, or fewer than two) gives 250.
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
    usual = float(np.median(per_day))
    mean = float(per_day[1:-1].mean()) if len(days) > 7 else usual
    return _days_per_year(days) * (usual if abs(mean / usual - 1) < _TOLERANCE else round(mean, 2))


def _days_per_year(days: np.ndarray) -> float:
    steps = np.diff(days)
    usual = float(np.median(steps))
    # A closed market or a hole in the file says nothing about the frequency.
    steps = steps[steps <= max(2.5 * usual, 7)]
    count, years = len(steps), float(steps.sum()) / _YEAR

    def suits(customary: float, may_lack: int = 2) -> bool:
        slack, weekend = _TOLERANCE * customary * years, 2 * (usual == 1)
        return -max(slack, may_lack) <= count - customary * years <= slack + weekend

    if usual <= 4 and len(days) < 8 and len(set(days % 7)) < 7:
        return TRADING_DAYS
    if usual == 1 and len(set(days % 7)) == 7 and suits(CALENDAR_DAYS):
        return CALENDAR_DAYS
    if usual == 1 and suits(TRADING_DAYS, _HOLIDAYS):
        return TRADING_DAYS
    nearest = min(_SLOWER_THAN_DAILY, key=lambda periods: abs(np.log(periods * years / count)))
    if abs(np.log(nearest * years / count)) < 0.15 and suits(nearest):
        return nearest
    return float(f"{count / years:.3g}")
