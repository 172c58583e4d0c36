"""The outlook and the risk of a `VolatilitySummary`, as the Volatility tab and the result of Fit both show them."""

from typing import TYPE_CHECKING

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.export.forecasts import headline_volatilities, risk_cells
from sv_core.phrases import percent

from .parts import table

if TYPE_CHECKING:
    from sv_core.forecasting.summary import VolatilitySummary


def outlook_tiles(summary: "VolatilitySummary") -> Component:
    """The volatility now, and the median over each span, with their bands."""
    return html.Dl([_tile(*figures) for figures in headline_volatilities(summary)], className="outlook")


def _tile(label: str, value: float, lower: float, upper: float) -> Component:
    band = html.Small(f"90% band: {percent(lower, 2)} to {percent(upper, 2)}", className="muted")
    return html.Div([html.Dt(label), html.Dd([html.Strong(f"{value:.1%}"), band])])


def risk_table(risk: pd.DataFrame, periods_per_year: float, label: str = "Risk") -> Component:
    head = ["Horizon", "Level", "Value at risk", "Expected shortfall"]
    return table(label, head, risk_cells(risk, periods_per_year))
