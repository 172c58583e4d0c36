"""The outlook and the risk of a `VolatilitySummary`, as the Volatility tab and the result of Fit both show them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.export.forecasts import headline_volatilities, risk_cells
from sv_core.phrases import percent

from .parts import table

if TYPE_CHECKING:
    from sv_core.forecasting.summary import VolatilitySummary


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
