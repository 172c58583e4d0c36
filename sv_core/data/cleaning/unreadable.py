"""Rows that have no usable date or number."""

import re

import numpy as np

from ...errors import DataError
from ..cells.numbers import Numbers
from ..cells.shapes import Ints, Mask, text_of
from ..layout.schema import DateColumns, date_cells
from ..layout.tables import Table
from ..wording import counted, listed, quoted
from .timeline import Timeline


def drop_unreadable(
    line: Timeline, table: Table, position: int, numbers: Numbers, dates: DateColumns | None
) -> None:
    """Drop them from the line, each under its reason. `numbers` is the column at `position`."""
    grid = table.grid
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
    for column in [column for column in table.schema.numbers if column <= position][:20]:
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
