"""The fit map: GMM's criterion over two parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sv_core.arrays import Floats
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from ..point_estimate import PointEstimate
from .style import FIT, MODEL, Figure, Trace, axis, dots, figure, plain, symbol


def criterion_figure(
    axes: Mapping[str, Floats], excess: Floats, sliders: Params, fit: PointEstimate | None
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
    if fit:
        traces.append(
            mark(fit.name, getattr(fit.params, x_name), getattr(fit.params, y_name), FIT, "diamond")
        )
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
