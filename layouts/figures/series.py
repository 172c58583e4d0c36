"""A series through time: prices, returns, and the factors of a simulated path."""

import math

import numpy as np
import pandas as pd

from .style import FAST, SLOW, Figure, Trace, axis, figure, line, time_axis


def price_trace(returns: pd.Series, colour: str) -> Trace:
    return line("Price", returns.index, _price(returns), colour, 1.5, meta="price")


def _price(returns: pd.Series) -> pd.Series:
    return 100 * np.exp(returns.cumsum().clip(-200, 200))


def price_figure(returns: pd.Series, colour: str) -> Figure:
    price = _price(returns)
    y = axis(
        "Price (start = 100)", log=True, nticks=5, dtick=_log_step(math.log10(price.max() / price.min()))
    )
    return figure([price_trace(returns, colour)], time_axis(returns.index), y, showlegend=False)


def _log_step(decades: float) -> str | int | None:
    """Left alone, Plotly would label every digit of one or two decades, which overprint on a short chart."""
    if decades < 0.7:
        return None  # evenly spaced values
    return "D2" if decades < 2.2 else math.ceil(decades / 5)


def returns_trace(returns: pd.Series, colour: str) -> Trace:
    return line("Return", returns.index, 100 * returns, colour, 0.8, meta="returns")


def returns_figure(returns: pd.Series, colour: str, largest: float | None = None) -> Figure:
    """`largest` fixes the axis, so that two charts can be compared."""
    span = (-105 * largest, 105 * largest) if largest else None
    trace = returns_trace(returns, colour)
    return figure([trace], time_axis(returns.index), axis("Log return (%)", span=span), showlegend=False)


def factors_figure(path: pd.DataFrame) -> Figure:
    traces = [
        line("Fast, Y", path.index, 100 * path["y"], FAST, 1),
        line("Slow, Z", path.index, 100 * path["z"], SLOW, 2),
    ]
    return figure(traces, time_axis(path.index), axis("Volatility (% a year)", rangemode="tozero"))
