"""From a pandas DataFrame or Series to the cells that a file of it would hold."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from ...errors import DataError
from ..cells.sheet import Sheet, check_size, joined, plain
from ..limits import MAX_UNPACKED_BYTES

_CELLS_AT_ONCE = 200_000
_FIRST_YEAR, _LAST_YEAR, _FIRST_MONTH = 1700, 2200, 170_001


def frame_sheet(table: pd.DataFrame | pd.Series, most: float = MAX_UNPACKED_BYTES) -> Sheet:
    """The index comes first, unless it only numbers the rows. `most` limits the characters."""
    frame = (
        table.to_frame("value" if table.name is None else table.name)
        if isinstance(table, pd.Series)
        else table
    )
    if frame.empty:
        raise DataError("The table is empty. It needs a column of prices or returns, with a row a day.")
    check_size(rows=len(frame), columns=frame.shape[1], cells=frame.size)
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    levels = [level for level in levels if not _numbers_the_rows(level)]
    columns = [*map(_values, levels), *(_values(column) for _, column in frame.items())]
    return Sheet("", joined(chain(_header(frame, levels), _rows(columns)), most))


def _numbers_the_rows(index: pd.Index) -> bool:
    """What is left of 0, 1, 2 after a filter must not pass for spreadsheet dates."""
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    are_years = index.min() >= _FIRST_YEAR and index.max() <= _LAST_YEAR
    return isinstance(index, pd.RangeIndex) or not (are_years or index.min() >= _FIRST_MONTH)


def _header(frame: pd.DataFrame, levels: list[pd.Index]) -> list[list[str]]:
    names = frame.columns
    if names.equals(pd.RangeIndex(len(names))):
        return []
    dated = pd.DatetimeIndex | pd.PeriodIndex
    corner = [plain(str(level.name or ("date" if isinstance(level, dated) else ""))) for level in levels]
    rows = [[plain(str(name)) for name in names.get_level_values(level)] for level in range(names.nlevels)]
    if not levels and pd.api.types.is_numeric_dtype(names):  # they would pass for a row of data
        rows = [[f"column {name}" for name in row] for row in rows]
    return [[*corner, *row] for row in rows]


def _values(column: pd.Series | pd.Index) -> np.ndarray:
    """Floats as they are, to be written a few at a time, and anything else as text."""
    series = pd.Series(column)
    if pd.api.types.is_float_dtype(series):
        single = str(series.dtype).lower().startswith("float32")
        return series.to_numpy(np.float32 if single else np.float64, na_value=np.nan)
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:  # cells that are lists
        codes, distinct = pd.factorize(series.map(str))
    texts = distinct.astype(str).tolist() if isinstance(distinct, pd.DatetimeIndex) else map(str, distinct)
    return np.array([*map(plain, texts), "NA"], object)[codes]


def _rows(columns: list[np.ndarray]) -> Iterator[Sequence[str]]:
    # Codes and dates such as 20240131 are often stored as floats.
    whole = [column.dtype != object and bool((np.nan_to_num(column) % 1 == 0).all()) for column in columns]
    step = max(_CELLS_AT_ONCE // len(columns), 1)
    for start in range(0, len(columns[0]), step):
        pieces = (column[start : start + step] for column in columns)
        yield from zip(*map(_texts, pieces, whole), strict=True)


def _texts(values: np.ndarray, whole: bool) -> list[str]:
    if whole:
        return [f"{value:.0f}" for value in values.tolist()]
    # NumPy writes single precision with the digits that it holds: 100.01, and not 100.01000213623047.
    return values.astype(str).tolist() if values.dtype == np.float32 else list(map(str, values.tolist()))
