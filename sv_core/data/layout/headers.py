"""A unique label and a role for each column, from the rows above the data."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..cells.date_shapes import date_shape
from ..cells.grid import Grid
from ..cells.numbers import is_missing, is_number
from ..cells.shapes import Ints, sample_rows, shape_of
from ..cells.vocabulary import CLOSES, Role, role_of, says
from .schema import Schema

_LONGEST_LABEL = 120
_INITIALS = {"o": "open", "h": "high", "l": "low", "c": "close", "v": "volume", "vw": "vwap", "n": "trades"}
_SERIES_ROLES = (*CLOSES, Role.PRICE, Role.RETURN, Role.SIDE)


@dataclass(frozen=True)
class Header:
    labels: list[str]
    fields: list[str]
    """The part of each label that says what the column holds: "Close" of "Close LOW"."""
    roles: list[Role]
    names: list[set[str]]
    """All that stands above each column, in lower case: a field and a ticker, say."""
    length: int | None
    """The number of cells in the header row, if there is one."""
    title: str = ""


def read_header(grid: Grid, above: Ints, rows: Ints, found: Schema) -> Header:
    width = int(grid.lengths.max())
    usual_width = int(np.bincount(grid.lengths[sample_rows(rows)]).argmax())
    lines = [[" ".join(cell.split())[:_LONGEST_LABEL] for cell in grid.row(row)] for row in above]
    lines = [_lined_up(line, usual_width, found, grid.delimiter) for line in lines]
    padded = [line + [""] * (width - len(line)) for line in lines]
    main = _main_row(padded, found)
    labels = [""] * width if main is None else padded[main][:width]
    fields = _without_shared_name(labels, found.numbers)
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
                if (
                    role_of(fields[column]) is Role.UNKNOWN
                    or extra[column].casefold().rstrip(".") in ("prev", "previous")
                    or says(extra[column], "adjusted")
                ):
                    fields[column] = labels[column]
    titles = [[cell for cell in line if cell] for line in lines[:main]]
    title = titles[-1][0] if titles and len(titles[-1]) == 1 else ""
    length = None if main is None else len(lines[main])
    fields = _with_initials_spelled_out(fields)
    return Header(_unique(labels), fields, list(map(role_of, fields)), names, length, title)


def _with_initials_spelled_out(fields: list[str]) -> list[str]:
    """O, H, L and C together are a bar. Alone, each could be a ticker."""
    initials = [field.rpartition(" ")[2].casefold() for field in fields]
    if not set("ohlc") <= set(initials) or len(fields) > 20:
        return fields
    return [
        field.removesuffix(field.rpartition(" ")[2]) + _INITIALS[initial] if initial in _INITIALS else field
        for field, initial in zip(fields, initials, strict=True)
    ]


def _without_shared_name(labels: list[str], numbers: list[int]) -> list[str]:
    """In "LOW.Open, LOW.Close" the first word is the series' name, and says nothing about a column."""
    words = [re.split(r"[ ._]+", labels[column]) for column in numbers]
    shared = next((at for at, same in enumerate(zip(*words, strict=False)) if len(set(same)) > 1), 0)
    rests = {column: " ".join(own[shared:]) for column, own in zip(numbers, words, strict=True)}
    if not shared or not any(role_of(rest) in CLOSES for rest in rests.values()):
        return list(labels)
    return [rests.get(column, label) for column, label in enumerate(labels)]


def _lined_up(line: list[str], width: int, found: Schema, delimiter: str | None) -> list[str]:
    """The line with a cell over each column, where the file splits it otherwise than the data."""
    if line[0].startswith("#") and len(line) > 1:
        line = [line[0].lstrip("# "), *line[1:]]
    if len(line) == 1 < width:  # written with another delimiter
        for cells in (re.split(" ?[,;] ?", line[0]), line[0].split()):
            if len(cells) == width and role_of(cells[0]) in (Role.DATE, Role.TIME):
                return cells
    if delimiter == "\t" and line[0] and len(line) > width == sum(map(bool, line)):  # padded with tabs
        return list(filter(None, line)) if any(not line[c] for c in found.numbers if c < width) else line
    # One cell short: none over the row names, or one over a date and a time.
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


def _main_row(lines: list[list[str]], found: Schema) -> int | None:
    """The row that names the columns: it is full, names the dates, and has the most known words."""
    date = found.dates[0][0] if found.dates else None
    probed = found.numbers[:200]

    def score(at: int) -> tuple[float, ...]:
        cells = [lines[at][column] for column in probed]
        words = [cell for cell in cells if not _is_value(cell)]
        corner = "" if date is None else lines[at][date]
        known = {role_of(word) for word in words if len(word) < 60} & set(_SERIES_ROLES)
        return (
            sum(map(bool, cells)) >= len(cells) / 2,
            len(known) > 1,
            role_of(corner) in (Role.DATE, Role.TIME) and bool(words) and "updat" not in corner.casefold(),
            not known.isdisjoint(CLOSES),
            len(set(words)),
            # Of rows such as name, code and currency, the first names the series.
            len(lines) * 2 - at
            if date is not None and (not corner or role_of(corner) is Role.TICKER)
            else at,
        )

    named = [at for at, line in enumerate(lines) if not all(is_missing(line[c].encode()) for c in probed)]
    return max(named, key=score, default=None)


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
