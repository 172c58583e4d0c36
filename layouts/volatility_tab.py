"""The Volatility tab: what the volatility was, what it will be, and the risk that follows."""

from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted
from sv_core.estimation.result import FitResult

from .figures import volatility
from .fit_card import fit_label
from .parts import card, chart, message, sentences, table

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics


def provenance(fit: FitResult | None) -> Component:
    """Whose parameters the figures below rest on."""
    advice = "For forecasts and risk, fit by likelihood: it is the method that aims at them."
    if fit is None:
        return message(f"These figures follow the sliders, and not a fit. {advice}", "empty")
    text = f"These figures follow the fit by {fit_label(fit)}. {fit.verdict}"
    if fit.options.method != "likelihood":
        text += f" {advice}"
    return message(text, "empty" if fit.trustworthy else "problem")


def content(
    filtered: pd.DataFrame,
    forecast: pd.DataFrame,
    risk: pd.DataFrame,
    checks: "Diagnostics",
    colour: str,
    period: str,
) -> list[Any]:
    rows = [
        [counted(row["horizon"], period), f"{row['level']:.0%}"]
        + [f"{row[measure]:.2%}" for measure in ("value_at_risk", "expected_shortfall")]
        for row in risk.to_dict("records")
    ]
    risk_card = card(
        "Risk after the last return",
        [
            table("Risk", ["Horizon", "Level", "Value at risk", "Expected shortfall"], rows),
            html.P(
                "Losses in log return. The 99% value at risk is exceeded once in a hundred times, and the "
                "expected shortfall is the mean loss then. These figures and the fan take the parameters as known.",
                className="caption",
            ),
            html.H3("Do the residuals look right?"),
            sentences(checks.reading),
        ],
    )
    path_caption = (
        "Each value uses the returns up to its own date, and none after. A long series is thinned to its peaks: "
        "narrow the dates to see every value."
    )
    return [
        chart("volatility", "Filtered volatility", volatility.path_figure(filtered, colour), path_caption),
        html.Div(
            [
                chart(
                    "forecast",
                    "Forecast",
                    volatility.forecast_figure(filtered, forecast, colour, period),
                    size="square",
                ),
                risk_card,
                chart("quantiles", "Residuals: QQ plot", volatility.quantile_figure(checks, colour)),
                chart(
                    "residual-acf",
                    "Residuals: clustering left over",
                    volatility.residual_acf_figure(checks, colour, period),
                ),
            ],
            className="pair",
        ),
    ]
