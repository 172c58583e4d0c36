"""A file's cells, held compactly whatever the format they came from."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .shapes import Cells, Ints, text_of
from .sheet import SEPARATOR, check_size

_LONGEST_CELL = 80


class Grid:
    """Rows of cells, as one UTF-8 buffer and the offset of each cell in it."""

    def __init__(self, text: str, delimiter: str | None = None) -> None:
        """`text` has a line a row and SEPARATOR between cells. `delimiter` is what the file had there."""
        self.delimiter = delimiter
        self._bytes = text.encode(errors="replace") + b"\n".ljust(_LONGEST_CELL + 1, b"\0")
        check_size(lines=self._bytes.count(b"\n"), cells=self._bytes.count(SEPARATOR.encode()))
        self._buffer = np.frombuffer(self._bytes, np.uint8)
        is_end = self._buffer == ord("\n")
        is_end |= self._buffer == ord(SEPARATOR)
        ends = np.flatnonzero(is_end)
        self._starts = np.zeros(len(ends) + 1, np.int32)
        np.add(ends, 1, out=self._starts[1:], casting="unsafe")
        row_ends = np.flatnonzero(self._buffer[ends] == ord("\n")) + 1
        self.lengths: Ints = np.diff(row_ends, prepend=0)
        self._first_cell = row_ends - self.lengths
        check_size(columns=int(self.lengths.max()))
        is_visible = np.greater(self._buffer, ord(" "), out=is_end)
        self.filled_rows: Ints = np.flatnonzero(
            np.logical_or.reduceat(is_visible, self._starts[self._first_cell])
        )

    @property
    def nbytes(self) -> int:
        arrays = (self._buffer, self._starts, self.lengths, self._first_cell, self.filled_rows)
        return sum(array.nbytes for array in arrays)

    def row(self, row: int) -> list[str]:
        first = self._first_cell[row]
        line = self._bytes[self._starts[first] : self._starts[first + self.lengths[row]] - 1]
        return [text_of(cell) for cell in line.split(SEPARATOR.encode())]

    def column(self, column: int, rows: Ints) -> Cells:
        """The column's cells in the given rows: empty where a row is too short, and cut if very long."""
        present = column < self.lengths[rows]
        cell = self._first_cell[rows] + column * present
        starts = self._starts[cell]
        sizes = (self._starts[cell + 1] - starts - 1) * present
        width = int(np.clip(sizes.max(initial=1), 1, _LONGEST_CELL))
        characters = sliding_window_view(self._buffer, width)[starts]
        characters *= np.arange(width, dtype=np.int32) < sizes[:, None]
        return np.strings.strip(characters.view(f"S{width}").ravel())
