"""A first or last row of a weekly or slower series that is less than a whole period from its neighbour."""

import numpy as np

from ...arrays import Floats
from ..cells.days import DAY
from ..cells.shapes import Mask
from .timeline import Timeline

_SLACK = 0.2
"""The share by which holidays and the months' lengths move a step."""
_FEWEST_ROWS = 8


def drop_part_periods(line: Timeline, are_prices: bool) -> None:
    """Vendors end a weekly or monthly file with the latest day, and a fund's history starts on any day."""
    if line.seconds is not None:
        partial = part_periods(line.seconds // DAY, line.values, are_prices)
        line.drop(
            partial,
            "part of a period",
            f"Dropped {line.places(partial)}, where the step between two rows is less than a whole period.",
        )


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
