"""The data as they would be after some imagined returns."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..calendars import labels_ahead
from ..checks import number
from ..data.intake import Observations
from ..errors import ParameterError


def followed_by(data: Observations, after: Any, in_percent: bool) -> Observations:
    """With the log returns in `after` appended. They have no high, low or realized variance."""
    listed = [] if after is None else after if np.iterable(after) and not isinstance(after, str) else [after]
    moves = [_checked(move, in_percent) for move in listed]
    if not moves:
        return data
    unknown = np.full(len(moves), np.nan)
    measures: dict[str, Any] = {
        name: np.r_[column, unknown]
        for name in ("high", "low", "realized_variance")
        if (column := getattr(data, name)) is not None
    }
    dates = None
    if data.dates is not None and len(data) > 1:
        ahead = labels_ahead(data.dates, data.periods_per_year, len(moves))
        dates = pd.DatetimeIndex(data.dates.tz_localize(None).append(ahead))
    labels = pd.RangeIndex(len(data) + len(moves)) if dates is None else dates
    return replace(data, values=np.r_[data.values, moves], labels=labels, dates=dates, **measures)


def _checked(value: Any, in_percent: bool) -> float:
    move, limit = number("Each return in `after`", value), 100 if in_percent else 1
    if abs(move) >= limit:
        raise ParameterError(
            f"A what-if return of {move:g} is too large for the model to say anything about. Give log returns "
            f"between -{limit} and {limit}, such as {-0.05 * limit:g} for a fall of 5%."
        )
    return move
