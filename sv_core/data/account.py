"""How a series was read, for people and for programs."""

from dataclasses import asdict, fields
from html import escape
from typing import Any

from .options import KIND_NAMES
from .series import SeriesData

_VALUES = ("returns", "bars", "realized_variance")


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
        "High and low": _bars_in_words(about),
        "Realized": _realized_in_words(about),
        "Periods a year": f"{about['periods_per_year']:g}",
    }
    return {heading: str(value) for heading, value in found.items() if value}


def _bars_in_words(about: dict[str, Any]) -> str:
    if not about.get("n_bars"):  # an account that an earlier release stored has no such count
        return ""
    source = " and ".join(about["bar_columns"]) or "From the intraday rows"
    return f"{source}; {about['n_bars']:,} of {about['n_returns']:,} usable"


def _realized_in_words(about: dict[str, Any]) -> str:
    if not about.get("n_realized"):
        return ""
    source = f"{about['realized_column']} ({about['realized_unit']})"
    return f"{source}; {about['n_realized']:,} of {about['n_returns']:,} present"


def account_html(data: SeriesData) -> str:
    """The account as a table for a notebook. `tex2jax_ignore` keeps a name's dollar signs from MathJax."""
    shown = facts(account(data)) | {"Returns": f"{len(data.returns):,}"}
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{name}</th><td {left}>{escape(value)}</td></tr>" for name, value in shown.items()
    )
    notes = "".join(f"<li>{escape(note)}</li>" for note in data.notes)
    return f'<div class="tex2jax_ignore mathjax_ignore"><table>{rows}</table>{notes and f"<ul>{notes}</ul>"}</div>'


def account_text(data: SeriesData) -> str:
    lines = [f"{heading + ':':<16}{value}" for heading, value in facts(account(data)).items()]
    lines += [f"{'Returns:':<16}{len(data.returns):,}", *(f"- {note}" for note in data.notes)]
    # A name from a file must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
