"""One quantity's 95% intervals, across several series or through the windows of one."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from sv_core.model.quantities import QUANTITIES

from ..many_measures import Measure
from .style import FIT, MARGIN, Figure, Trace, axis, band, dots, faint, figure, line, symbol

MOST_NAMED = 30
"""More series than this leave no room for their names."""
_LONGEST_NAME = 16


def _points(measure: Measure, table: pd.DataFrame, place: Any, across: bool, size: float) -> list[Trace]:
    """Hollow where the estimate is not to be relied on. Each carries its row's number, for a click."""
    values, vague = measure.values(table), measure.vague(table).to_numpy()
    words = [
        f"{escape(str(name), quote=False)}<br>{estimate} ({interval})"
        for name, (estimate, interval) in zip(table.index, measure.words(table), strict=True)
    ]
    traces = []
    for name, shape, kept in (("Estimate", "circle", ~vague), ("Doubtful", "circle-open", vague)):
        ends = values["estimate"].to_numpy()[kept], place[kept]
        x, y = ends if across else ends[::-1]
        hover = {"hovertext": np.array(words)[kept].tolist(), "hoverinfo": "text"}
        traces.append(dots(name, x, y, FIT, size, shape, customdata=table["row"][kept].tolist(), **hover))
    return traces


def _ends(measure: Measure, table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    """The intervals, with the axis. An interval without an end runs off it."""
    values = measure.values(table).to_numpy()
    usable = np.isfinite(values) & (values > 0 if measure.log else True)
    title = symbol(measure.name) if measure.name in QUANTITIES else measure.symbol
    title += f" ({measure.unit})" if measure.unit else ""
    scaled = np.log10(values[usable]) if measure.log else values[usable]
    low, high = (scaled.min(), scaled.max()) if len(scaled) else (0.0, 1.0)
    room = 0.07 * (high - low) or 0.1
    span = np.array([low - room, high + room])
    first, last = 10**span if measure.log else span
    style = axis(title, measure.log, (first, last))
    if measure.log and not 0.6 < high - low < 1.7:
        style |= {"dtick": 1} if high - low > 1 else {"dtick": None, "nticks": 5}
    lower = np.where(usable[:, 1], values[:, 1], first)
    return lower, np.where(usable[:, 2], values[:, 2], last), style


def across_series(measure: Measure, table: pd.DataFrame) -> Figure:
    """A series to a line, from the top down. A crowd is ranked by the estimate instead, and has no names."""
    named = len(table) <= MOST_NAMED
    table = table if named else table.sort_values(measure.name)
    place = np.arange(len(table))
    lower, upper, x = _ends(measure, table)
    gaps = np.full(len(table), np.nan)
    bars = line(
        "95% interval",
        np.column_stack([lower, upper, gaps]).ravel(),
        np.column_stack([place, place, gaps]).ravel(),
        faint(FIT, 0.6),
        3 if named else 1,
        hoverinfo="skip",
    )
    names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in table.index]
    y = axis("", span=(len(table) - 0.4, -0.6), zeroline=False, tickfont={"size": 12})
    y |= {"tickvals": place.tolist(), "ticktext": [f"{escape(name, quote=False)} " for name in names]}
    y = y if named else axis("Series, ranked", span=(len(table), -1), zeroline=False, showticklabels=False)
    traces = [bars, *_points(measure, table, place, True, 9 if named else 4)]
    return figure(traces, x | {"tickangle": 0}, y, showlegend=False, margin=MARGIN | {"l": 20, "t": 6})


def window_ends(table: pd.DataFrame) -> tuple[Any, Any]:
    """The windows' first and last dates, or else return numbers, from their names."""
    first, last = zip(
        *(name.removeprefix("returns ").replace(",", "").split(" to ") for name in table.index), strict=True
    )
    if table["first_date"].iloc[0]:
        return pd.DatetimeIndex(first), pd.DatetimeIndex(last)
    return pd.Index(map(int, first)), pd.Index(map(int, last))


def through_time(measure: Measure, table: pd.DataFrame, overlapping: bool) -> Figure:
    """Rolling windows stand at their middles. Successive ones each cover their own stretch of time."""
    first, last = window_ends(table)
    middle = first + (last - first) // 2
    lower, upper, y = _ends(measure, table)
    x, curves = middle, [lower, upper, measure.values(table)["estimate"].to_numpy()]
    if not overlapping:
        x, curves = pd.Index(np.column_stack([first, last]).ravel()), [np.repeat(c, 2) for c in curves]
    traces = [
        *band("95% interval", x, curves[0], curves[1], FIT),
        line("Through time", x, curves[2], FIT, 2, hoverinfo="skip"),
        *_points(measure, table, middle, False, 8 if len(table) <= MOST_NAMED else 5),
    ]
    title = (
        "Middle of the window"
        if overlapping
        else ""
        if isinstance(first, pd.DatetimeIndex)
        else "Return number"
    )
    return figure(traces, axis(title), y, showlegend=False, margin=MARGIN | {"t": 6, "b": 30})
