"""A user's series between browser and server.

The browser owns it, as a `source`: {"sample": name}, {"packed": ...}, or {"key": ...} for a packed series
that the server has cached, so that requests which follow the sliders stay small. With "closes_only" in it,
the series' highs, lows and realized variance are left out.
"""

import base64
import re
from contextlib import suppress
from functools import cache
from typing import Any, cast

import numpy as np
import pandas as pd
from flask_caching.backends.simplecache import SimpleCache

from sv_core.arrays import Floats, return_values
from sv_core.checks import iso_dates, number, one_of, shown
from sv_core.data.samples import SAMPLES, load_sample
from sv_core.data.series import SeriesData
from sv_core.errors import DataError

from .inputs import mapping
from .limits import MAX_RETURNS, PERIODS_PER_YEAR
from .own_series import own_series
from .store import LIFETIME, Store, StoreUnavailableError, content_key

cached_sample = cache(load_sample)

_MEASURES = ("high", "low", "realized_variance")


class SeriesMissingError(Exception):
    """The cache no longer holds a series, so the browser must send it again."""


class Series(SeriesData):
    """A `SeriesData` as the page holds it: the values, without the account of their reading."""

    @property
    def values(self) -> Floats:
        return self.returns.to_numpy()

    @property
    def dated(self) -> bool:
        return isinstance(self.returns.index, pd.DatetimeIndex)

    @property
    def measures(self) -> str:
        """What the filter uses beside the returns, in words; empty if nothing."""
        if self.realized_variance is not None and self.realized_variance.count():
            return "realized variance"
        return "highs and lows" if self.bars is not None and self.bars["high"].count() else ""


def pack_series(data: SeriesData) -> dict[str, Any]:
    """Like `pack`, with the highs, lows and realized variance that the series has."""
    columns = {"realized_variance": data.realized_variance} | ({} if data.bars is None else dict(data.bars))
    measures = {name: _encoded(values) for name, values in columns.items() if values is not None}
    return pack(data.returns, data.periods_per_year) | measures


def _encoded(values: pd.Series) -> str:
    return base64.b64encode(values.to_numpy("<f8").tobytes()).decode()


def _decoded(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text, validate=True), "<f8")


def pack(returns: pd.Series, periods_per_year: float) -> dict[str, Any]:
    """Base64 of little-endian doubles, and of days since 1970: exact, and half the size of JSON numbers."""
    _check_length(len(returns))
    days = None
    if isinstance(returns.index, pd.DatetimeIndex):
        days = base64.b64encode(
            returns.index.to_numpy().astype("datetime64[D]").astype("<i4").tobytes()
        ).decode()
    return {
        "returns": _encoded(returns),
        "days": days,
        "periods_per_year": _checked_frequency(periods_per_year),
    }


def unpack(packed: Any) -> Series:
    try:
        values = _decoded(packed["returns"])
        _check_length(len(values))
        index: pd.Index = pd.RangeIndex(1, len(values) + 1)
        if packed["days"] is not None:
            days = np.frombuffer(base64.b64decode(packed["days"], validate=True), "<i4").astype(
                "datetime64[D]"
            )
            if days.min() < np.datetime64("1000-01-01") or days.max() > np.datetime64("9000-01-01"):
                raise ValueError
            index = pd.DatetimeIndex(days)
        returns, periods_per_year = pd.Series(values, index), packed["periods_per_year"]
        measures = pd.DataFrame({name: _decoded(packed[name]) for name in _MEASURES if name in packed}, index)
        bars, realized = measures[["high", "low"]] if "high" in measures else None, measures.get(_MEASURES[2])
        if (measures.abs() > 1e6).any(axis=None):
            raise ValueError
    except DataError:
        raise
    except (KeyError, TypeError, ValueError):
        raise DataError("The series that this page holds is damaged. Upload the file again.") from None
    if np.abs(return_values(returns)).max() > 1e3:
        raise DataError("These log returns are impossibly large. Check the column and its kind.")
    return Series(returns, "", _checked_frequency(periods_per_year), bars=bars, realized_variance=realized)


def _check_length(count: int) -> None:
    if count > MAX_RETURNS:
        raise DataError(
            f"The page takes up to {MAX_RETURNS:,} returns, and this series has {count:,}. "
            "Shorten it, or use `svdash fit`."
        )


def _checked_frequency(periods_per_year: Any) -> float:
    return number("The periods per year", periods_per_year, *PERIODS_PER_YEAR)


def sample_data(name: Any) -> SeriesData:
    if name in [*SAMPLES]:
        return cached_sample(name)
    return own_series()[one_of("The sample", name, [*SAMPLES, *own_series()])]


def series_from(source: Any, span: Any) -> Series:
    """A built-in or packed series, cut to the span."""
    source = mapping("series", source)
    if "sample" in source:
        data = sample_data(source["sample"])
        whole = Series(
            data.returns, "", data.periods_per_year, bars=data.bars, realized_variance=data.realized_variance
        )
    else:
        whole = unpack(source.get("packed"))
    if not isinstance(span, list) or len(span) != 2:
        raise DataError("The page sent no usable date range. Reload it.")
    first, last = (
        _span_end(text, whole.dated, at_end) for text, at_end in zip(span, (False, True), strict=True)
    )
    part = whole.between(first, last)
    return cast(Series, part.closes_only() if source.get("closes_only") else part)


def _span_end(text: Any, dated: bool, at_end: bool) -> Any:
    """A year or a month counts whole. Without dates, the ends are the returns' numbers."""
    if text is None or not (text := iso_dates(str(text).strip())):
        return None
    if not dated:
        if re.fullmatch(r"[0-9]{1,9}", text):
            return int(text)
        raise DataError(
            f"This series has no dates, so the range takes row numbers such as 500; got {shown(text)}."
        )
    if re.fullmatch(r"[1-8][0-9]{3}(-[0-9]{2}){0,2}", text):
        with suppress(ValueError):
            unit = np.datetime64(text)
            return pd.Timestamp((unit + at_end).astype("datetime64[D]") - at_end)
    raise DataError(f"Write a date as 2008, 2008-09 or 2008-09-15; got {shown(text)}.")


class SeriesCache:
    """Keyed by a hash of the content, so only someone who has a series can name it."""

    def __init__(self, store: Store) -> None:
        self.store, self._recent = store, SimpleCache(threshold=16, default_timeout=LIFETIME)

    def reference(self, source: dict[str, Any]) -> dict[str, Any]:
        """A small stand-in for a source that `series_from` has accepted."""
        choice = {"closes_only": bool(source.get("closes_only"))}
        if "sample" in source:
            return {"sample": source["sample"], **choice}
        fields = ("returns", "days", "periods_per_year", *_MEASURES)
        packed = {field: source["packed"][field] for field in fields if field in source["packed"]}
        key = content_key(packed)
        self._recent.set(key, packed)
        with suppress(StoreUnavailableError):
            self.store.set(f"series:{key}", packed)
        return {"key": key, **choice}

    def series(self, selection: Any) -> Series:
        source = mapping("series", mapping("series", selection).get("source"))
        if "key" in source:
            key = str(source["key"])[:64]
            with suppress(StoreUnavailableError):
                source = source | {"packed": self._recent.get(key) or self.store.get(f"series:{key}")}
            if source.get("packed") is None:
                raise SeriesMissingError
        return series_from(source, selection.get("span"))
