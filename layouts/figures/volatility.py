"""The filtered volatility, its forecast and the residuals, each from the core's result of that name."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from sv_core.calendars import labels_ahead

from .hover import hover
from .style import DATA, FAST, FIT, NEUTRAL, SLOW, Figure, Trace, axis, band, dots, figure, line, time_axis

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics

_VALUE = "%{y:.1f}% a year"


def _level_axis() -> dict:
    return axis("Volatility a year", rangemode="tozero", ticksuffix="%")


def path_figure(filtered: pd.DataFrame, colour: str = FIT) -> Figure:
    """`filtered` comes from `filter_volatility` or `smooth_volatility`."""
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
    dates = labels_ahead(filtered.index, periods_per_year, len(forecast))
    return forecast_chart(filtered, fan_traces(forecast, dates, colour), len(forecast))


def forecast_chart(filtered: pd.DataFrame, fan: list[Trace], periods: int) -> Figure:
    past = 100 * filtered["volatility"].iloc[-periods // 2 :]
    if not isinstance(past.index, pd.DatetimeIndex) and past.index.dtype.kind not in "iu":
        past.index = pd.RangeIndex(len(filtered) - len(past) + 1, len(filtered) + 1)
    recent = line("Filtered", past.index, past, DATA, 1.8, showlegend=False, **hover(past.index, _VALUE))
    return figure([recent, *fan], time_axis(past.index) | {"nticks": 4}, _level_axis())


def fan_traces(forecast: pd.DataFrame, dates: pd.Index, colour: str) -> list[Trace]:
    """The two bands, and then the median and the expected volatility."""
    ahead = 100 * forecast
    traces = [
        *band("90%", dates, ahead["q05"], ahead["q95"], colour, 0.15),
        *band("50%", dates, ahead["q25"], ahead["q75"], colour, 0.3),
        line(
            "Median",
            dates,
            ahead["q50"],
            colour,
            3,
            customdata=np.column_stack([ahead["q05"], ahead["q95"]]).round(1).tolist(),
            **hover(dates, _VALUE + "<br>90% band: %{customdata[0]:.1f}% to %{customdata[1]:.1f}%"),
        ),
        line("Expected", dates, ahead["expected"], colour, 1.2, "dot", **hover(dates, _VALUE)),
    ]
    return [trace | {"meta": f"fan {place}"} for place, trace in enumerate(traces)]


def median_before(forecast: pd.DataFrame, dates: pd.Index) -> Trace:
    """Without a what-if."""
    return line(
        "Before", dates, 100 * forecast["q50"], NEUTRAL, 2, "dash", meta="before", **hover(dates, _VALUE)
    )


def fits_trace(x: pd.Index, volatilities: pd.Series) -> Trace:
    """The fit's line beside the sliders'."""
    return line("Fit", x, 100 * volatilities, FIT, 2, hovertemplate=_VALUE)


def news_traces(news: pd.Series, now: float, colour: str) -> list[Trace]:
    """The curve from `news_impact`, and the volatility before any news."""
    moves, told = 100 * news.index, f"After %{{x:.1f}}%: {_VALUE}<extra></extra>"
    return [
        line("After that return", moves, 100 * news, colour, 3, meta="news", hovertemplate=told),
        line("Now", moves[[0, -1]], [100 * now] * 2, NEUTRAL, 1.5, "dash", meta="now", hoverinfo="skip"),
    ]


def what_if_trace(move: float, volatility: float, colour: str) -> Trace:
    return dots("What if", [100 * move], [100 * volatility], colour, 13, meta="what-if")


def news_chart(traces: list[Trace], period: str) -> Figure:
    return figure(traces, axis(f"The next {period}'s log return", ticksuffix="%"), _level_axis())


def recovery_figure(truth: pd.Series, filtered: pd.DataFrame, smoothed: pd.DataFrame, colour: str) -> Figure:
    """A simulated path's true volatility, and what the filter and the smoother make of its returns."""
    x, told = truth.index, hover(truth.index, _VALUE)
    edges = band("90% band", x, 100 * smoothed["lower"], 100 * smoothed["upper"], colour)
    traces = [
        *(edge | {"showlegend": False} for edge in edges),  # four entries would wrap over the data
        line("True", x, 100 * truth, DATA, 2, **told),
        line("As known then", x, 100 * filtered["volatility"], colour, 1, "dot", **told),
        line("In hindsight", x, 100 * smoothed["volatility"], colour, 2.2, **told),
    ]
    return figure(traces, time_axis(x), _level_axis())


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
