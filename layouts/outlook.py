"""The outlook and the risk of a `VolatilitySummary`: in full for the Forecast room, and in a line for the other."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.export.forecasts import headline_volatilities, risk_cells
from sv_core.phrases import percent

from .parts import button, table, term

if TYPE_CHECKING:
    from sv_core.forecasting.summary import VolatilitySummary

_RISK = "The next {0}'s loss, in log return, that is exceeded with a chance of {1}."


def forecast_line(summary: "VolatilitySummary | None") -> list[Any]:
    """Without a summary, the fit for the forecasts is not to be relied on."""
    way_in = button("Open the forecast →", "view", "volatility", id="to-forecast", className="quiet")
    if summary is None:
        return ["The forecast for this series is not reliable.", way_in]
    risk = summary.risk.sort_values(["horizon", "level"], ascending=[True, False]).iloc[0]
    period = period_name(summary.periods_per_year)
    day = f"after {summary.as_of:%Y-%m-%d}" if summary.as_of else "now"
    name = term(f"{percent(risk['level'])} value at risk", _RISK.format(period, percent(1 - risk["level"])))
    words = [
        f"Forecast, by a separate Bayesian fit: volatility {day} is ",
        html.B(f"{summary.now.value:.1%}"),
        f" a year, and the next {period}'s ",
        name,
        " ",
        html.B(f"{risk['value_at_risk']:.2%}".replace("-", "−")),
        ", but the series may just have had a break." if summary.recent_break else ".",
    ]
    return [html.Span(words), way_in]


def outlook_tiles(
    summary: "VolatilitySummary", beside: Mapping[str, "VolatilitySummary"] | None = None
) -> Component:
    """The volatility now, and the median over each span, with their bands. `beside` holds others, by label."""
    others = {label: headline_volatilities(other) for label, other in (beside or {}).items()}
    tiles = []
    for at, (name, value, lower, upper) in enumerate(headline_volatilities(summary)):
        compared = _beside({label: f"{rows[at][1]:.1%}" for label, rows in others.items()})
        band = html.Small(f"90% band: {percent(lower, 2)} to {percent(upper, 2)}", className="muted")
        title = "Just after" if at == 0 and "before" in others else name
        tiles.append(html.Div([html.Dt(title), html.Dd([html.Strong(f"{value:.1%}"), *compared, band])]))
    return html.Dl(tiles, className="outlook")


def risk_table(
    risk: pd.DataFrame,
    periods_per_year: float,
    label: str = "Risk",
    beside: Mapping[str, pd.DataFrame] | None = None,
) -> Component:
    others = {name: risk_cells(other, periods_per_year) for name, other in (beside or {}).items()}
    rows = [
        row[:2] + [[row[i], *_beside({name: cells[at][i] for name, cells in others.items()})] for i in (2, 3)]
        for at, row in enumerate(risk_cells(risk, periods_per_year))
    ]
    return table(label, ["Horizon", "Level", "Value at risk", "Expected shortfall"], rows)


def _beside(figures: Mapping[str, str]) -> list[Component]:
    return [html.Span(f" {label} {figure}", className=f"beside {label}") for label, figure in figures.items()]
