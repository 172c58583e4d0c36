"""From one table to its series."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...errors import DataError
from ..cells.dates import Dates, parse_dates, parse_times
from ..cells.days import DAY, iso
from ..cells.numbers import parse_numbers
from ..cells.shapes import sample_rows
from ..cells.vocabulary import Role
from ..frequency import TRADING_DAYS, infer_periods_per_year
from ..layout.schema import DateColumns, date_cells
from ..layout.tables import Table
from ..selection.columns import ColumnChoice, pick_column
from ..selection.kinds import MISSING_CODES, decide_kind, log_returns
from ..selection.panel import select_ticker
from ..series import Choices, SeriesData
from ..wording import counted, listed, quoted
from .flags import flat_notes, gap_notes, jump_notes
from .timeline import Timeline, one_row_a_day, restore_local_days, sort_by_date, time_order
from .undated import assumed_order
from .unreadable import drop_unreadable


@dataclass(frozen=True)
class Options:
    """What the user has settled. None leaves it to the reader."""

    column: str | None = None
    kind: str | None = None
    ticker: str | None = None
    date_order: str | None = None
    periods_per_year: float | None = None
    newest_first: bool | None = None


def extract(table: Table, options: Options) -> SeriesData:
    first_dates = table.schema.dates[0] if table.schema.dates else None
    dates = _dates(table, first_dates, options.date_order) if first_dates else None
    selection = select_ticker(table, dates.seconds if dates else None, options.ticker)
    rows = table.rows[selection.keep]
    if dates:
        oldest_first = rows[time_order(dates.seconds[selection.keep])]
    else:
        oldest_first = rows[::-1] if options.newest_first else rows
    pick = pick_column(table, oldest_first, options.column, None if selection.tickers else options.ticker)
    position = pick.column.position
    own_dates = _dates_beside(table, position) if dates else None
    if own_dates and own_dates != first_dates:
        dates = _dates(table, own_dates, options.date_order)

    numbers = parse_numbers(table.grid.column(position, rows), pick.decimal_mark)
    line = Timeline(rows, numbers.values, dates.seconds[selection.keep] if dates else None)
    line.notes += [*selection.notes, *pick.notes, *(dates.notes if dates else [])]
    drop_unreadable(line, table, position, numbers, own_dates)
    newest_first = False
    if dates:
        sort_by_date(line)
        if dates.zoned:
            restore_local_days(line)
    else:
        newest_first, note = assumed_order(table, rows, position, options.newest_first)
        line.notes.append(note)
        line.take(np.arange(len(line.rows))[:: -1 if newest_first else 1])
    kind = _settle_values(line, pick, numbers.percent_signs, options)
    return replace(
        _series(line, kind, pick.column.label, options.periods_per_year),
        ticker=selection.ticker or options.ticker,
        date_order=dates.order if dates else None,
        choices=Choices(pick.labels, selection.tickers),
        newest_first=newest_first,
    )


def _dates(table: Table, columns: DateColumns, order: str | None) -> Dates | None:
    """None if the cells only look like dates: they lack a year, or are of another calendar."""
    dates = parse_dates(date_cells(table.grid, columns, table.rows), order)
    if not dates.valid.any():
        return None
    clocks = table.schema.times + [c for c in table.schema.numbers if table.header.roles[c] is Role.TIME]
    if not clocks or np.nanmax(dates.seconds % DAY) > 0:
        return dates
    clock = min(clocks, key=lambda column: abs(column - columns[-1]))
    return replace(dates, seconds=dates.seconds + parse_times(table.grid.column(clock, table.rows)))


def _dates_beside(table: Table, position: int) -> DateColumns:
    """Series that stand side by side may each have their own dates, to their left."""
    found, sample = table.schema, sample_rows(table.rows)
    first = found.dates[0]
    for dates in sorted((dates for dates in found.dates if dates[0] < position), reverse=True):
        if dates == first:
            break
        low, high = sorted((dates[0], first[0]))
        if any(low < column < high for column in found.numbers):
            cells = table.grid.column(dates[0], sample)
            if len(set(cells.tolist())) > 0.9 * (cells != b"").sum():
                return dates
    return first


def _index(line: Timeline) -> pd.Index:
    if line.seconds is None:
        return pd.RangeIndex(len(line.rows))
    return pd.DatetimeIndex(
        (line.seconds // DAY).astype("int64").astype("M8[D]").astype("M8[us]"), name="date"
    )


def _settle_values(line: Timeline, pick: ColumnChoice, percent_signs: bool, options: Options) -> str:
    """Decide the kind, and leave one positive price or one log return a day."""
    label = pick.column.label
    if not len(line.rows):
        raise DataError(
            f"{quoted(label)} has no number beside a readable date. Choose from {listed(pick.labels)}."
        )
    if line.seconds is None:
        rows_per_year = options.periods_per_year or TRADING_DAYS
    else:
        rows_per_year = infer_periods_per_year(pd.DatetimeIndex(line.seconds.astype("int64").astype("M8[s]")))
    kind, line.values, notes = decide_kind(
        line.values, label, pick.column.role, percent_signs, rows_per_year, options.kind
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
    return kind


def _series(line: Timeline, kind: str, label: str, periods_per_year: float | None) -> SeriesData:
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
