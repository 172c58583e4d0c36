"""Which columns hold dates, times, numbers and text, judged from a sample of rows."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, reduce

import numpy as np

from ...arrays import Floats
from ...errors import DataError
from ..cells.date_shapes import clock_shape, date_shape
from ..cells.dates import parse_dates
from ..cells.days import DAY, disorder
from ..cells.grid import Grid
from ..cells.numbers import is_missing, is_number, parse_numbers
from ..cells.shapes import Cells, Ints, by_shape, sample_rows, shape_of, text_of
from ..cells.vocabulary import CLOSES, Role, role_of

DateColumns = tuple[int, ...]
"""One column of dates, or the columns of the year, the month and perhaps the day."""

_HEADER_ROWS = 40
_MOST_TIME_COLUMNS = 12
_CALENDAR_ROLES = (Role.YEAR, Role.MONTH, Role.DAY)


class CellType(IntEnum):
    MISSING = 0
    NUMBER = 1
    DATE = 2
    TIME = 3
    TEXT = 4


@dataclass(frozen=True)
class Schema:
    dates: list[DateColumns]
    """The best comes first."""
    numbers: list[int]
    times: list[int]
    texts: list[int]
    numeric_dates: bool = False
    """The first of the dates is written as a plain number."""


@lru_cache(maxsize=8192)
def _cell_type(shape: bytes) -> CellType:
    if is_number(shape):
        return CellType.NUMBER
    if is_missing(shape):
        return CellType.MISSING
    if date_shape(shape):
        return CellType.DATE
    return CellType.TIME if clock_shape(shape) else CellType.TEXT


def cell_types(cells: Cells) -> np.ndarray:
    """The CellType of each cell."""
    if len(cells) <= 100:  # too few for grouping to pay
        return np.array([_cell_type(shape_of(cell)) for cell in cells.tolist()], np.int8)
    found = np.full(len(cells), CellType.TEXT, np.int8)
    for shape, rows, _ in by_shape(cells):
        found[rows] = _cell_type(shape)
    return found


def date_cells(grid: Grid, columns: DateColumns, rows: Ints) -> Cells:
    parts = [grid.column(column, rows) for column in columns]
    return reduce(lambda joined, part: np.strings.add(np.strings.add(joined, b"-"), part), parts)


def infer_schema(grid: Grid, rows: Ints) -> Schema:
    width = int(grid.lengths[rows].max())
    sample = sample_rows(rows, length=25 if width < 200 else 5)
    cells = [grid.column(column, sample) for column in range(int(grid.lengths[sample].max()))]
    found = np.array([cell_types(column) for column in cells])
    # Titles and footers must not outvote a short table.
    body = (found == CellType.NUMBER).any(axis=0)
    date_counts = (found[:, body] == CellType.DATE).sum(axis=1)
    if date_counts.max() >= max(body.sum() / 3, 2):
        body = found[date_counts.argmax()] == CellType.DATE
    counts = np.array([(found[:, body] == content).sum(axis=1) for content in CellType])
    filled = counts[1:].sum(axis=0)
    usual = np.where(filled > 0, counts[1:].argmax(axis=0) + 1, CellType.MISSING)
    dates, numbers, times, texts = (
        np.flatnonzero(usual == content).tolist()
        for content in (CellType.DATE, CellType.NUMBER, CellType.TIME, CellType.TEXT)
    )
    if len(sample) < len(rows):
        numbers = sorted(numbers + _sparse_numbers(grid, rows, np.flatnonzero(filled == 0).tolist()))
    top = rows[:_HEADER_ROWS]
    top = top[: np.searchsorted(top, sample[body][-1] if body.any() else 0)]

    def roles(column: int) -> set[Role]:
        names = grid.column(column, top)
        return {role_of(text_of(name)) for name in names[cell_types(names) == CellType.TEXT]}

    if not dates and len(numbers) > 1:
        hints = {column: roles(column) for column in sorted(numbers + texts)[:30]}
        if parts := _calendar_parts(grid, sample[body], hints):
            return Schema([parts], [column for column in numbers if column not in parts], times, texts)
    numeric = [
        column
        for column in (numbers if len(numbers) > 1 else [])
        if _could_be_dates(cells[column][body])
        and _are_dates(cells[column][body], roles(column), leads=column == numbers[0], spare=bool(dates))
    ]
    if len(numeric) == len(numbers):
        numeric = numeric[:1]
    ranked = _best_dates_first({c: cells[c][body] for c in dates + numeric}, filled, numeric, roles)
    ranked = _without_times_of_events(ranked, {column: cells[column][body] for column in ranked}, filled)
    if ranked and filled[ranked[0]] < body.sum() / 3:
        ranked = []
    numbers = [column for column in numbers if column not in numeric]
    numeric_dates = bool(ranked) and ranked[0] in numeric
    return Schema([(column,) for column in ranked], numbers, times, texts, numeric_dates)


def _best_dates_first(
    cells: dict[int, Cells], filled: Ints, numeric: list[int], roles: Callable[[int], set[Role]]
) -> list[int]:
    fullest = max(filled[list(cells)], default=0)
    distinct = {column: len(set(dates.tolist())) for column, dates in cells.items()}
    most_distinct = max(distinct.values(), default=0)
    return sorted(
        cells,
        key=lambda column: (
            filled[column] < 0.9 * fullest,
            distinct[column] < 0.5 * most_distinct,  # an expiry or a download date hardly changes
            column in numeric,
            len(cells) > 1 and Role.DATE not in roles(column),
            column in numeric and cells[column].itemsize < len("yyyymmdd"),
        ),
    )


def _without_times_of_events(ranked: list[int], cells: dict[int, Cells], filled: Ints) -> list[int]:
    """The time of the high or of the last trade wanders about within the period that another column dates."""
    if not 1 < len(ranked) <= _MOST_TIME_COLUMNS:
        return ranked
    try:
        seconds = {column: parse_dates(cells[column]).seconds for column in ranked}
    except DataError:  # to be raised if the column is used
        return ranked
    spacings = {column: _spacing(seconds[column]) for column in ranked}

    def jitters_around(column: int, steady: int) -> bool:
        (step, regularity), own = spacings[steady], spacings[column]
        if (
            filled[steady] < 0.9 * filled[column]
            or own[1] >= regularity - 0.1
            or not step / 2 < own[0] < 2 * step
        ):
            return False
        offsets = seconds[column] - seconds[steady]
        offsets = offsets[np.isfinite(offsets)]
        return bool(len(offsets)) and bool((np.abs(offsets) < step).mean() > 0.9)

    return [column for column in ranked if not any(jitters_around(column, other) for other in ranked)]


def _spacing(seconds: Floats) -> tuple[float, float]:
    """The usual step, and the share of steps that keep to it. Months may differ by some whole days."""
    steps = np.abs(np.diff(np.round(seconds[np.isfinite(seconds)])))
    steps = steps[steps > 0]
    if not len(steps):
        return 0.0, 0.0
    usual = float(np.median(steps))
    return usual, float((np.abs(steps - usual) <= (3 * DAY if usual > 27 * DAY else 0.001 * usual)).mean())


def _sparse_numbers(grid: Grid, rows: Ints, blank: list[int]) -> list[int]:
    """Columns that are blank in the sample, but hold a short series between its runs."""
    rows = rows[min(_HEADER_ROWS, len(rows) // 10) :: max(len(rows) // 4_000, 1)]
    return [column for column in blank if (cell_types(grid.column(column, rows)) == CellType.NUMBER).any()]


def _calendar_parts(grid: Grid, rows: Ints, hints: dict[int, set[Role]]) -> DateColumns | None:
    """Separate year, month and day columns: named so, or else the first three."""
    for column in [column for column, roles in hints.items() if Role.DATE in roles]:
        # Beside a year and a month, "Date" is either the whole date or the day.
        if np.strings.str_len(grid.column(column, rows)).max(initial=0) > 2:
            return None
        hints = hints | {column: {Role.DAY}}
    named = [
        next((column for column, roles in hints.items() if role in roles), None) for role in _CALENDAR_ROLES
    ]
    year, month, day = named
    options: list[DateColumns]
    if year is not None and month is not None:
        options = [(year, month) if day is None else (year, month, day)]
    else:
        first = list(hints)[:3]
        options = [
            tuple(first[at] for at in order) for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)) if len(hints) > 3
        ]
        if len(hints) > 2 and len(set(grid.column(first[1], rows).tolist())) == 12:  # not quarters
            options.append(tuple(first[:2]))
        options = [parts for parts in options if (np.strings.str_len(grid.column(parts[0], rows)) == 4).all()]
    return next(
        (parts for parts in options if parse_dates(date_cells(grid, parts, rows)).valid.mean() > 0.9), None
    )


def _could_be_dates(cells: Cells) -> bool:
    """A quick test that spares most columns of prices the full one."""
    unsigned = np.strings.lstrip(cells[cells != b""], b"=\"'-")
    if not len(unsigned) or np.median(np.strings.str_len(unsigned)) < 4:
        return False
    values = parse_numbers(cells).values
    values = values[np.isfinite(values)]
    return bool(len(values)) and bool((values % 1 == 0).mean() > 0.9 or disorder(values) < 0.1)


def _are_dates(cells: Cells, roles: set[Role], leads: bool, spare: bool) -> bool:
    """Whether plain numbers are dates. The less the header says, the more the values have to."""
    dates = parse_dates(cells[cells != b""])
    if dates.valid.mean() < 0.7:
        return False
    steps = np.abs(np.diff(dates.seconds[dates.valid])) / DAY
    steps = steps[steps > 0]
    digits = np.median(np.strings.str_len(np.strings.partition(cells[cells != b""], b".")[0]))
    if digits >= 9 and len(steps) >= 3 and disorder(dates.seconds) < 0.1:
        # Under any name, no price or volume moves in whole minutes, the same number most of the time.
        step, regularity = _spacing(dates.seconds)
        if step % 60 == 0 and regularity > 0.5:
            return True
    if (spare and roles & set(_CALENDAR_ROLES)) or roles == {Role.TICKER}:
        return False
    if roles & {Role.DATE, Role.TIME, *_CALENDAR_ROLES}:
        counts_from_one = (np.strings.str_len(cells[cells != b""][[0, -1]]) == 1).any()
        wanders = digits < 8 and len(steps) > 8 and disorder(dates.seconds) > 0.25  # prices headed "Data"
        return len(steps) > 0 and not counts_from_one and not wanders
    if digits == 8 and dates.valid.mean() > 0.95 and len(steps) >= 20:
        return True
    if roles & {*CLOSES, Role.SIDE} or (spare and digits < 8):
        return False
    if not len(steps) or disorder(dates.seconds) > 0.1 or not (leads or len(steps) >= 20):
        return False
    if digits <= 5:  # row numbers would pass for years or serials
        values = parse_numbers(cells).values
        return bool(np.nanmin(values) > (1700 if digits <= 4 else 9000) and np.median(steps) < 370)
    return bool(np.median(steps) < 370)
