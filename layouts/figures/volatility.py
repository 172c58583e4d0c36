"""The filtered volatility, its forecast, the residuals, and the running score against other models."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .style import (
    DATA,
    FAST,
    NEUTRAL,
    SLOW,
    Figure,
    axis,
    band,
    dots,
    extremes,
    figure,
    line,
    time_axis,
)

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics

_LEVEL = "Volatility (% a year)"
_RIVAL_STYLES = (
    (FAST, "solid"),
    (NEUTRAL, "dot"),
    ("#8a72d8", "solid"),
    ("#c8553d", "dash"),
    ("#7d9320", "dashdot"),
)
"""The one-factor model is the fast factor alone. The others take colours that mean nothing elsewhere."""


def path_figure(filtered: pd.DataFrame, colour: str) -> Figure:
    shown = 100 * filtered.iloc[extremes(filtered["volatility"])]
    traces = [
        *band("90% band", shown.index, shown["lower"], shown["upper"], colour, 0.25),
        line("Volatility, Y + Z", shown.index, shown["volatility"], colour, 1.3),
        line("Fast, Y", shown.index, shown["y"], FAST, 1),
        line("Slow, Z", shown.index, shown["z"], SLOW, 2),
    ]
    return figure(
        traces, time_axis(filtered.index), axis(_LEVEL, rangemode="tozero"), uirevision=len(filtered)
    )


def forecast_figure(filtered: pd.DataFrame, forecast: pd.DataFrame, colour: str, period: str) -> Figure:
    past, ahead = 100 * filtered["volatility"].iloc[-100:], 100 * forecast
    traces = [
        *band("90%", ahead.index, ahead["q05"], ahead["q95"], colour, 0.15),
        *band("50%", ahead.index, ahead["q25"], ahead["q75"], colour, 0.3),
        line("Filtered", np.arange(1 - len(past), 1), past, DATA, 1.8),
        line("Median", ahead.index, ahead["q50"], colour, 2, "dot"),
        line("Expected", ahead.index, ahead["expected"], colour, 3),
    ]
    return figure(
        traces, axis(f"{period.capitalize()}s after the last return"), axis(_LEVEL, rangemode="tozero")
    )


def quantile_figure(diagnostics: "Diagnostics", colour: str) -> Figure:
    ends = diagnostics.normal_quantiles[[0, -1]]
    traces = [
        dots("Residuals", diagnostics.normal_quantiles, diagnostics.sample_quantiles),
        line("If the model is right", ends, ends, colour, 2),
    ]
    return figure(traces, axis("Gaussian quantile"), axis("Residual quantile"))


def residual_acf_figure(diagnostics: "Diagnostics", colour: str, period: str) -> Figure:
    edge = np.full(len(diagnostics.lags), diagnostics.acf_band)
    traces = [
        *band("95% if the model is right", diagnostics.lags, -edge, edge, colour),
        dots("Squared residuals", diagnostics.lags, diagnostics.squared_acf, size=6),
    ]
    return figure(traces, axis(f"Lag ({period}s)"), axis("Correlation"))


def lead_figure(running: dict[str, Any]) -> Figure:
    traces = []
    for (name, lead), (colour, dash) in zip(running["leads"].items(), _RIVAL_STYLES, strict=False):
        values = np.array(lead, dtype=np.float64)
        kept = extremes(values)
        places = [str(running["index"][at])[:10] for at in kept]
        traces.append(line(name, places, values[kept], colour, 2, dash))
    return figure(traces, axis("", autotypenumbers="convert types"), axis("Lead in log score"))
