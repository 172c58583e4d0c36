"""A first or last row that covers less than a whole period."""

import numpy as np

from ...arrays import Floats
from ..cells.days import DAY
from ..cells.shapes import Mask
from .timeline import Timeline

_SLACK = 0.2
"""The share by which holidays and the months' lengths move a step."""
_FEWEST_ROWS, RECENT_ROWS = 8, 21
_MOST_OF_A_DAY = 0.6


def drop_part_periods(line: Timeline, are_prices: bool) -> None:
    """Vendors end a weekly or monthly file with the latest day, and a fund's history starts on any day."""
    if line.seconds is not None:
        partial = part_periods(line.seconds // DAY, line.values, are_prices)
        line.drop(
            partial,
            "part of a period",
            f"Dropped {line.places(partial)}, where the step between two rows is less than a whole period.",
        )
        if sign := _unfinished_day(line, are_prices):
            last = np.arange(len(line.rows)) == len(line.rows) - 1
            note = (
                f"Dropped {line.place(-1)}, which seems not to be over: {sign}. It would pass for a calm day."
            )
            line.drop(last, "part of a period", note)


def _unfinished_day(line: Timeline, are_prices: bool) -> str:
    """The sign that the last day's trading goes on, if there is one. A move that is already large must count."""
    if line.seconds is None or len(line.rows) < _FEWEST_ROWS or np.median(np.diff(line.seconds)) > 1.5 * DAY:
        return ""
    recent = slice(-RECENT_ROWS, None)
    *earlier, move = np.abs(np.diff(np.log(line.values[recent])) if are_prices else line.values[recent])
    if move > 3 * np.median(earlier):
        return ""
    *times, time = line.seconds[recent] % DAY
    # Summer time moves a stamp by an hour, which may take it across midnight.
    hours = np.abs((np.array([*times, time]) - times[-1] + DAY / 2) % DAY - DAY / 2) / 3600
    volume, width = (_share_of_usual(values[recent]) for values in _activity(line))
    # Some vendors stamp the last row with its last trade even after the close, which its volume then shows.
    if (hours[:-1] <= 1).all() and hours[-1] > 1 and not volume > _MOST_OF_A_DAY:
        return "its time of day is not that of the other rows"
    return "its volume and its range are a sliver of the usual" if volume < 0.15 and width < 0.35 else ""


def _activity(line: Timeline) -> tuple[Floats, Floats]:
    """Each row's volume and range, or NaN."""
    volume, high, low = (line.extras.get(name, np.nan * line.values) for name in ("volume", "high", "low"))
    return volume, high - low


def _share_of_usual(values: Floats) -> float:
    usual = np.median(np.nan_to_num(values[:-1]))
    return float(values[-1] / usual) if usual > 0 else np.nan


def part_periods(days: Floats, values: Floats, are_prices: bool) -> Mask:
    partial, steps = np.zeros(len(days), bool), np.diff(days)
    usual = float(np.median(steps)) if len(days) >= _FEWEST_ROWS else 0
    if usual < 7 or (np.abs(steps / usual - 1) < _SLACK).mean() < 0.8:
        return partial
    periods, dated_by_start = _calendar_periods(days, usual)

    def is_partial(end: int, inner: int) -> bool:
        """A short step after a long one only makes up for a holiday."""
        return bool(steps[end] < (1 - _SLACK) * usual and steps[end] + steps[inner] < (2 - _SLACK) * usual)

    repeats_price = values[-1] == (values[-2] if are_prices else 0) and steps[-1] < steps[:-1].min()
    partial[-1] = is_partial(-1, -2) or periods[-1] == periods[-2] or repeats_price
    if is_partial(0, 1):
        # A row that is dated by its period's start holds the price at its end, however late it began.
        partial[0] = not (are_prices and dated_by_start)
        # A return that is dated by its end covers the step before it.
        partial[1] = not (are_prices or dated_by_start)
    return partial


def _calendar_periods(days: Floats, usual: float) -> tuple[np.ndarray, bool]:
    """The week or month of each row, if the file has one row for each, and whether rows bear its first days."""
    if usual == 7:
        periods, days_in = np.divmod(days + 3, 7)
        dated_by_start = np.median(days_in) in (0, 6)
    else:
        dates = days.astype(np.int64).astype("M8[D]")
        periods = dates.astype("M8[M]").astype(np.int64)
        dated_by_start = np.median((dates - dates.astype("M8[M]")).astype(np.int64)) < 4
    one_each = (np.diff(periods[:-1]) > 0).mean() > 0.98
    return periods if one_each else days, bool(dated_by_start)
