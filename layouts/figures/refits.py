"""One answer's intervals under a fit and its refits, and the returns with some dates marked as left out."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sv_core.exploration.stability import CHANGED, MOVES

from .series import returns_figure
from .style import DATA, FIT, Figure, Trace, axis, dots, faint, figure, line, marked_up

_MARKED = "#d1493b"
"""For what moves and what is left out. It is neither factor's colour."""
_MARGIN = {"l": 10, "r": 6, "t": 4, "b": 42}


def _span(rows: Sequence[Mapping[str, Any]], log: bool) -> tuple[float, float]:
    """Of the estimates and the firm intervals. A prior's interval may run off the axis, and not squeeze the others."""
    shown = [row["values"] for row in rows if row["firm"]] or [row["values"] for row in rows]
    values = [x for ends in shown for x in ends] + [row["values"][0] for row in rows]
    scaled = [math.log10(x) if log else x for x in values if x is not None and (x > 0 or not log)] or [0.0]
    room = 0.07 * (max(scaled) - min(scaled)) or 0.1
    low, high = min(scaled) - room, max(scaled) + room
    return (10**low, 10**high) if log else (low, high)


def _ratio(span: tuple[float, float]) -> float:
    return span[1] / span[0]


def _row(place: int, row: Mapping[str, Any], span: tuple[float, float]) -> list[Trace]:
    """A diamond moves, and a hollow dot is not sure enough to judge by."""
    value, lower, upper = row["values"]
    moved = row["verdict"] in (MOVES, CHANGED)
    colour = FIT if place == 0 else _MARKED if moved else DATA
    ends = [
        span[0] if lower is None else max(lower, span[0]),
        span[1] if upper is None else min(upper, span[1]),
    ]
    name, shape = marked_up(row["label"]), ("diamond" if moved else "circle") + "-open" * (not row["firm"])
    hover = "{}: {} ({})".format(name, *map(marked_up, row["figures"]))
    return [
        line(f"{name}, 95%", ends, [place] * 2, colour, 3 if row["firm"] else 1, hoverinfo="skip"),
        dots(name, [value], [place], colour, 11, shape, hovertext=[hover], hoverinfo="text"),
    ]


def intervals_figure(answer: Mapping[str, Any]) -> Figure:
    """`answer` is one of those in `Robustness.as_dict`. The dotted line is the fit's estimate."""
    rows = answer["rows"]
    log = answer["topic"].endswith("_time") and _ratio(_span(rows, True)) > 5
    span, edges = _span(rows, log), (len(rows) - 0.5, -0.5)
    own = line("The fit's estimate", [rows[0]["values"][0]] * 2, edges, FIT, 1.25, "dot", hoverinfo="skip")
    traces = [own, *(trace for place, row in enumerate(rows) for trace in _row(place, row, span))]
    x = axis(marked_up(answer["axis"]), log, span, fixedrange=True, zeroline=False, tickangle=0)
    x["title"] |= {"font": {"size": 13}, "standoff": 4}
    x |= {"tickfont": {"size": 12.5}} | (
        {"dtick": 1 if _ratio(span) > 40 else "D2"} if log else {"nticks": 4}
    )
    names: dict[str, Any] = {
        "tickvals": list(range(len(rows))),
        "ticktext": [f"{marked_up(row['label'])} " for row in rows],
    }
    y = axis(
        "", span=edges, fixedrange=True, showgrid=False, zeroline=False, tickfont={"size": 12.5}, **names
    )
    return figure(traces, x, y, showlegend=False, margin=_MARGIN)


def left_out_figure(returns: pd.Series, ranges: Sequence[tuple[str, str]]) -> Figure:
    """A drag across it selects dates, and does not zoom."""
    drawn = returns_figure(returns, DATA)
    first, last = (f"{day:%Y-%m-%d}" for day in returns.index[[0, -1]])
    look = {"fillcolor": faint(_MARKED, 0.3), "line": {"color": _MARKED, "width": 1.5}, "layer": "below"}
    shapes = [
        {
            "type": "rect",
            "yref": "paper",
            "x0": max(start, first),
            "x1": min(end, last),
            "y0": 0,
            "y1": 1,
            **look,
        }
        for start, end in ranges
        if start <= last and end >= first
    ]
    layout = drawn["layout"]
    layout["margin"] = layout["margin"] | {"t": 6, "b": 26}
    layout |= {
        "shapes": shapes,
        "dragmode": "select",
        "selectdirection": "h",
        "xaxis": axis("", automargin=False),
    }
    return drawn
