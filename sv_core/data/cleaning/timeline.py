"""The rows of one series on their way to one value a day, with an account of those left out."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from ..cells.days import DAY, iso, on_weekend
from ..cells.shapes import Ints, Mask
from ..wording import counted, listed

_FEWEST_FOR_A_BAR = 6
"""Prices a day. The extremes of fewer say little about the day's high and low."""


@dataclass
class Timeline:
    rows: Ints
    """Positions in the file."""
    values: Floats
    seconds: Floats | None
    dropped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    extras: dict[str, Floats] = field(default_factory=dict)
    """Further values of each row, such as "high" and "low": the logs of those over the row's close."""

    def place(self, at: int) -> str:
        """The date of an entry, or its row in a file without dates."""
        return f"row {self.rows[at] + 1}" if self.seconds is None else iso(self.seconds[at] // DAY)

    def places(self, mask: Mask) -> str:
        return listed(np.flatnonzero(mask), self.place)

    def take(self, chosen: Mask | Ints) -> None:
        self.rows, self.values = self.rows[chosen], self.values[chosen]
        self.seconds = None if self.seconds is None else self.seconds[chosen]
        self.extras = {name: values[chosen] for name, values in self.extras.items()}

    def drop(self, mask: Mask, reason: str, note: str | None = None) -> None:
        if mask.any():
            self.dropped[reason] = self.dropped.get(reason, 0) + int(mask.sum())
            self.notes += [note] if note else []
            self.take(~mask)


def time_order(seconds: Floats) -> Ints:
    """Positions from oldest to newest. Rows of one moment keep the direction of the file."""
    at = np.flatnonzero(np.isfinite(seconds))
    if np.sign(np.diff(seconds[at])).sum() < 0:
        at = at[::-1]
    return at[np.argsort(seconds[at], kind="stable")]


def sort_by_date(line: Timeline) -> None:
    if line.seconds is None:
        return
    steps = np.sign(np.diff(line.seconds))
    newest_first = steps.sum() < 0
    astray = np.r_[False, steps == (1 if newest_first else -1)]
    if astray.any():
        line.notes.append(
            f"The dates are out of order at {line.places(astray)}. The rows were sorted by date."
        )
    elif newest_first:
        line.notes.append("The file runs newest first, so it was reversed.")
    line.take(time_order(line.seconds))


def restore_local_days(line: Timeline) -> None:
    """Midnight in Tokyo or Paris is the day before in UTC, which would put Monday's close on a Sunday."""
    if line.seconds is None or len(line.seconds) < 10 or np.median(np.diff(line.seconds)) < 0.9 * DAY:
        return
    written, moved = line.seconds // DAY, (line.seconds + 14 * 3600) // DAY

    def misfits(days: Floats) -> int:
        return int(on_weekend(days).sum() + (np.diff(days) == 0).sum())

    if misfits(moved) < misfits(written) / 4 and (line.seconds % 1800 == 0).all():
        line.seconds = moved * DAY
        line.notes.append(
            "The times look like local midnights written in UTC, so each was moved to its local day."
        )


def one_row_a_day(line: Timeline, are_prices: bool) -> None:
    """Keep the last of each repeated moment, then reduce intraday rows to days. Returns must be logs."""
    if line.seconds is None or not len(line.seconds):
        return
    days = line.seconds // DAY
    same_day, same_moment = (np.r_[np.diff(stamps) == 0, False] for stamps in (days, line.seconds))
    intraday = (same_day & ~same_moment).sum() > 0.2 * (len(days) - same_moment.sum())
    repeated = same_moment if intraday else same_day
    if repeated.any():
        differing = repeated & np.r_[np.diff(line.values) != 0, False]
        first_of_day = np.r_[True, np.diff(days[repeated]) > 0]
        dates = listed(days[repeated][first_of_day], iso)
        detail = (
            f"{int(differing.sum()):,} of them had another value" if differing.any() else "the values agree"
        )
        count = counted(int(repeated.sum()), "row")
        note = f"Repeated dates: {dates}. Kept the last row of each and dropped {count}; {detail}."
        if differing.mean() > 0.3 and not intraday:
            note += " That suits intraday prices. If the rows belong to several series, add a ticker column."
        line.drop(repeated, "repeated date", note)
    if intraday:
        _reduce_to_days(line, line.seconds // DAY, are_prices)


def _reduce_to_days(line: Timeline, days: Floats, are_prices: bool) -> None:
    earlier = np.r_[np.diff(days) == 0, False]
    starts = np.flatnonzero(np.r_[True, ~earlier[:-1]])
    how = "its last price" if are_prices else "the sum of its log returns"
    note = f"The data is intraday, and was reduced to daily: each day to {how}"
    if "high" in line.extras or np.median(np.diff(starts, append=len(days))) >= _FEWEST_FOR_A_BAR:
        level = np.log(line.values) if are_prices else np.cumsum(line.values)
        for name, extreme in (("high", np.fmax), ("low", np.fmin)):
            over_close = line.extras.setdefault(name, np.zeros(len(days)))
            over_close[~earlier] = extreme.reduceat(level + extreme(over_close, 0), starts) - level[~earlier]
        note += ", with its high and low"
    for name in ("open", "volume"):
        line.extras.pop(name, None)
    if line.extras.pop("realized", None) is not None:
        note += ". The realized variance was left out, since the rows do not show what span it covers"
    if not are_prices:
        line.values[~earlier] = np.add.reduceat(line.values, starts)
    line.drop(earlier, "intraday row", f"{note}.")
