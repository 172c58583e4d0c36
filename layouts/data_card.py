"""What was read, and the controls that change the reading."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.data.account import KIND_NAMES, facts
from sv_core.data.options import READING_OPTIONS
from sv_core.data.wording import counted

from ..service.series import Series
from .figures.series import price_figure, returns_figure
from .figures.style import DATA
from .parts import button, card, chart, choice, explanation, field, sentences

READING_CONTROLS = {
    name: (option.label, dict(option.controls[0].choices or {})) for name, option in READING_OPTIONS.items()
}
"""By argument of `read_series`. Each has a control with the id read-ARGUMENT."""
_ASKED_AS_SERIES: dict[str, Any] = {"data-question": "series"}


def data_card() -> Component:
    controls = [
        html.Div(
            [
                field(label, choice(f"read-{name}", {}), "wide"),
                explanation(label, READING_OPTIONS[name].help),
            ],
            id=f"read-{name}-field",
            className="row option",
            hidden=True,
        )
        for name, (label, _) in READING_CONTROLS.items()
    ]
    body = [
        html.Div(id="data-summary"),
        html.Div(controls, className="row"),
        html.Div(id="data-charts", className="pair", **_ASKED_AS_SERIES),
    ]
    return card("The data", body, id="data-card")


def span_in_words(returns: pd.Series) -> str:
    first, last = returns.index[[0, -1]]
    return (
        f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
        if isinstance(first, pd.Timestamp)
        else f"numbers {first:,} to {last:,}"
    )


def data_line(reading: dict[str, Any], returns: pd.Series, uploaded: bool) -> list[Any]:
    """The gist, for the first screen."""
    if not uploaded:
        return [f"{counted(len(returns), 'return')}, {span_in_words(returns)}"]
    count = len(reading["notes"])
    link = html.A(counted(count, "note") if count else "details", href="#data-card", **_TO_DATA)
    column = f"“{reading['column']}” ({KIND_NAMES[reading['kind']].lower()})"
    return [f"{counted(len(returns), 'return')} from {column}, {span_in_words(returns)} · ", link]


_TO_DATA: dict[str, Any] = {"data-action": "reveal", "data-value": "data-card"}


def data_summary(reading: dict[str, Any], series: Series) -> list[Any]:
    returns = series.returns
    shown = facts(reading) | {
        "In use": f"{counted(len(returns), 'return')}, {span_in_words(returns)}"
        + (f", with {series.measures}" if series.measures else ", closes only"),
        "Volatility": f"{series.values.std() * series.periods_per_year**0.5:.1%} a year",
    }
    items = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in shown.items()]
    summary = [html.Dl(items, className="facts"), sentences(map(str, reading["notes"]))]
    if series.dated and series.false_prints:
        summary.append(
            html.P(button("Fit without the false prints", "leaveOutPrints", id="leave-out-prints"))
        )
    return summary


def data_charts(returns: pd.Series) -> list[Component]:
    return [
        chart("price", "Price", price_figure(returns, DATA), size="short bare"),
        chart("returns", "Returns", returns_figure(returns, DATA), size="short bare"),
    ]
