"""The dates in a pandas index, in whatever form it holds them."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ..errors import DataError, warn
from .cells.dates import parse_dates

_DATE_OBJECTS = ("date", "datetime", "datetime64")
_LEAST_DATE_NUMBER = 100_001
"""Whole numbers from here up may spell a date, as 200810 or 20081031 do, or count seconds since 1970."""
_LONGEST_DATE = 64
_OTHER_ORDER = {"day_first": "month_first", "month_first": "day_first"}


def index_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """The index as dates, with NaT for a label that is not one. None if it holds no dates."""
    if isinstance(index, pd.MultiIndex):
        return _level_dates(index)
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(np.asarray(index))
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index
    holds = pd.api.types.infer_dtype(index, skipna=True)
    if holds in _DATE_OBJECTS or index.dtype.kind == "M":
        # Each keeps its own clock, since a list may mix the offsets of summer and winter.
        return pd.DatetimeIndex([pd.Timestamp(label).tz_localize(None) for label in index])
    if holds == "period":
        return index_dates(pd.PeriodIndex(index))
    if holds in ("string", "bytes") or (holds == "integer" and _may_spell_dates(index)):
        return _text_dates(index, worded=holds != "integer")
    return None


def _may_spell_dates(index: pd.Index) -> bool:
    """Row numbers, which may be as large, run on in steps of one."""
    if index.hasnans or len(index) < 2 or index.min() < _LEAST_DATE_NUMBER:
        return False
    return bool(np.abs(np.diff(index.to_numpy(np.int64))).max() > 1)


def _text_dates(index: pd.Index, worded: bool) -> pd.DatetimeIndex | None:
    texts = [label if isinstance(label, bytes) else str(label).strip().encode() for label in index]
    if all(text.isdigit() and int(text[:_LONGEST_DATE]) < _LEAST_DATE_NUMBER for text in texts):
        return None
    cells = np.array([text[:_LONGEST_DATE] for text in texts])
    dates = parse_dates(cells)
    if dates.valid.mean() < (0.5 if worded and not dates.numeric else 1):
        return None
    if dates.order in _OTHER_ORDER:
        with suppress(DataError):  # the other order does not fit, so there is no doubt
            if not np.array_equal(parse_dates(cells, _OTHER_ORDER[dates.order]).seconds, dates.seconds):
                warn(
                    f"The returns' dates could be day first or month first, and were read "
                    f"{dates.order.replace('_', ' ')}. To be sure, convert them with `pd.to_datetime`."
                )
    return pd.DatetimeIndex(pd.to_datetime(np.round(dates.seconds), unit="s"))


def _level_dates(index: pd.MultiIndex) -> pd.DatetimeIndex | None:
    """The finest level that holds dates."""
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    varying = [level for level in levels if level.nunique() > 1]
    dated = [(dates, level) for level in varying if (dates := index_dates(level)) is not None]
    if not dated:
        return None
    dates, chosen = max(dated, key=lambda pair: pair[0].nunique())
    for level in varying:
        if level is not chosen and dates.has_duplicates and level.inferred_type in ("string", "categorical"):
            raise DataError(
                f"These returns hold several series: their dates repeat for {level.nunique():,} values of "
                f"the index level {level.name!r}. Select one, for example with `returns.xs(name, level=...)`."
            )
    return dates
