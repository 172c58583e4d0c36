"""The `account` of a series in words, as a table and as text."""

from html import escape
from typing import Any

from .options import KIND_NAMES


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


def account_html(about: dict[str, Any]) -> str:
    """The account as a table for a notebook. `tex2jax_ignore` keeps a name's dollar signs from MathJax."""
    shown = facts(about) | {"Returns": f"{about['n_returns']:,}"}
    left = 'style="text-align: left"'
    rows = "".join(
        f"<tr><th {left}>{name}</th><td {left}>{escape(value)}</td></tr>" for name, value in shown.items()
    )
    notes = "".join(f"<li>{escape(note)}</li>" for note in about["notes"])
    return f'<div class="tex2jax_ignore mathjax_ignore"><table>{rows}</table>{notes and f"<ul>{notes}</ul>"}</div>'


def account_text(about: dict[str, Any]) -> str:
    lines = [f"{heading + ':':<16}{value}" for heading, value in facts(about).items()]
    lines += [f"{'Returns:':<16}{about['n_returns']:,}", *(f"- {note}" for note in about["notes"])]
    # A name from a file must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
