"""From a Parquet file to its one sheet, with any pandas index and time zone that it was saved with."""

import io
from contextlib import suppress

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from ...errors import DataError
from ..cells.sheet import Sheet, check_size
from ..wording import quoted
from .frames import frame_sheet

_UNCONVERTIBLE = (pa.ArrowException, ValueError, TypeError, OverflowError)


def sheets(data: bytes) -> list[Sheet]:
    about = parquet.read_metadata(io.BytesIO(data))
    check_size(rows=about.num_rows, columns=about.num_columns, cells=about.num_rows * (about.num_columns - 1))
    with suppress(*_UNCONVERTIBLE):
        return [frame_sheet(pd.read_parquet(io.BytesIO(data), engine="pyarrow", use_threads=False))]
    # One column that pandas cannot hold, such as a time in nanoseconds, must not cost the others.
    table = parquet.ParquetFile(io.BytesIO(data)).read(use_threads=False)
    frame = pd.concat(map(_converted, table.columns), axis=1, keys=table.column_names)
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    if index := [name for name in stored if name in table.column_names]:
        names = ["" if name.startswith("__index_level") else name for name in index]
        frame = frame.set_index(index).rename_axis(index=names)
    return [frame_sheet(frame)]


def _converted(column: pa.ChunkedArray) -> "pd.Series":
    """The column in its own type, or else as text, or else empty."""
    with suppress(*_UNCONVERTIBLE):
        return pd.Series(column.to_pandas())
    if zone := getattr(column.type, "tz", None):
        raise DataError(
            f"The file's time zone, {quoted(zone)}, is not known here. Install or update the package tzdata, "
            "or save the dates without a zone."
        )
    with suppress(*_UNCONVERTIBLE):
        return pd.Series(column.cast(pa.string()).to_pandas())
    return pd.Series([None] * len(column))
