"""A series of returns, with an account of how it was obtained."""

from dataclasses import dataclass, field

import pandas as pd

KINDS = ("price", "log_return", "simple_return", "percent_return")
DATE_ORDERS = ("day_first", "month_first", "year_first")


@dataclass(frozen=True)
class Choices:
    """What else the same file offers."""

    columns: tuple[str, ...] = ()
    tickers: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class SeriesData:
    """Log returns, oldest first, indexed by date where the source has dates."""

    returns: pd.Series
    name: str
    periods_per_year: float = 250
    kind: str = "price"
    column: str | None = None
    ticker: str | None = None
    sheet: str | None = None
    date_order: str | None = None
    first_date: str | None = None
    """ISO date of the first row used. For prices it comes one row before the first return."""
    last_date: str | None = None
    rows_used: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    """Rows left out, counted by reason."""
    notes: list[str] = field(default_factory=list)
    """What was assumed, dropped or suspicious, as sentences."""
    choices: Choices = Choices()
    newest_first: bool = False
    """Whether the rows of a file without dates were taken to run newest first."""
