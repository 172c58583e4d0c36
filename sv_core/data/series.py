"""A series of returns, with an account of how it was obtained."""

from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

import pandas as pd

from ..checks import shown
from ..errors import DataError
from .account import account_html
from .false_prints import find_false_prints
from .wording import counted

_VALUES = ("returns", "bars", "realized_variance")


@dataclass(frozen=True)
class Choices:
    """What else the same file offers: the values that `column`, `ticker` and `sheet` can take."""

    columns: tuple[str, ...] = ()
    tickers: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class SeriesData:
    """Log returns, with what else their source holds and an account of how it was read.

    Attributes:
        returns: Log returns in decimals, oldest first. The index holds the dates, or else counts from 0.
        name: What to call the series.
        periods_per_year: Returns in a year: 250 for trading days, 365, 52, 12 and so on.
        kind: What the source's column held, such as "price" or "percent_return".
        column, ticker, sheet: Where in the source the series stands.
        date_order: How dates such as 01/02/2024 were read, if the source has any.
        first_date, last_date: ISO dates of the first and last row used. The first price comes one row
            before the first return.
        rows_used: The number of rows behind the returns.
        dropped: The rows left out, counted by reason.
        notes: What was assumed, dropped or found suspicious, as sentences.
        choices: The source's other columns, tickers and sheets.
        newest_first: Whether the rows of a source without dates were taken to run newest first.
        bars: The columns `high` and `low` on the returns' index: the log of the period's high and low
            over the previous close, so that low ≤ return ≤ high. NaN marks an unusable bar. None if the
            source has no highs and lows.
        realized_variance: The variance of each period's log return, in decimals and not annualised, on
            the returns' index. NaN marks a missing one. None if the source has none.
        bar_columns: The source's columns for the high and the low.
        unusable_bars: The bars that are NaN, counted by reason.
        realized_column, realized_unit: The source's column for the realized variance, and what it held.

    >>> import sv_core as sv
    >>> data = sv.load_sample("nasdaq")
    >>> data.first_date, len(data.returns), data.periods_per_year
    ('1999-01-04', 5030, 250)
    """

    returns: pd.Series
    name: str
    periods_per_year: float = 250
    kind: str = "price"
    column: str | None = None
    ticker: str | None = None
    sheet: str | None = None
    date_order: str | None = None
    first_date: str | None = None
    last_date: str | None = None
    rows_used: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    choices: Choices = Choices()
    newest_first: bool = False
    bars: pd.DataFrame | None = None
    realized_variance: pd.Series | None = None
    bar_columns: tuple[str, ...] = ()
    unusable_bars: dict[str, int] = field(default_factory=dict)
    realized_column: str | None = None
    realized_unit: str | None = None

    @property
    def false_prints(self) -> list[tuple[Any, Any]]:
        """The first and last return of each likely false print: a jump, and the return that undoes it.

        The ends are ISO dates, or labels of the index in a series without dates.

        >>> import sv_core as sv
        >>> sv.load_sample("sp500").false_prints  # October 1987 was real
        []
        """
        index = self.returns.index
        label = self.place if isinstance(index, pd.DatetimeIndex) else index.tolist().__getitem__
        return [(label(first), label(last)) for first, last in find_false_prints(self.returns.to_numpy())]

    def between(self, first: Any = None, last: Any = None) -> "SeriesData":
        """The series from `first` to `last`, both included, with its bars and realized variance.

        Each end is a date, a year or a month such as "2008-09" (which counts whole), or None for the
        series' own end. Without dates, the ends are labels of the index. `notes` and the counts by
        reason go on describing the whole source. Raises DataError if no return lies between the ends.

        >>> import sv_core as sv
        >>> len(sv.load_sample("nasdaq").between("2008", "2008-06").returns)
        125
        """
        index = self.returns.index
        dated = isinstance(index, pd.DatetimeIndex)
        ends: list[Any] = [
            str(end) if dated and pd.api.types.is_integer(end) else end for end in (first, last)
        ]
        try:
            if not dated and pd.api.types.is_integer_dtype(index) and any(isinstance(e, str) for e in ends):
                raise TypeError
            rows = index.slice_indexer(ends[0], ends[1])
        except (TypeError, ValueError, KeyError, OverflowError):
            form = "dates such as '2008', '2008-09' or '2008-09-15'" if dated else "row numbers"
            raise DataError(
                f"The ends of this series' range must be {form}; got {shown(first)} and {shown(last)}."
            ) from None
        kept = range(len(index))[rows]
        if not kept:
            raise DataError(
                f"No returns lie in that range. The series runs from {self.place(0)} to {self.place(-1)}."
            )
        prices = int(self.kind == "price")
        opening = self.place(kept[0] - prices) if kept[0] >= prices else self.first_date
        return replace(
            self,
            returns=self.returns.iloc[rows],
            bars=None if self.bars is None else self.bars.iloc[rows],
            realized_variance=None if self.realized_variance is None else self.realized_variance.iloc[rows],
            first_date=opening if dated else None,
            last_date=self.place(kept[-1]) if dated else None,
            rows_used=len(kept) + prices,
        )

    def closes_only(self) -> "SeriesData":
        """The same returns, without highs, lows or realized variance.

        >>> import sv_core as sv
        >>> sv.load_sample("nasdaq").closes_only().bars is None
        True
        """
        return replace(
            self,
            bars=None,
            realized_variance=None,
            bar_columns=(),
            unusable_bars={},
            realized_column=None,
            realized_unit=None,
        )

    def __repr__(self) -> str:
        span = f", {self.place(0)} to {self.place(-1)}" if self.first_date and len(self.returns) else ""
        holds = {"highs and lows": self.bars, "realized variance": self.realized_variance}
        extras = " and ".join(name for name, values in holds.items() if values is not None)
        count = counted(len(self.returns), "return")
        return f"<SeriesData {self.name!r}: {count}{span}{extras and f', with {extras}'}>"

    def _repr_html_(self) -> str:
        return account_html(account(self))

    def place(self, position: int) -> str:
        """The ISO date of the return at a position, or its label in a series without dates."""
        label = self.returns.index[position]
        return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else str(label)


def title(data: SeriesData) -> str:
    """The name, with whatever tells this series from the others in its file."""
    offered = data.choices
    picks = ((data.sheet, offered.sheets), (data.ticker, offered.tickers), (data.column, offered.columns))
    chosen = [pick[:60] for pick, others in picks if pick and len(others) > 1]
    return f"{data.name} ({', '.join(chosen)})" if chosen else data.name


def account(data: SeriesData) -> dict[str, Any]:
    """All about a series but its values, as JSON."""
    about = {field.name: getattr(data, field.name) for field in fields(data) if field.name not in _VALUES}
    return about | {
        "title": title(data),
        "choices": asdict(data.choices),
        "bar_columns": list(data.bar_columns),
        "n_returns": len(data.returns),
        "n_bars": 0 if data.bars is None else int(data.bars["high"].count()),
        "n_realized": 0 if data.realized_variance is None else int(data.realized_variance.count()),
    }
