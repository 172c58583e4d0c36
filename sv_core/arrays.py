"""The array type of the core, and the one way in for a user's returns."""

import hashlib
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import DataError

Floats = NDArray[np.float64]


def return_values(returns: Any) -> Floats:
    """Returns as a contiguous array: one column, finite and oldest first."""
    try:
        values = np.array(returns, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise DataError(
            "The returns must be numbers. Pass `read_series(path).returns`, or an array."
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
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and not index.is_monotonic_increasing:
        raise DataError("The returns must run oldest first. Sort them with `returns.sort_index()`.")
    return values


def return_labels(returns: Any) -> pd.Index:
    """The index of a Series or DataFrame, and positions for anything else."""
    return returns.index if isinstance(returns, pd.Series | pd.DataFrame) else pd.RangeIndex(len(returns))


def fingerprint(values: Floats) -> str:
    """SHA-256 of the values as little-endian doubles."""
    return hashlib.sha256(np.ascontiguousarray(values, dtype="<f8").tobytes()).hexdigest()
