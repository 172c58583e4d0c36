"""A unique label and a role for each column, from the rows above the data."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from .cells import Ints, shape_of, spread
from .date_shapes import date_shape
from .grid import Grid
from .number_cells import is_missing, is_number
from .survey import Survey
from .vocabulary import Role, role_of

_LONGEST_LABEL = 120
_SERIES_ROLES = (Role.ADJUSTED, Role.CLOSE, Role.LAST, Role.PRICE, Role.RETURN, Role.SIDE)


@dataclass(frozen=True)
class Header:
    labels: list[str]
    roles: list[Role]
    names: list[set[str]]
    """All that stands above each column, in lower case: a field and a ticker, say."""
    length: int | None
    """The number of cells in the header row, if there is one."""
    title: str = ""


def read_header(grid: Grid, above: Ints, rows: Ints, found: Survey) -> Header:
    width = int(grid.lengths.max())
    usual_width = int(np.bincount(grid.lengths[spread(rows)]).argmax())
    lines = [[" ".join(cell.split())[:_LONGEST_LABEL] for cell in grid.row(row)] for row in above]
    lines = [_lined_up(line, usual_width, found, grid.delimiter) for line in lines]
    padded = [line + [""] * (width - len(line)) for line in lines]
    main = _main_row(padded, found)
    labels = [""] * width if main is None else padded[main][:width]
    roles = [role_of(label) for label in labels]
    names = [{label.casefold()} for label in labels]
    nearby = [] if main is None else sorted(range(len(lines)), key=lambda at: abs(at - main))[1:5]
    for at in nearby:
        extra = _filled_rightwards(padded[at][:width])
        counts = Counter(labels[column] for column in found.numbers)
        varies = len({extra[column] for column in found.numbers}) > 1
        for column in found.numbers:
            names[column].add(extra[column].casefold())
            if varies and (counts[labels[column]] > 1 or not labels[column]):
                pair = (
                    (extra[column], labels[column]) if at < (main or 0) else (labels[column], extra[column])
                )
                labels[column] = " ".join(filter(None, pair))
                if roles[column] is Role.UNKNOWN or role_of(labels[column]) is Role.ADJUSTED:
                    roles[column] = role_of(labels[column])
                elif extra[column].casefold().rstrip(".") in ("prev", "previous"):
                    roles[column] = Role.SIDE
    titles = [[cell for cell in line if cell] for line in lines[:main]]
    title = titles[-1][0] if titles and len(titles[-1]) == 1 else ""
    return Header(_unique(labels), roles, names, None if main is None else len(lines[main]), title)


def _lined_up(line: list[str], width: int, found: Survey, delimiter: str | None) -> list[str]:
    """Make up for a header that has no cell over the row names, or one cell over a date and a time."""
    if line[0].startswith("#") and len(line) > 1:
        line = [line[0].lstrip("# "), *line[1:]]
    if len(line) != width - 1:
        return line
    roles = [role_of(cell) for cell in line]
    date = found.dates[0][0] if found.dates else None
    dated = [at for at, role in enumerate(roles) if role in (Role.DATE, Role.TIME, Role.DAY)]
    if date is not None and date + 1 in found.times and dated == [date]:
        return [*line[: date + 1], "", *line[date + 1 :]]
    last_is_used = width - 1 in (*found.numbers, *found.texts)
    if not last_is_used or date in dated:
        return line
    if date is None and 0 in found.numbers and delimiter == "," and len(line) > 1:
        return line
    return ["", *line]


def _main_row(lines: list[list[str]], found: Survey) -> int | None:
    """The row that names the columns: it is full, names the dates, and has the most known words."""
    date = found.dates[0][0] if found.dates else None
    probed = found.numbers[:200]

    def merit(at: int) -> tuple[float, ...]:
        cells = [lines[at][column] for column in probed]
        words = [cell for cell in cells if not _is_value(cell)]
        corner = "" if date is None else lines[at][date]
        known = {role_of(word) for word in words if len(word) < 60} & set(_SERIES_ROLES)
        return (
            sum(map(bool, cells)) >= len(cells) / 2,
            len(known) > 1,
            role_of(corner) in (Role.DATE, Role.TIME) and bool(words) and "updat" not in corner.casefold(),
            bool(known & {Role.ADJUSTED, Role.CLOSE, Role.LAST}),
            len(set(words)),
            # Of rows such as name, code and currency, the first names the series.
            len(lines) * 2 - at
            if date is not None and (not corner or role_of(corner) is Role.TICKER)
            else at,
        )

    named = [at for at, line in enumerate(lines) if not all(is_missing(line[c].encode()) for c in probed)]
    return max(named, key=merit, default=None)


def _is_value(cell: str) -> bool:
    shape = shape_of(cell.encode())
    return is_number(shape) or is_missing(shape) or bool(date_shape(shape))


def _filled_rightwards(cells: list[str]) -> list[str]:
    """A merged cell holds its text in its first column only."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def _unique(labels: list[str]) -> list[str]:
    seen: dict[str, None] = {}
    for position, label in enumerate(labels, start=1):
        label = label or f"column {position}"
        while label in seen:
            label = f"{label} (column {position})"
        seen[label] = None
    return list(seen)
