"""From one table to its series."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..errors import DataError
from .cells import Ints, Mask, spread, text_of
from .columns import Pick, pick_column
from .date_cells import DAY, Dates, iso, parse_dates, parse_times
from .flags import flat_notes, gap_notes, jump_notes
from .frequency import TRADING_DAYS, infer_periods_per_year
from .kinds import MISSING_CODES, decide_kind, log_returns
from .number_cells import Numbers, parse_numbers
from .panel import select_ticker
from .series import Choices, SeriesData
from .survey import DateColumns, date_cells
from .tables import Table
from .timeline import Timeline, one_row_a_day, restore_local_days, sort_by_date, time_order
from .vocabulary import Role
from .wording import counted, listed, quoted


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
    first_dates = table.survey.dates[0] if table.survey.dates else None
    dates = _dates(table, first_dates, options.date_order) if first_dates else None
    selection = select_ticker(table, dates.seconds if dates else None, options.ticker)
    rows = table.rows[selection.keep]
    if dates:
        oldest_first = rows[time_order(dates.seconds[selection.keep])]
    else:
        oldest_first = rows[::-1] if options.newest_first else rows
    pick = pick_column(table, oldest_first, options.column, None if selection.tickers else options.ticker)
    if first_dates and (own_dates := _dates_beside(table, pick.column.position)) != first_dates:
        dates = _dates(table, own_dates, options.date_order)

    numbers = parse_numbers(table.grid.column(pick.column.position, rows), pick.decimal_mark)
    line = Timeline(rows, numbers.values, dates.seconds[selection.keep] if dates else None)
    line.notes += [*selection.notes, *pick.notes, *(dates.notes if dates else _order_notes(table, options))]
    _drop_unreadable(
        line, table, pick, numbers, _dates_beside(table, pick.column.position) if dates else None
    )
    sort_by_date(line)
    if dates and dates.zoned:
        restore_local_days(line)
    if not dates and options.newest_first:
        line.take(np.arange(len(line.rows))[::-1])
    kind = _settle_values(line, pick, numbers.percent_signs, options)
    return replace(
        _series(line, kind, pick.column.label, options.periods_per_year),
        ticker=selection.ticker or options.ticker,
        date_order=dates.order if dates else None,
        choices=Choices(pick.labels, selection.tickers),
    )


def _dates(table: Table, columns: DateColumns, order: str | None) -> Dates:
    dates = parse_dates(date_cells(table.grid, columns, table.rows), order)
    if not dates.valid.any():
        example = text_of(date_cells(table.grid, columns, table.rows[:1])[0])
        raise DataError(
            f"The dates, such as {quoted(example)}, are not on the calendar. Write them as 2024-01-31."
        )
    clocks = table.survey.times + [c for c in table.survey.numbers if table.header.roles[c] is Role.TIME]
    if not clocks or np.nanmax(dates.seconds % DAY) > 0:
        return dates
    clock = min(clocks, key=lambda column: abs(column - columns[-1]))
    return replace(dates, seconds=dates.seconds + parse_times(table.grid.column(clock, table.rows)))


def _dates_beside(table: Table, position: int) -> DateColumns:
    """Series that stand side by side may each have their own dates, to their left."""
    found = table.survey
    sample = spread(table.rows)
    for dates in sorted(
        (dates for dates in found.dates if found.dates[0] < dates < (position,)), reverse=True
    ):
        if any(found.dates[0][0] < column < dates[0] for column in found.numbers):
            cells = table.grid.column(dates[0], sample)
            if len(set(cells.tolist())) > 0.9 * (cells != b"").sum():
                return dates
    if position < found.dates[0][0]:
        earlier = [dates for dates in found.dates if dates[0] < position]
        if earlier and table.header.roles[max(earlier)[0]] in (Role.DATE, Role.UNKNOWN):
            cells = table.grid.column(max(earlier)[0], sample)
            if len(set(cells.tolist())) > 0.9 * (cells != b"").sum():
                return max(earlier)
    return found.dates[0]


def _order_notes(table: Table, options: Options) -> list[str]:
    header = table.header
    unread = [
        column for column in (*table.survey.texts, *table.survey.numbers) if header.roles[column] is Role.DATE
    ]
    cause = "The file has no dates"
    if unread:
        example = text_of(table.grid.column(unread[0], table.rows[:1])[0])
        cause = (
            f"{quoted(header.labels[unread[0]])} does not read as dates (it starts with {quoted(example)})"
        )
    if options.newest_first is not None:
        return [
            f"{cause}. The rows were taken {'newest' if options.newest_first else 'oldest'} first, as asked."
        ]
    return [f"{cause}, so the rows are assumed to run oldest first. If they run newest first, set the order."]


def _drop_unreadable(
    line: Timeline, table: Table, pick: Pick, numbers: Numbers, dates: DateColumns | None
) -> None:
    grid, position = table.grid, pick.column.position
    has_value = np.isfinite(line.values)
    has_date = has_value if line.seconds is None else np.isfinite(line.seconds)
    in_table = np.logical_or.accumulate((has_value | has_date)[::-1])[::-1]  # not a footer
    missing = numbers.missing[in_table]
    line.take(in_table)
    if line.seconds is not None and dates:
        undated = np.isnan(line.seconds)
        cells = date_cells(grid, dates, line.rows[undated])
        examples = listed(cells[cells != b""], lambda cell: quoted(text_of(cell)), most=3) or "it is blank"
        note = f"Dropped {counted(int(undated.sum()), 'row')} without a readable date: {examples}."
        line.drop(undated, "no date", note)
        missing = missing[~undated]
    split = _split_numbers(table, position, line.rows)
    line.drop(
        split,
        "too many cells",
        f"Dropped rows whose number is split by an unquoted comma: {line.places(split)}.",
    )
    missing = missing[~split]
    unread = np.isnan(line.values) & ~missing
    cells = grid.column(position, line.rows[unread][:1])
    if len(cells):
        example = quoted(text_of(cells[0]))
        note = f"Dropped rows whose value is not a number, such as {example}: {line.places(unread)}."
        line.drop(unread, "not a number", note)
    missing = np.isnan(line.values)
    line.drop(missing, "missing value", f"Dropped {counted(int(missing.sum()), 'row')} with a missing value.")


def _split_numbers(table: Table, position: int, rows: Ints) -> Mask:
    """Rows in which 1,234.5 or 12,5 stands unquoted between commas, and shifts the cells after it."""
    grid, split = table.grid, np.zeros(len(rows), bool)
    if grid.delimiter != "," or not len(rows):
        return split
    expected = table.header.length or int(np.bincount(grid.lengths[rows]).argmax())
    long = np.flatnonzero(grid.lengths[rows] > expected)
    long = long[grid.column(expected, rows[long]) != b""]
    for column in [column for column in table.survey.numbers if column <= position][:20]:
        whole = np.strings.isdigit(np.strings.lstrip(grid.column(column, rows[long]), b"-+$"))
        following = grid.column(column + 1, rows[long])
        split[long] |= whole & np.array(
            [bool(re.fullmatch(rb"\d+%?|\d{3}\.\d+", c)) for c in following.tolist()], bool
        )
    if split.mean() > 0.05 and split.sum() > 1:
        row = int(rows[split.argmax()])
        raise DataError(
            f"Row {row + 1} ({quoted(','.join(grid.row(row)))}) has more cells than the header: commas "
            "stand both inside numbers and between them. Export the file with semicolons or quoted numbers."
        )
    return split


def _index(line: Timeline) -> pd.Index:
    if line.seconds is None:
        return pd.RangeIndex(len(line.rows))
    return pd.DatetimeIndex(
        (line.seconds // DAY).astype("int64").astype("M8[D]").astype("M8[us]"), name="date"
    )


def _settle_values(line: Timeline, pick: Pick, percent_signs: bool, options: Options) -> str:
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
        periods_per_year = (
            infer_periods_per_year(index) if isinstance(index, pd.DatetimeIndex) else TRADING_DAYS
        )
        if days is None:
            line.notes.append(f"The rows are assumed to be trading days, {TRADING_DAYS:g} a year.")
        elif periods_per_year != TRADING_DAYS:
            line.notes.append(f"The dates give {periods_per_year:g} periods a year.")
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
