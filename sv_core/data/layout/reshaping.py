"""Grids in which time does not run down the rows."""

import re

import numpy as np

from ...errors import DataError
from ..cells.grid import Grid
from ..cells.sheet import SEPARATOR, check_size
from ..cells.vocabulary import month_number
from .schema import CellType, cell_types

_YEAR = re.compile(r"(?<!\d)(?:1[6-9]|2[0-2])\d\d(?!\d)")
_MONTHS = list(range(1, 13))
_LONGEST_CALENDAR = 10_000


def with_time_downwards(grid: Grid) -> Grid:
    """The grid with one row a date: as it is, transposed, or unrolled from a column a month."""
    if _runs_across(grid):
        return _transposed(grid)
    january = _january(grid)
    return _melted(grid, january) if january else grid


def _runs_across(grid: Grid) -> bool:
    """Whether time runs along the rows: a row of dates, or a lone row of numbers."""
    rows = grid.filled_rows
    for row in rows[:10][grid.lengths[rows[:10]] >= 12]:
        found = cell_types(np.array([cell[:80].encode() for cell in grid.row(row)]))
        if (found == CellType.DATE).mean() > 0.7:
            first_columns = [cell_types(grid.column(column, rows[-50:])) for column in range(2)]
            return not any((column == CellType.DATE).mean() > 0.6 for column in first_columns)
        if len(rows) == 1:
            return bool((found == CellType.NUMBER).mean() > 0.9)
    return False


def _transposed(grid: Grid) -> Grid:
    width = int(grid.lengths.max())
    check_size(cells=width * len(grid.filled_rows))
    rows = [grid.row(row) + [""] * (width - grid.lengths[row]) for row in grid.filled_rows]
    return Grid("\n".join(map(SEPARATOR.join, zip(*rows, strict=True))))


def _january(grid: Grid) -> int | None:
    """The first of twelve columns that are headed by the months, with only a year or a day before them."""
    rows = grid.filled_rows[:20] if len(grid.filled_rows) <= _LONGEST_CALENDAR else grid.filled_rows[:0]
    for row in rows[grid.lengths[rows] > 12]:
        cells = grid.row(row)[:20]
        months = [month_number(cell[:20].rstrip(".")) for cell in cells]
        at = months.index(1) if 1 in months else 0
        if months[at : at + 12] == _MONTHS and sum(map(bool, cells[:at])) <= 1:
            return at
    return None


def _melted(grid: Grid, january: int) -> Grid:
    """A row is a year, or a day of the month in the year that a title above it names."""
    dated, year = [], None
    for row in grid.filled_rows:
        cells = grid.row(row)[: january + 12]
        key = cells[january - 1] if len(cells) >= january else ""
        values = [(month, cell) for month, cell in enumerate(cells[january:], start=1) if cell]
        if _YEAR.fullmatch(key) and values:
            dated += [(f"{key}-{month:02}", cell) for month, cell in values]
        elif re.fullmatch("[0-9]{1,2}", key):
            if year is None:
                raise DataError(
                    "The table has a column a month, but names no year in full. "
                    "Add the year above it, or export one row a date."
                )
            dated += [(f"{year}-{month:02}-{key:0>2}", cell) for month, cell in values]
        elif len(values) < 3 and (title := _YEAR.search(" ".join(cells))):
            year = title[0]
    if len(dated) < len(grid.filled_rows):  # a summary above a longer table
        return grid
    dated.sort(key=lambda pair: pair[0])
    return Grid("\n".join(map(SEPARATOR.join, [("Date", "Value"), *dated])), grid.delimiter)
