"""The filtered volatility, its forecast and the residuals, each from the core's result of that name."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from sv_core.calendars import labels_ahead

from .hover import hover
from .style import DATA, FAST, FIT, SLOW, Figure, axis, band, dots, figure, line, time_axis

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics

_VALUE = "%{y:.1f}% a year"


def _level_axis() -> dict:
    return axis("Volatility a year", rangemode="tozero", ticksuffix="%")


def path_figure(filtered: pd.DataFrame, colour: str = FIT) -> Figure:
    """`filtered` comes from `filter_volatility`."""
    shown, told = 100 * filtered, hover(filtered.index, _VALUE)
    traces = [
        *band("90% band", shown.index, shown["lower"], shown["upper"], colour, 0.25),
        line("Fast, Y", shown.index, shown["y"], FAST, 1, **told),
        line("Slow, Z", shown.index, shown["z"], SLOW, 2, **told),
        line("Volatility, Y + Z", shown.index, shown["volatility"], colour, 1.3, **told),
    ]
    return figure(traces, time_axis(filtered.index), _level_axis(), uirevision=len(filtered))


def forecast_figure(
    filtered: pd.DataFrame, forecast: pd.DataFrame, periods_per_year: float, colour: str = FIT
) -> Figure:
    """The recent past from `filter_volatility`, then the fan from `forecast_volatility`, on dates if there are any."""
    past, ahead = 100 * filtered["volatility"].iloc[-len(forecast) // 2 :], 100 * forecast
    if not isinstance(past.index, pd.DatetimeIndex) and past.index.dtype.kind not in "iu":
        past.index = pd.RangeIndex(len(filtered) - len(past) + 1, len(filtered) + 1)
    dates = labels_ahead(filtered.index, periods_per_year, len(forecast))
    told = hover(dates, _VALUE)
    traces = [
        *band("90%", dates, ahead["q05"], ahead["q95"], colour, 0.15),
        *band("50%", dates, ahead["q25"], ahead["q75"], colour, 0.3),
        line("Filtered", past.index, past, DATA, 1.8, **told),
        line("Median", dates, ahead["q50"], colour, 2, "dot", **told),
        line(
            "Expected",
            dates,
            ahead["expected"],
            colour,
            3,
            customdata=ahead[["q05", "q95"]].round(1).to_numpy().tolist(),
            **hover(dates, _VALUE + "<br>90% band: %{customdata[0]:.1f}% to %{customdata[1]:.1f}%"),
        ),
    ]
    return figure(traces, time_axis(dates) | {"nticks": 4}, _level_axis())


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
