"""How a series was read, for people and for programs."""

from dataclasses import asdict, fields
from typing import Any

from .series import SeriesData

_VALUES = ("returns", "bars", "realized_variance")
KIND_NAMES = {
    "price": "Prices",
    "log_return": "Log returns",
    "simple_return": "Simple returns",
    "percent_return": "Returns in percent",
}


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


def facts(about: dict[str, Any]) -> dict[str, str]:
    """An account's facts under their headings, less those that do not apply."""
    dropped = "; ".join(f"{count:,} ({reason})" for reason, count in about["dropped"].items())
    found = {
        "Series": about["name"],
        "Sheet": about["sheet"],
        "Ticker": about["ticker"],
        "Column": about["column"],
        "Kind": KIND_NAMES[about["kind"]],
        "Dates": f"{about['first_date']} to {about['last_date']}" if about["first_date"] else "none",
        "Rows used": f"{about['rows_used']:,}",
        "Rows dropped": dropped or "none",
        "Periods a year": f"{about['periods_per_year']:g}",
    }
    return {heading: str(value) for heading, value in found.items() if value}


def account_text(data: SeriesData) -> str:
    lines = [f"{heading + ':':<16}{value}" for heading, value in facts(account(data)).items()]
    lines += [f"{'Returns:':<16}{len(data.returns):,}", *(f"- {note}" for note in data.notes)]
    # A name from a file must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
