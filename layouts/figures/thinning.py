"""Long series in few points. A chart gets every peak of the whole series, and every value of the part in view."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import dcc
from dash.development.base_component import Component

from .style import STRETCHES, Figure, Trace, extremes, plain

_BY_POINT = ("x", "y", "customdata", "text", "hovertext")


def thin_charts(shown: Any, zoom: Any = None, stretches: int = STRETCHES) -> Any:
    """`shown`, with the long traces of its graphs thinned in place.

    `zoom` is from assets/viewport/zoom.js: by graph id, the ranges of the axes on which the user has zoomed in.
    """
    for graph in _graphs(shown):
        ranges = zoom.get(graph.id) if isinstance(zoom, Mapping) else None
        graph.figure = _thinned(graph.figure, ranges if isinstance(ranges, Mapping) else {}, stretches)
    return shown


def _graphs(node: Any) -> Iterator[Any]:
    if isinstance(node, dcc.Graph):
        yield node
    elif isinstance(node, Component):
        yield from _graphs(getattr(node, "children", None))
    elif isinstance(node, list | tuple):
        for child in node:
            yield from _graphs(child)


def _is_long(trace: Trace) -> bool:
    return isinstance(trace.get("x"), pd.Index)


def _thinned(figure: Figure, ranges: Mapping[str, Any], stretches: int) -> Figure:
    if not any(map(_is_long, figure["data"])):
        return figure
    layout = figure["layout"] | {"meta": "thinned"}
    for name in ("xaxis", "yaxis"):
        if isinstance(ends := ranges.get(name), list) and len(ends) == 2:
            layout[name] = layout[name] | {"range": ends, "autorange": False}
    window = layout["xaxis"].get("range")
    return {"data": [thinned_trace(t, window, stretches) for t in figure["data"]], "layout": layout}


def thinned_trace(trace: Trace, window: Any = None, stretches: int = STRETCHES) -> Trace:
    if not _is_long(trace):
        return trace
    x, y = trace["x"], np.nan_to_num(np.asarray(trace["y"], dtype=np.float64))
    kept = extremes(y, stretches)
    if len(in_view := _in_view(x, window)):
        kept = np.union1d(kept, in_view[extremes(y[in_view], stretches)])
    return trace | {
        key: plain(values[kept] if isinstance(values, pd.Index) else np.asarray(values)[kept])
        for key in _BY_POINT
        if np.shape(values := trace.get(key, ()))[:1] == (len(x),)
    }


def _in_view(x: pd.Index, window: Any) -> np.ndarray:
    """With one more on each side, so that the line runs on to the edges."""
    try:
        ends = [pd.Timestamp(end) if isinstance(x, pd.DatetimeIndex) else float(end) for end in window]
        first, last = int((x < min(ends)).sum()), int((x <= max(ends)).sum())
    except (TypeError, ValueError, OverflowError):
        return np.arange(0)
    return np.arange(max(first - 1, 0), min(last + 1, len(x)))
