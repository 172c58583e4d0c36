"""Windows of one series."""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import number
from ..errors import ParameterError
from .options import MIN_RETURNS

MAX_WINDOWS = 1000


def window_slices(
    count: int, periods_per_year: float, years: Any, step_years: Any = None, least: int = MIN_RETURNS
) -> list[slice]:
    """The windows of `count` returns, oldest first. The last ends with the series; without a step they abut."""
    years = number("The window's length in years", years, 0, 1e6)
    length = round(years * periods_per_year)
    step = length
    if step_years is not None:
        step = round(number("The step in years", step_years, 0, 1e6) * periods_per_year)
    if length < least:
        raise ParameterError(
            f"A window of {years:g} years holds {length:,} returns, and a fit needs {least}. Use windows "
            f"of at least {np.ceil(100 * least / periods_per_year) / 100:g} years."
        )
    if length > count:
        raise ParameterError(
            f"A window of {years:g} years holds {length:,} returns, and the series has only {count:,}. "
            "Use a shorter window or a longer series."
        )
    if step < 1 or (count - length) // step >= MAX_WINDOWS:
        raise ParameterError(f"That step gives more than {MAX_WINDOWS:,} windows. Use a longer one.")
    return [slice(end - length, end) for end in range(count, length - 1, -step)][::-1]


def window_name(labels: pd.Index, window: slice) -> str:
    first, last = labels[window][[0, -1]]
    if not isinstance(labels, pd.DatetimeIndex):
        return f"returns {window.start + 1:,} to {window.stop:,}"
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
