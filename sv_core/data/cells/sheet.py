"""A table as text, and the limits on its size. It imports little, so that a converter starts fast."""

from collections.abc import Iterable
from typing import NamedTuple

from ...errors import DataError
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, MEGABYTE

SEPARATOR = "\x1f"
_HEADER_ALLOWANCE = 1_000
_LONGEST_TEXT = 300


class Sheet(NamedTuple):
    name: str
    text: str
    """A line a row, with SEPARATOR between the cells."""


def plain(text: str) -> str:
    """Text as a cell: short, and on one line."""
    return " ".join(text[:_LONGEST_TEXT].split())


def joined(rows: Iterable[Iterable[str]], most: float = MAX_UNPACKED_BYTES) -> str:
    """Rows of cells as a sheet's text, of at most so many characters."""
    lines = []
    for row in rows:
        lines.append(SEPARATOR.join(row))
        most -= len(lines[-1])
        if most < 0:
            check_unpacked(MAX_UNPACKED_BYTES + 1)
    return "\n".join(lines)


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The file unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB, which is the limit. "
            "Keep only the dates and the series that you need."
        )


def check_size(rows: int = 0, lines: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table past the limits. Titles and footers may take a few lines beyond the limit on rows."""
    for count, allowance, limit, noun in (
        (rows, 0, MAX_ROWS, "rows"),
        (lines, _HEADER_ALLOWANCE, MAX_ROWS, "rows"),
        (columns, 0, MAX_COLUMNS, "columns"),
        (cells, 0, MAX_CELLS, "cells"),
    ):
        if count > limit + allowance:
            raise DataError(
                f"The file has more than {limit:,} {noun}, which is the limit. "
                "Keep only the dates and the series that you need, with one row a day."
            )
