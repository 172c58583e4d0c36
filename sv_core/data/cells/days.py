"""Arithmetic on days, counted from 1970-01-01."""

import numpy as np

from ...arrays import Floats
from .shapes import Ints, Mask

DAY = 86_400
_FIRST_YEAR, _LAST_YEAR = 1600, 2300
_MONTH_STARTS = (
    np.arange(f"{_FIRST_YEAR}-01", f"{_LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("M8[D]")
    .astype(np.int64)
)


def days_of(year: Ints, month: Ints, day: Ints | int) -> Floats:
    """NaN where there is no such date."""
    valid = (year >= _FIRST_YEAR) & (year <= _LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    index = ((year - _FIRST_YEAR) * 12 + month - 1) * valid
    days = _MONTH_STARTS[index] + day - 1
    return np.where(valid & (days < _MONTH_STARTS[index + 1]), days, np.nan)


def with_day_and_month_swapped(days: Ints) -> Floats:
    """NaN after the 12th of a month."""
    index = np.clip(np.searchsorted(_MONTH_STARTS, days, side="right") - 1, 0, None)
    return days_of(index // 12 + _FIRST_YEAR, days - _MONTH_STARTS[index] + 1, index % 12 + 1)


def iso(day: float) -> str:
    """The date that lies this many days after 1970-01-01."""
    return str(np.datetime64(int(day), "D"))


def on_weekend(days: np.ndarray) -> Mask:
    return (days + 3) % 7 >= 5


def disorder(seconds: Floats) -> float:
    """The share of steps that run against the usual direction."""
    steps = np.diff(seconds[np.isfinite(seconds)])
    forward, backward = int((steps > 0).sum()), int((steps < 0).sum())
    return min(forward, backward) / max(forward + backward, 1)
