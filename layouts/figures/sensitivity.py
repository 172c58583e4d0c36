"""One output across one parameter's range, and the elasticities as a heat map."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..scales import Scale
from ..sensitivity_tab import elasticity_in_words, heat, label, scale_of
from .maps import mark, parameter_axis, sliders_mark
from .style import FIT, MODEL, Figure, Trace, axis, faint, figure, line, plain, symbol

if TYPE_CHECKING:
    from sv_core.exploration.outputs import Stationary

_EXACT_POINTS, _SIMULATED_POINTS = 32, 14
"""With the point itself and the base of the ratios, 14 fill two passes of the filter."""
_WIDEST = 30
"""The ratio of the largest value to the smallest, beyond which an axis is logarithmic."""


def profile_traces(
    p: Any, data: Any, outputs: "Stationary", output: str, name: str, value: float
) -> list[Trace]:
    """The output across the slider's range, and the point at `p`, a fit or `Params`, where it is `value`."""
    from sv_core.exploration.elasticities import forecast_profile, params_of, stationary_profile

    here, scale, is_exact = getattr(params_of(p), name), Scale(name), output in outputs.names
    ends = min(scale.span[0], here), max(scale.span[1], here)
    grid = np.union1d(scale.grid(_EXACT_POINTS if is_exact else _SIMULATED_POINTS, *ends), here)
    if is_exact:
        values = stationary_profile(params_of(p), outputs, output, name, grid)
    else:
        values = value * forecast_profile(p, data, output, name, grid)
    drawn = line(
        "Model (sliders)", grid, values * scale_of(output), MODEL, 3, meta="profile", showlegend=False
    )
    return [drawn, sliders_mark(here, value * scale_of(output))]


def profile_figure(
    name: str,
    output: str,
    periods_per_year: float,
    traces: list[Trace],
    fit: tuple[str, float, float] | None = None,
    interval: tuple[float, float] | None = None,
) -> Figure:
    """`fit` is its name and its place on the chart, and `interval` the ends of its 95% interval."""
    grid, values = (np.array(traces[0][key], dtype=float) for key in "xy")
    title = label(output, periods_per_year) + " (%)" * (scale_of(output) > 1)
    seen = values[np.isfinite(values)]
    is_wide = bool(seen.size and seen.min() > 0 and seen.max() > _WIDEST * seen.min())
    y = axis(title, True, dtick=1) if is_wide else axis(title, rangemode="tozero")
    shapes = []
    if interval:
        left, right = np.clip(interval, grid[0], grid[-1]).tolist()
        place = {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        named = {"name": "95% interval", "showlegend": True}
        shapes.append(place | named | {"fillcolor": faint(FIT), "line": {"width": 0}})
    marks = [mark(*fit, FIT, "diamond")] if fit else []
    x = parameter_axis(name, grid) | ({"dtick": 1} if Scale(name).origin == 0 else {})
    return figure([traces[0], *marks, traces[1]], x, y, shapes=shapes)


def elasticity_figure(table: pd.DataFrame, periods_per_year: float) -> Figure:
    names = table.columns.drop("value")
    values = table[names].to_numpy()
    cells = {
        "type": "heatmap",
        "x": [symbol(name) for name in names],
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
