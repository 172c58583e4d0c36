"""One output across one parameter's range, and the elasticities as a heat map."""

import numpy as np
import pandas as pd

from sv_core.arrays import Floats

from ..scales import MAIN, Scale
from ..sensitivity_tab import elasticity_in_words, heat, label
from .maps import mark, parameter_axis, sliders_mark
from .style import FIT, MODEL, Figure, Trace, axis, faint, figure, line, plain, symbol

_WIDEST = 30
"""The ratio of the largest value to the smallest, beyond which an axis is logarithmic."""


def profile_grid(name: str, value: float, count: int) -> Floats:
    """The slider's range, widened to hold `value`."""
    scale = Scale(name)
    return scale.grid(count, min(scale.span[0], value), max(scale.span[1], value))


def profile_traces(grid: Floats, values: Floats, here: tuple[float, float]) -> list[Trace]:
    return [
        line("Model (sliders)", grid, values, MODEL, 3, meta="profile", showlegend=False),
        sliders_mark(*here),
    ]


def profile_figure(
    name: str,
    title: str,
    traces: list[Trace],
    fit: tuple[str, float, float] | None = None,
    interval: tuple[float, float] | None = None,
) -> Figure:
    """`fit` is its name and its place on the chart, and `interval` the ends of its 95% interval."""
    grid, values = (np.array(traces[0][key], dtype=float) for key in "xy")
    seen = values[np.isfinite(values)]
    is_wide = bool(seen.size and seen.min() > 0 and seen.max() > _WIDEST * seen.min())
    y = axis(title, True, dtick=1) if is_wide else axis(title, rangemode="tozero")
    shapes = []
    if interval:
        left, right = np.clip(interval, grid[0], grid[-1]).tolist()
        place = {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        named = {"name": "Its 95% interval", "showlegend": True}
        shapes.append(place | named | {"fillcolor": faint(FIT), "line": {"width": 0}})
    marks = [mark(*fit, FIT, "diamond")] if fit else []
    return figure([traces[0], *marks, traces[1]], parameter_axis(name, grid), y, shapes=shapes)


def elasticity_figure(table: pd.DataFrame, periods_per_year: float) -> Figure:
    values = table[list(MAIN)].to_numpy()
    cells = {
        "type": "heatmap",
        "x": [symbol(name) for name in MAIN],
        "y": [label(output, periods_per_year) for output in table.index],
        "z": [plain(row) for row in np.sign(values) * heat(values)],
        "text": [
            [elasticity_in_words(value) if np.isfinite(value) else "none" for value in row] for row in values
        ],
        "texttemplate": "%{text}",
        "hovertemplate": "%{y}: %{text}% for each percent of %{x}<extra></extra>",
        "colorscale": [[0, "#e8a06a"], [0.5, "#f6f4f1"], [1, "#84b2e2"]],
        "zmin": -1,
        "zmax": 1,
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    bare = {"showgrid": False, "ticks": "", "fixedrange": True}
    return figure(
        [cells], axis("", side="top") | bare, axis("", autorange="reversed") | bare, showlegend=False
    )
