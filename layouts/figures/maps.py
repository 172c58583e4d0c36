"""Heat maps: the correlation of the estimates, and the criterion over two parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sv_core.arrays import Floats
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from ..units import signed
from .style import FIT, MODEL, Figure, Trace, axis, dots, figure, plain, symbol


def correlation_figure(correlation: pd.DataFrame, held: list[str]) -> Figure:
    """A parameter that was held has no correlations, so its row and column stay empty."""
    names = list(correlation.index)
    values = correlation.to_numpy(copy=True)
    blank = np.isin(names, held)
    values[blank], values[:, blank] = np.nan, np.nan
    labels = [symbol(name) for name in names]
    heat = {
        "type": "heatmap",
        "x": labels,
        "y": labels,
        "z": [plain(row) for row in values],
        "text": [["" if np.isnan(v) else signed(round(v, 2) + 0.0, ".2f") for v in row] for row in values],
        "texttemplate": "%{text}",
        "hovertemplate": "%{y} with %{x}: %{text}<extra></extra>",
        "hoverongaps": False,
        "colorscale": [[0, "#a6420f"], [0.5, "#f6f4f1"], [1, "#1c5a9e"]],
        "zmin": -1,
        "zmax": 1,
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    bare = {"showgrid": False, "ticks": "", "fixedrange": True, "tickfont": {"size": 16}}
    x, y = axis("", side="top") | bare, axis("", autorange="reversed") | bare
    return figure([heat], x, y, showlegend=False, margin={"l": 40, "r": 4, "t": 30, "b": 4})


def criterion_figure(
    axes: Mapping[str, Floats], excess: Floats, sliders: Params, fits: Mapping[str, Params]
) -> Figure:
    (x_name, xs), (y_name, ys) = axes.items()
    height = np.log10(1 + np.maximum(excess, 0))
    ticks = [0, 10, 100, 1000, 10_000]
    contour = {
        "type": "contour",
        "x": plain(xs),
        "y": plain(ys),
        "z": [plain(row) for row in height],
        "customdata": [plain(row) for row in excess],
        "hovertemplate": f"{symbol(x_name)} %{{x:.3g}}, {symbol(y_name)} %{{y:.3g}}<br>"
        "%{customdata:,.0f} more mismatch than at the best fit<extra></extra>",
        "colorscale": "Cividis",
        "reversescale": True,
        "contours": {"start": 0.5, "end": 4, "size": 0.25},
        "line": {"width": 0.4},
        "colorbar": {
            "title": {"text": "Mismatch (0 = best fit)", "side": "right"},
            "tickvals": plain(np.log10(1.0 + np.array(ticks))),
            "ticktext": [f"{tick:,}" for tick in ticks],
            "thickness": 14,
        },
    }
    traces = [contour]
    marks = [(name, p, shape) for (name, p), shape in zip(fits.items(), ("diamond", "square"), strict=False)]
    traces += [mark(name, getattr(p, x_name), getattr(p, y_name), FIT, shape) for name, p, shape in marks]
    traces.append(sliders_mark(getattr(sliders, x_name), getattr(sliders, y_name)))
    x, y = (parameter_axis(name, values) for name, values in axes.items())
    return figure(traces, x, y)


def mark(name: str, x: float, y: float, colour: str, shape: str) -> Trace:
    dot = dots(name, [x], [y], colour, 14, shape)
    dot["marker"]["line"] = {"color": "white", "width": 2}
    return dot


def sliders_mark(x: float, y: float) -> Trace:
    return mark("Sliders", x, y, MODEL, "circle") | {"meta": "sliders"}


def parameter_axis(name: str, values: Floats) -> dict[str, Any]:
    quantity = QUANTITIES[name]
    unit = f" ({quantity.shown_unit})" if quantity.shown_unit else ""
    title = f"{symbol(name)}, {quantity.title.lower()}{unit}"
    return axis(title, quantity.log_from is not None, (values[0], values[-1]))
