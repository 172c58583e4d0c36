"""The array type of the core, and a user's numbers as one."""

import hashlib
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import DataError

Floats = NDArray[np.float64]


def return_values(returns: Any) -> Floats:
    """Returns as a contiguous array: one column of finite numbers."""
    try:
        if np.asarray(returns).dtype.kind in "bcmM":  # NumPy would cast flags, complex numbers and dates
            raise TypeError
        values = np.array(returns, dtype=np.float64, order="C")
        if np.ma.isMaskedArray(returns):
            values[np.ma.getmaskarray(returns)] = np.nan
    except (TypeError, ValueError, OverflowError):
        raise DataError(
            "The returns must be numbers. Pass one column of them, or read a file or a table with `read_series`."
        ) from None
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0].copy()
    if values.ndim != 1 or not values.size:
        raise DataError(
            f"The returns must be one non-empty column; got shape {values.shape}. Select one series."
        )
    index = getattr(returns, "index", None)
    missing = np.flatnonzero(~np.isfinite(values))
    if missing.size:
        where = index[missing[0]] if isinstance(index, pd.Index) else f"position {missing[0]}"
        raise DataError(
            f"{missing.size:,} of the returns are missing or infinite, the first at {where}. "
            "Remove them, for example with `returns.dropna()`."
        )
    return values


def fingerprint(values: Floats) -> str:
    """SHA-256 of the values as little-endian doubles."""
    return hashlib.sha256(np.ascontiguousarray(values, dtype="<f8").tobytes()).hexdigest()
