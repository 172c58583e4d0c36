"""The one way in for a user's returns. It refuses what is surely wrong, and warns of what is doubtful."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..arrays import Floats, return_values
from ..checks import number
from ..declarations import DateRanges
from ..errors import DataError, caught_doubts, warn
from ..model.params import DAYS_PER_YEAR, Params
from ..phrases import percent
from . import plausibility
from .cleaning.part_periods import part_periods
from .false_prints import false_print_notes, find_false_prints
from .frequency import infer_periods_per_year
from .index_dates import index_dates
from .series import SeriesData

_FREQUENCY_GAP = 1.7
"""Trading days and calendar days differ by less than this, and weeks and fortnights by more."""
_LEVEL_DOUBT, _UNIT_GAP = 6.0, 30.0
"""Ratios between the parameters' volatility and the returns'. Percent against decimals gives about 100."""
_FEWEST_FOR_LEVEL = 20


@dataclass(frozen=True, eq=False)
class Observations:
    """Log returns that have passed `observe`, oldest first, with whatever else was seen in each period."""

    values: Floats
    labels: pd.Index
    """The caller's own index, or positions."""
    periods_per_year: float
    dates: pd.DatetimeIndex | None = None
    high: Floats | None = None
    low: Floats | None = None
    """Logs of the period's high and low over the previous close; NaN on an unusable bar."""
    realized_variance: Floats | None = None
    name: str = ""
    doubts: tuple[str, ...] = ()
    """What `observe` warned of."""
    leave_out: tuple[tuple[str, str], ...] = ()
    """Ranges of days, both ends included, whose periods count as unobserved."""

    @classmethod
    def of(cls, values: Floats, periods_per_year: float = DAYS_PER_YEAR) -> Self:
        """Returns that need no check, such as simulated ones."""
        return cls(values, pd.RangeIndex(len(values)), periods_per_year)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def dt(self) -> float:
        return 1 / self.periods_per_year

    @cached_property
    def left_out(self) -> np.ndarray:
        """Whether each period is left out."""
        mask = np.zeros(len(self), dtype=bool)
        if self.leave_out and self.dates is not None:
            days = self.dates.tz_localize(None).to_numpy("M8[D]")
            for first, last in self.leave_out:
                mask |= (np.datetime64(first) <= days) & (days <= np.datetime64(last))
        return mask

    @property
    def gapped(self) -> Floats:
        """The returns, with NaN for those left out."""
        return np.where(self.left_out, np.nan, self.values)

    @property
    def kept(self) -> Floats:
        return self.values[~self.left_out]

    @property
    def volatility(self) -> float:
        """The annualised standard deviation of the returns that are kept."""
        return float(np.std(self.kept) / np.sqrt(self.dt))

    def rows(self, rows: slice | np.ndarray) -> Self:
        by_period = ("values", "labels", "dates", "high", "low", "realized_variance")
        return replace(
            self, **{name: whole[rows] for name in by_period if (whole := getattr(self, name)) is not None}
        )

    def joined(self) -> Self:
        """Without the periods that are left out, so that the gaps close."""
        return replace(self.rows(~self.left_out), leave_out=()) if self.leave_out else self

    def closes_only(self) -> Self:
        return replace(self, high=None, low=None, realized_variance=None)

    def place(self, position: int) -> str:
        """A return's date, or else its number, as a sentence names it."""
        if self.dates is None:
            return f"return number {position % len(self) + 1:,}"
        return f"{self.dates[position]:%Y-%m-%d}"


def observe(
    returns: Any, periods_per_year: float | None = None, *, undated: float = DAYS_PER_YEAR
) -> Observations:
    """Check log returns: an array, a list, a Series, one column of a DataFrame, or a `SeriesData`.

    Without `periods_per_year`, the frequency is a `SeriesData`'s own, or that of the dates, or else `undated`.
    Each doubt raises an `SVWarning`. What has been through here passes again in silence.
    """
    given = None if periods_per_year is None else number("periods_per_year", periods_per_year, 1, 1e6)
    if isinstance(returns, Observations):
        return replace(returns, periods_per_year=given or returns.periods_per_year)
    source = returns if isinstance(returns, SeriesData) else None
    returns = source.returns if source else returns
    values = return_values(returns)
    labelled = isinstance(returns, pd.Series | pd.DataFrame)
    labels = returns.index if labelled else pd.RangeIndex(len(values))
    dates = _ordered_dates(labels)
    plausibility.refuse_non_returns(values)
    own = source.periods_per_year if source else None
    if own is None and dates is not None and dates.nunique() > 1:
        own = infer_periods_per_year(dates)
    frequency = number("periods_per_year", given or own or undated, 1, 1e6)
    data = Observations(values, labels, frequency, dates, **(_measures(source) if source else {}))
    doubts = (*_calendar_doubts(data, own), *_value_doubts(data))
    for doubt in doubts:
        warn(doubt)
    return replace(data, doubts=doubts)


def observe_without(returns: Any, leave_out: Any, periods_per_year: float | None = None) -> Observations:
    """`observe`, with ranges of dates left out. What they hold raises no doubt."""
    if not (ranges := DateRanges().checked("leave_out", leave_out)):
        return observe(returns, periods_per_year)
    with caught_doubts():
        whole = observe(returns, periods_per_year)
    if whole.dates is None:
        raise DataError(
            "These returns have no dates, so none can be left out. Give them a date column or index."
        )
    for first, last in ranges:
        if not replace(whole, leave_out=((first, last),)).left_out.any():
            raise DataError(
                f"No return falls from {first} to {last}, so there is nothing to leave out. Choose trading days "
                f"between {whole.place(0)} and {whole.place(-1)}."
            )
    data = replace(whole, leave_out=ranges)
    if data.left_out.all():
        raise DataError("Those dates leave out every return. Choose a shorter range.")
    before = set(_value_doubts(whole))
    doubts = (*(doubt for doubt in whole.doubts if doubt not in before), *_value_doubts(data))
    for doubt in doubts:
        warn(doubt)
    return replace(data, doubts=doubts)


def check_level(p: Params, data: Observations) -> None:
    """Warn of parameters that are far from the returns' own volatility, as they are in other units."""
    size = plausibility.typical_size(data.values) / np.sqrt(data.dt)
    if np.count_nonzero(data.values) < _FEWEST_FOR_LEVEL:
        return
    level = p.y_inf + p.z_inf
    gap = max(level / size, size / level)
    if gap > _LEVEL_DOUBT:
        cause = (
            "One is almost surely in percent and the other in decimals, so this result is wrong."
            if gap > _UNIT_GAP
            else "They may belong to another series, frequency or unit."
        )
        warn(
            f"The parameters describe a volatility of about {percent(level)} a year, and these returns have "
            f"about {percent(size)}. {cause} Use the returns in the units that were fitted, or fit them again."
        )


def _ordered_dates(labels: pd.Index) -> pd.DatetimeIndex | None:
    dates = index_dates(labels)
    if dates is None:
        return None
    if dates.hasnans:
        position = int(np.argmax(dates.isna()))
        raise DataError(
            f"The returns' index holds dates, but {str(labels[position])[:40]!r} at position {position} is "
            "not one. Correct or drop that row."
        )
    if not dates.is_monotonic_increasing:
        convert = (
            "" if isinstance(labels, pd.DatetimeIndex) else "Make the index dates with `pd.to_datetime`. "
        )
        raise DataError(f"The returns must run oldest first. {convert}Sort them with `returns.sort_index()`.")
    return dates


def _measures(source: SeriesData) -> dict[str, Any]:
    columns = {"realized_variance": source.realized_variance}
    if source.bars is not None:
        columns |= {"high": source.bars["high"], "low": source.bars["low"]}
    index = source.returns.index
    return {"name": source.name} | {
        # `dataclasses.replace` can give a SeriesData fewer returns than bars.
        name: (column if column.index.equals(index) else column.reindex(index)).to_numpy(
            np.float64, copy=True
        )
        for name, column in columns.items()
        if column is not None
    }


def _value_doubts(data: Observations) -> Iterator[str]:
    kept = data.joined()
    yield from plausibility.doubts(kept.values, kept.periods_per_year, kept.place)
    # A false print does harm until both its leap and its way back are left out.
    prints = [span for span in find_false_prints(data.values) if not data.left_out[list(span)].all()]
    yield from false_print_notes(data.values, prints, data.place)
    if data.dates is not None and not data.left_out[-1]:
        days = data.dates.tz_localize(None).to_numpy("M8[D]").astype(np.float64)
        if part_periods(days, data.values, are_prices=False)[-1]:
            yield (
                f"The last return, of {data.place(-1)}, covers less than a whole period, and so understates "
                "the volatility now. Drop it, or add it to the one before."
            )


def _calendar_doubts(data: Observations, own: float | None) -> Iterator[str]:
    used = data.periods_per_year
    if own is not None and max(own / used, used / own) > _FREQUENCY_GAP:
        yield (
            f"periods_per_year is {used:g}, but the series has about {own:g} returns a year, so every annual "
            "figure may be wrong. Leave periods_per_year out to use the series' own."
        )
    if data.dates is not None and data.dates.has_duplicates:
        repeated = data.dates.duplicated()
        yield (
            f"{repeated.sum():,} of the dates are repeats, the first on {data.place(int(repeated.argmax()))}. "
            "Keep one series with one return a period, or give each return its time of day."
        )
