"""Columns of cells, grouped by shape.

A cell's shape is its text with each digit turned to 0. A column of any length has few shapes, so each is
parsed once in Python, and the digits of all its cells are then read by position with NumPy.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Cells = NDArray[np.bytes_]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

_TO_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)
_MOST_SHAPES = 4_000


def shape_of(cell: bytes) -> bytes:
    return cell.translate(_TO_SHAPE)


def text_of(cell: bytes) -> str:
    return cell.decode(errors="replace").strip()


def by_shape(cells: Cells) -> Iterator[tuple[bytes, Ints, NDArray[np.uint8]]]:
    """Each shape with the positions of its cells and their bytes, a row a cell.

    Only prose has thousands of shapes. Its rarest ones are skipped, which bounds the time spent on it.
    """
    if not len(cells):
        return
    raw = cells.tobytes()
    characters = np.frombuffer(raw, np.uint8).reshape(len(cells), -1)
    shapes = np.frombuffer(shape_of(raw), cells.dtype)
    run_starts = np.flatnonzero(np.r_[True, shapes[1:] != shapes[:-1]])
    run_codes, distinct = pd.factorize(shapes[run_starts].astype(object))
    codes = np.repeat(run_codes, np.diff(run_starts, append=len(cells)))
    order = np.argsort(codes, kind="stable")
    sizes = np.bincount(codes)
    ends = np.cumsum(sizes)
    for code in np.argsort(-sizes, kind="stable")[:_MOST_SHAPES]:
        positions = order[ends[code] - sizes[code] : ends[code]]
        yield distinct[code], positions, characters[positions]


def whole_numbers(characters: NDArray[np.uint8], span: tuple[int, int]) -> Ints:
    """The number that each row spells within the span."""
    value = np.zeros(len(characters), np.int64)
    for position in range(*span):
        value = value * 10 + (characters[:, position] - ord("0"))
    return value


def sample_rows(rows: Ints, windows: int = 16, length: int = 25) -> Ints:
    """A sample of the rows: runs of neighbours, spread evenly from the first row to the last."""
    if len(rows) <= windows * length:
        return rows
    starts = np.linspace(0, len(rows) - length, windows).astype(np.int64)
    return rows[(starts[:, None] + np.arange(length)).ravel()]


def runs(mask: Mask) -> Ints:
    """A row for each run of True: its start, and the position after its end."""
    return np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2)
