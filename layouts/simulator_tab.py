"""The Simulator tab: a path from the sliders, next to the real series."""

from typing import Any

import pandas as pd
from dash import html

from .figures.series import factors_figure, price_figure, returns_figure
from .figures.style import DATA, MODEL
from .parts import box, button, chart, field


def controls() -> list[Any]:
    return [
        field("Length", box("simulate-days", placeholder="as the data")),
        field("Seed", box("simulate-seed", placeholder="0")),
        button("Another path", "anotherPath", id="another-path"),
        button("Use this path as the data", "adoptPath", id="adopt-path", className="primary"),
    ]


def content(path: pd.DataFrame, returns: pd.Series) -> list[Any]:
    both = (path["return"].to_numpy(), returns.to_numpy())
    # One crash must not flatten all the rest.
    largest = min(max(abs(values).max() for values in both), 10 * max(values.std() for values in both))
    cut = "Both axes stop at ten standard deviations at most."
    pairs = [
        chart(
            "simulated-returns",
            "Simulated returns",
            returns_figure(path["return"], MODEL, largest),
            size="medium",
        ),
        chart("real-returns", "The data's returns", returns_figure(returns, DATA, largest), cut, "medium"),
        chart(
            "simulated-price",
            "Simulated price, with the data's drift",
            price_figure(path["return"], MODEL),
            size="short",
        ),
        chart("real-price", "The data's price", price_figure(returns, DATA), size="short"),
    ]
    caption = "The volatility is their sum. A real series never shows its factors."
    return [
        html.Div(pairs, className="pair"),
        chart("factors", "The simulated factors", factors_figure(path), caption),
    ]
