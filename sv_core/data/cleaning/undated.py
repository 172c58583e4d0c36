"""The order of rows that have no readable dates."""

import re

import numpy as np

from ..cells.numbers import parse_numbers
from ..cells.shapes import Ints, sample_rows, text_of
from ..cells.vocabulary import Role
from ..layout.tables import Table
from ..wording import quoted

_YEAR = re.compile(rb"(?<!\d)(?:1[34789]|2[015])\d\d(?!\d)")
_FEWEST_BARS = 30


def assumed_order(table: Table, rows: Ints, position: int, newest_first: bool | None) -> tuple[bool, str]:
    """Whether to take the rows newest first, and a note that says so. `position` is the series' column."""
    header, found = table.header, table.schema
    named = [column for column in (*found.texts, *found.numbers) if header.roles[column] is Role.DATE]
    unread = [dates[0] for dates in found.dates] + [column for column in named if column != position]
    cause = "The file has no dates"
    if unread:
        example = text_of(table.grid.column(unread[0], rows[:1])[0])
        cause = (
            f"{quoted(header.labels[unread[0]])} does not read as dates (it starts with {quoted(example)})"
        )
    if newest_first is not None:
        return (
            newest_first,
            f"{cause}. The rows were taken {'newest' if newest_first else 'oldest'} first, as asked.",
        )
    if any(_years_fall(table, rows, column) for column in [*unread, *found.texts][:3]):
        evidence = "the years in them fall"
    elif _bars_run_backwards(table, rows, position):
        evidence = "each row's other prices follow on from the close below it"
    else:
        return (
            False,
            f"{cause}, so the rows are assumed to run oldest first. If they run newest first, set the order.",
        )
    return (
        True,
        f"{cause}. The rows are assumed to run newest first, since {evidence}. If not, set the order.",
    )


def _years_fall(table: Table, rows: Ints, column: int) -> bool:
    matches = [_YEAR.search(cell) for cell in table.grid.column(column, sample_rows(rows)).tolist()]
    steps = np.diff([int(match[0]) for match in matches if match])
    return bool(len(steps) > 0.8 * len(matches) and (steps <= 0).all() and steps.any())


def _bars_run_backwards(table: Table, rows: Ints, position: int) -> bool:
    """A day's open, high and low lie nearer to the close before it than to the close after it."""
    sides = [column for column in table.schema.numbers if table.header.roles[column] is Role.SIDE]
    rows = rows[:2_000]
    close = parse_numbers(table.grid.column(position, rows)).values
    votes = []
    for column in [column for column in sides if column != position][:8]:
        side = parse_numbers(table.grid.column(column, rows)).values[1:-1]
        misses = np.abs([side - close[:-2], side - close[2:]])
        misses = misses[:, np.isfinite(misses).all(axis=0)]
        if misses.shape[1] >= _FEWEST_BARS:
            from_above, from_below = misses.mean(axis=1)
            votes.append(int(from_above > 1.3 * from_below) - int(from_below > 1.3 * from_above))
    return sum(votes) > 0 and min(votes) >= 0
