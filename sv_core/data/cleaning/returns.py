"""From the readable rows of one series, in order, to its log returns."""

import numpy as np
import pandas as pd

from ...errors import DataError
from ..cells.days import DAY, iso
from ..cells.vocabulary import says
from ..frequency import TRADING_DAYS, infer_periods_per_year
from ..options import ReadingOptions
from ..selection.candidates import Candidate
from ..selection.kinds import MISSING_CODES, decide_kind, log_returns
from ..series import SeriesData
from ..wording import counted, listed, quoted
from .flags import flat_notes, gap_notes, jump_notes
from .part_periods import drop_part_periods
from .timeline import Timeline, one_row_a_day


def _index(line: Timeline) -> pd.Index:
    if line.seconds is None:
        return pd.RangeIndex(len(line.rows))
    return pd.DatetimeIndex(
        (line.seconds // DAY).astype("int64").astype("M8[D]").astype("M8[us]"), name="date"
    )


def settle_values(
    line: Timeline, column: Candidate, labels: tuple[str, ...], percent_signs: bool, options: ReadingOptions
) -> str:
    """Decide the kind, and leave one positive price or one log return a day."""
    label = column.label
    if not len(line.rows):
        raise DataError(
            f"{quoted(label)} has no number beside a readable date. Choose from {listed(labels)}."
        )
    if says(column.field, "crsp_price") and (quotes := line.values < 0).any():
        line.values = np.abs(line.values)
        line.notes.append(
            "Negative prices were read as CRSP writes them, for the middle of bid and ask on a day without "
            f"trades: {line.places(quotes)}."
        )
    if line.seconds is None:
        rows_per_year = options.periods_per_year or TRADING_DAYS
    else:
        rows_per_year = infer_periods_per_year(pd.DatetimeIndex(line.seconds.astype("int64").astype("M8[s]")))
    kind, line.values, notes = decide_kind(
        line.values, label, column.role, percent_signs, rows_per_year, options.kind
    )
    line.notes += notes
    if kind == "price":
        bad = line.values <= 0
        line.drop(
            bad, "non-positive price", f"Dropped non-positive prices, bridging each gap: {line.places(bad)}."
        )
    else:
        bad = np.isin(line.values, MISSING_CODES)
        line.drop(
            bad, "missing value", f"Dropped codes for a missing return, such as −99: {line.places(bad)}."
        )
        line.values = log_returns(line.values, kind, label)
        bad = np.isnan(line.values)
        line.drop(
            bad,
            "loss of 100% or more",
            f"Dropped losses of 100% or more, which have no log: {line.places(bad)}.",
        )
    one_row_a_day(line, kind == "price")
    drop_part_periods(line, kind == "price")
    return kind


def as_series(line: Timeline, kind: str, label: str, periods_per_year: float | None) -> SeriesData:
    first = int(kind == "price")
    if len(line.rows) <= first:
        reasons = "".join(f"; {count:,} dropped ({reason})" for reason, count in line.dropped.items())
        raise DataError(
            f"{quoted(label)} gives no return: it has {counted(len(line.rows), 'usable row')}{reasons}. "
            "Export a longer history, or choose another column."
        )
    returns = np.diff(np.log(line.values)) if first else line.values
    index = _index(line)
    days = None if line.seconds is None else line.seconds // DAY

    def place(at: int) -> str:
        return line.place(at + first)

    line.notes += jump_notes(returns, place) + flat_notes(
        returns, None if days is None else days[first:], place
    )
    if days is not None:
        line.notes += gap_notes(days, bool(first))
    if periods_per_year is None:
        periods_per_year = infer_periods_per_year(index)
        if days is None:
            line.notes.append(f"The rows are assumed to be trading days, {TRADING_DAYS:g} a year.")
        elif periods_per_year != TRADING_DAYS:
            line.notes.append(f"From the dates, the periods per year are {periods_per_year:g}.")
    return SeriesData(
        returns=pd.Series(
            returns, index=index[: len(returns)] if days is None else index[first:], name="return"
        ),
        name=label,
        periods_per_year=periods_per_year,
        kind=kind,
        column=label,
        first_date=None if days is None else iso(days[0]),
        last_date=None if days is None else iso(days[-1]),
        rows_used=len(line.rows),
        dropped=line.dropped,
        notes=line.notes,
    )
