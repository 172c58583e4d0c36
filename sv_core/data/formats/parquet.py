"""From a Parquet file to its one sheet, with any pandas index and time zone that it was saved with."""

import io

import pandas as pd
from pyarrow import parquet

from ..cells.sheet import Sheet, check_size
from .frames import frame_sheet


def sheets(data: bytes) -> list[Sheet]:
    about = parquet.read_metadata(io.BytesIO(data))
    check_size(rows=about.num_rows, columns=about.num_columns, cells=about.num_rows * (about.num_columns - 1))
    return [frame_sheet(pd.read_parquet(io.BytesIO(data), engine="pyarrow", use_threads=False))]
