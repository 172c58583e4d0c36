"""What a user can settle about the reading of a file. Each option is declared here, and nowhere else."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ..declarations import Choice, Control, Kind, Number, Option, Switch, option, options_of

KIND_NAMES = {
    "price": "Prices",
    "log_return": "Log returns",
    "simple_return": "Simple returns",
    "percent_return": "Returns in percent",
    "percent_log_return": "Log returns in percent",
}
DATE_ORDER_NAMES = {"day_first": "Day first", "month_first": "Month first", "year_first": "Year first"}
DATE_ORDERS = tuple(DATE_ORDER_NAMES)
FREQUENCY_NAMES = {
    "250": "Five-day week",
    "313": "Six-day week",
    "365": "Seven-day week",
    "52": "Weekly",
    "12": "Monthly",
    "4": "Quarterly",
}


class _Offered(Kind):
    """A name out of the file, whose `choices` fill the control. A code may be given as a number."""

    def checked(self, name: str, value: Any) -> str:
        return str(value)

    def controls(self, option: Option) -> list[Control]:
        return [Control(option.name, option.label, "select", choices={})]


class _RowOrder(Switch):
    """A form needs three states: either order, or left to the reader."""

    def controls(self, option: Option) -> list[Control]:
        choices = {"false": "Oldest first", "true": "Newest first"}
        return [Control(option.name, option.label, "select", choices=choices)]

    def from_form(self, option: Option, form: Mapping[str, Any]) -> Any:
        return None if form.get(option.name) is None else form[option.name] in ("true", True)


class _Frequency(Number):
    def controls(self, option: Option) -> list[Control]:
        return [Control(option.name, option.label, "select", choices=FREQUENCY_NAMES)]


@dataclass(frozen=True)
class ReadingOptions:
    """The options of `read_series`, checked. None leaves one to the reader."""

    sheet: str | None = option(
        None,
        _Offered(),
        "Sheet",
        "The sheet to read. The files of an archive, and the separate tables of one file, count as sheets.",
    )
    ticker: str | None = option(
        None,
        _Offered(),
        "Ticker",
        "The series to read, in a file that stacks several or names them in a header row.",
    )
    column: str | None = option(None, _Offered(), "Column", "The column of prices or returns.")
    kind: str | None = option(
        None, Choice(KIND_NAMES), "Kind", f"What the column holds: {', '.join(KIND_NAMES)}."
    )
    date_order: str | None = option(
        None,
        Choice(DATE_ORDER_NAMES),
        "Date order",
        f"How to read dates such as 01/02/03: {', '.join(DATE_ORDER_NAMES)}.",
    )
    newest_first: bool | None = option(
        None, _RowOrder(), "Row order", "The rows of a file without dates run newest first."
    )
    periods_per_year: float | None = option(
        None,
        _Frequency(0.01, 1e6),
        "Frequency",
        "How many returns make a year: 250 for trading days, 52 for weeks.",
    )

    def __post_init__(self) -> None:
        for name, declared in READING_OPTIONS.items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))

    @classmethod
    def from_form(cls, form: Mapping[str, Any]) -> Self:
        """The options that a form's controls hold, by their fields."""
        return cls(**{name: declared.from_form(form) for name, declared in READING_OPTIONS.items()})


READING_OPTIONS = options_of(ReadingOptions)
