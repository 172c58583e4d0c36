"""One look for every chart. The colours suit both themes and colour-blind readers; CSS themes the rest."""

import math
import re
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sv_core.model.quantities import QUANTITIES

Figure = dict[str, Any]
Trace = dict[str, Any]

DATA, MODEL, FIT, FAST, SLOW = "#808b98", "#2b7fd4", "#cc5f9f", "#dd9200", "#00a07a"
NEUTRAL = "#8d7f6e"

MARGIN = {"l": 60, "r": 14, "t": 30, "b": 46}

STRETCHES = 1500
_LONG = 2 * STRETCHES + 2


def faint(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def sliders_width(beside_fit: bool) -> float:
    """A fit's line is the boldest."""
    return 1.75 if beside_fit else 3


def symbol(name: str) -> str:
    quantity = QUANTITIES[name]
    return f"{quantity.letter}<sub>{quantity.subscript}</sub>" if quantity.subscript else quantity.letter


def marked_up(text: Any) -> str:
    """As Plotly's markup, in which only the subscripts are not plain text."""
    return re.sub(r"_(XY|XZ|Y|Z)", r"<sub>\1</sub>", escape(str(text), quote=False))


def plain(values: ArrayLike | pd.Index) -> list[Any]:
    """Short JSON: dates as text, six significant digits, and a gap where a value is not finite."""
    if isinstance(values, pd.DatetimeIndex):
        return np.datetime_as_string(values.to_numpy(), "D").tolist()
    array = np.asarray(values)
    if array.dtype.kind != "f" or array.ndim > 1:
        return array.tolist()
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(5 - np.floor(np.log10(np.abs(array, dtype=float))), 0, 300)
        short = np.rint(array * scale) / scale
    return np.where(np.isfinite(short), short.astype(object), np.array(None)).tolist()


def _scatter(name: str, x: Any, y: Any, mode: str) -> Trace:
    """A long trace stays whole, in arrays, until `thinning.thin_charts` knows which part of it is in view."""
    points = {"x": pd.Index(x), "y": np.asarray(y)} if len(y) > _LONG else {"x": plain(x), "y": plain(y)}
    return {"type": "scatter", "mode": mode, "name": name, **points}


def line(
    name: str, x: Any, y: Any, colour: str, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return _scatter(name, x, y, "lines") | {"line": style} | more


def dots(
    name: str, x: Any, y: Any, colour: str = DATA, size: float = 5, shape: str = "circle", **more: Any
) -> Trace:
    style = {"color": colour, "size": size, "symbol": shape}
    return _scatter(name, x, y, "markers") | {"marker": style} | more


def band(name: str, x: Any, lower: Any, upper: Any, colour: str, opacity: float = 0.18) -> list[Trace]:
    shared: dict[str, Any] = {"hoverinfo": "skip", "legendgroup": name}
    return [
        line(name, x, lower, colour, 0, showlegend=False, **shared),
        line(name, x, upper, colour, 0, fill="tonexty", fillcolor=faint(colour, opacity), **shared),
    ]


def axis(
    title: str, log: bool = False, span: tuple[float, float] | None = None, **more: Any
) -> dict[str, Any]:
    style: dict[str, Any] = {
        "title": {"text": title, "standoff": 8, "font": {"size": 15}},
        "gridcolor": "#e6e9ee",
        "zerolinecolor": "#aab2bd",
        "automargin": True,
    }
    if log:
        style |= {"type": "log", "tickformat": ",~g", "dtick": "D2", "minorloglabels": "complete"}
    if span:
        style["range"] = [math.log10(end) for end in span] if log else list(span)
    return style | more


def time_axis(index: pd.Index) -> dict[str, Any]:
    return axis("" if isinstance(index, pd.DatetimeIndex) else "Return number", nticks=6)


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **more: Any) -> Figure:
    layout = {
        "xaxis": x,
        "yaxis": y,
        "font": {
            "family": "system-ui, 'Segoe UI', Roboto, 'Noto Sans', sans-serif",
            "size": 14,
            "color": "#1c2530",
        },
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": MARGIN,
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": 13},
            "traceorder": "normal",
        },
        "hovermode": "closest",
    }
    return {"data": traces, "layout": layout | more}


def extremes(values: ArrayLike, stretches: int = STRETCHES) -> np.ndarray:
    """Positions that draw a long series with few points and lose none of its peaks."""
    array = np.asarray(values)
    if len(array) <= _LONG:
        return np.arange(len(array))
    width = -(-len(array) // stretches)
    blocks = np.pad(array, (0, -len(array) % width), "edge").reshape(-1, width)
    starts = width * np.arange(len(blocks))
    return np.unique(
        [0, len(array) - 1, *(starts + blocks.argmin(axis=1)), *(starts + blocks.argmax(axis=1))]
    )
