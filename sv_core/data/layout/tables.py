"""The tables in a grid: their rows, told apart from titles, headers and footers."""

from dataclasses import dataclass, field

import numpy as np

from ..cells.grid import Grid
from ..cells.numbers import is_missing
from ..cells.shapes import Ints, Mask, shape_of
from ..cells.sheet import check_size
from ..cells.vocabulary import Role, role_of
from .headers import Header, read_header
from .reshaping import with_time_downwards
from .schema import CellType, Schema, cell_types, date_cells, infer_schema

_PROBED_COLUMNS = 4
_MOST_HEADINGS = 2_000
_MOST_TABLES = 50
_LINES_ABOVE = 40


@dataclass(frozen=True)
class Table:
    grid: Grid
    rows: Ints
    """From the first row of data to the last, and any footer that has no header of its own."""
    schema: Schema
    header: Header


@dataclass
class _Block:
    above: Ints
    heading: list[str]
    pieces: list[Ints]
    dates: set[bytes] = field(default_factory=set)


def find_tables(grid: Grid) -> list[Table]:
    """Every table with a column of numbers, in the file's order."""
    if not len(grid.filled_rows):
        return []
    grid = with_time_downwards(grid)
    whole = infer_schema(grid, grid.filled_rows)
    if not whole.numbers:
        return []
    blocks = _blocks(grid, whole)
    tables = []
    for block in blocks[:_MOST_TABLES]:
        rows = np.concatenate(block.pieces)
        own = whole if len(blocks) == 1 else infer_schema(grid, np.r_[block.above[-3:], rows])
        if own.numbers:
            tables.append(Table(grid, rows, own, read_header(grid, block.above, rows, own)))
    return tables


def _data_and_headings(grid: Grid, found: Schema) -> tuple[Mask, Mask]:
    rows = grid.filled_rows
    probed = found.numbers[:_PROBED_COLUMNS]
    if found.dates:
        dates = cell_types(date_cells(grid, found.dates[0], rows))
        data = (dates == CellType.DATE) | ((dates == CellType.NUMBER) & found.numeric_dates)
    else:
        ends = [
            cell_types(grid.column(column, rows)) == CellType.NUMBER for column in {probed[0], probed[-1]}
        ]
        data = np.logical_and.reduce(ends)
    others = np.flatnonzero(~data)
    if data.any():
        others = np.sort(np.r_[others, data.argmax()])  # a header may carry the date of the download
    kinds = np.array([cell_types(grid.column(column, rows[others])) for column in probed])
    words, numbers = (kinds == CellType.TEXT).sum(axis=0), (kinds == CellType.NUMBER).sum(axis=0)
    headings = np.zeros(len(rows), bool)
    headings[others] = (words >= len(probed) / 2) & (words > numbers)
    if found.dates and data.any() and headings[: data.argmax()].any():
        headings[data.argmax()] = False
    if found.dates:
        above = others < data.argmax()
        start = _undated_start(grid, found, (numbers > words)[above], bool(headings[: data.argmax()].any()))
        data[start : data.argmax()] = True
    else:
        data[others] = numbers > words
        # pandas heads unnamed columns with their numbers.
        first = grid.row(rows[0])
        headings[0] |= first[:1] == [""] and first[1:] == [str(n) for n in range(len(first) - 1)] != []
    return data & ~headings, headings


def _undated_start(grid: Grid, found: Schema, has_numbers: Mask, has_header: bool) -> int:
    """Where the data starts, counting rows of numbers just above the first readable date.

    Their dates are blank, garbled or spelled another way, and they must be accounted for. One or two such
    rows may instead be settings, or a header of numbers.
    """
    first = len(has_numbers)
    start = int(np.flatnonzero(~has_numbers).max(initial=-1)) + 1
    if first - start > 2:
        return start
    for shape in map(shape_of, date_cells(grid, found.dates[0], grid.filled_rows[start:first])[::-1]):
        if not (has_header and (is_missing(shape) or b"0000" in shape)):
            break
        first -= 1
    return first


def _blocks(grid: Grid, found: Schema) -> list[_Block]:
    rows = grid.filled_rows
    data, headings = _data_and_headings(grid, found)
    at = np.flatnonzero(data)
    if not len(at):
        return []
    check_size(rows=len(at))
    section = np.cumsum(headings)
    starts = at[np.r_[True, np.diff(section[at]) > 0]][:_MOST_HEADINGS]
    lasts = np.r_[at[np.searchsorted(at, starts[1:]) - 1], at[-1]]
    # Without dates, nothing would tell a footer such as "Mean, 1.5" from a row.
    ends = np.searchsorted(section, section[lasts], side="right") if found.dates else lasts + 1
    blocks: list[_Block] = []
    floor = 0
    for start, last, end in zip(starts, lasts, ends, strict=True):
        following = at[np.searchsorted(at, last, side="right") :][:20]
        if not blocks and _is_preamble(grid, rows[start : last + 1], rows[following]):
            continue
        heading = grid.row(rows[np.searchsorted(section, section[start])]) if section[start] else []
        dates = set()
        if found.dates and len(starts) > 1:
            dates = set(date_cells(grid, found.dates[0], rows[start : last + 1]).tolist())
        if blocks and _continues(blocks[-1], heading, dates):
            repeated = heading == blocks[-1].heading
            blocks[-1].pieces[-1] = blocks[-1].pieces[-1][blocks[-1].pieces[-1] < rows[floor]]
            blocks[-1].pieces.append(rows[start if repeated else floor : end])
            blocks[-1].dates |= dates
        else:
            blocks.append(
                _Block(rows[max(floor, start - _LINES_ABOVE) : start], heading, [rows[start:end]], dates)
            )
        floor = last + 1
    return blocks


def _is_preamble(grid: Grid, rows: Ints, following: Ints) -> bool:
    """Whether a few rows are settings, such as "Decimals, 2", and not the start of what follows."""
    if len(rows) >= min(8, len(following)):
        return False
    columns = range(min(int(grid.lengths[following[0]]), 2 * _PROBED_COLUMNS))
    own, later = (np.array([cell_types(grid.column(c, part)) for c in columns]) for part in (rows, following))
    alike = (own[:, :, None] == later[:, None, :]).all(axis=0)
    return not alike.any()


def _has_known_name(heading: list[str]) -> bool:
    return any(
        role_of(cell) is not Role.UNKNOWN
        for cell in heading[:50]
        if len(cell) < 30 and cell.lower() != "closed"
    )


def _continues(block: _Block, heading: list[str], dates: set[bytes]) -> bool:
    """Whether rows under a further heading carry on the block: after a page break, or after a remark."""
    if heading != block.heading and _has_known_name(heading):
        return False
    if not dates:
        return True
    if len(dates & block.dates) > max(min(len(dates), len(block.dates)) / 2, 2):
        return False
    # Years below months are another table.
    years = {shape_of(date) for date in dates} == {b"0000"}
    return not years or any(len(date) == 4 for date in block.dates)
