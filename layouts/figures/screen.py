"""Figures are built for a laptop. This suits them to a phone, or to the back of a lecture room."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from dash.development.base_component import Component

from sv_core.checks import number

from .style import Figure

_NARROW_TYPE = 0.86
_LONG_NAME, _LONGEST_IN_A_COLUMN = 18, 25
_SIZES: dict[str, tuple[str, ...]] = {"font": ("size",), "tickfont": ("size",), "textfont": ("size",)}
_SIZES |= {"title": ("standoff",), "line": ("width",), "marker": ("size",), "margin": ("l", "r", "t", "b")}


@dataclass(frozen=True)
class Screen:
    narrow: bool = False
    scale: float = 1
    """How much larger than usual the page's type is."""

    @classmethod
    def of(cls, request: Mapping[str, Any]) -> Self:
        """From what assets/viewport/screen.js adds to a question."""
        screen = request.get("screen")
        if not isinstance(screen, Mapping):
            return cls()
        return cls(bool(screen.get("narrow")), number("The screen's scale", screen.get("scale", 1), 0.5, 10))


def suited(node: Any, screen: Screen) -> Any:
    """`node` with each figure in it suited. It is a figure, a component, a component's JSON, or a list of these."""
    if screen == Screen():
        return node
    if isinstance(node, Component):
        node = node.to_plotly_json()
    if isinstance(node, list | tuple):
        return [suited(child, screen) for child in node]
    if not isinstance(node, dict):
        return node
    if "props" in node:
        inner = {
            key: suited(node["props"][key], screen) for key in ("children", "figure") if key in node["props"]
        }
        return node | {"props": node["props"] | inner}
    return _suited(node, screen) if "layout" in node else node


def _suited(figure: Figure, screen: Screen) -> Figure:
    factor = _NARROW_TYPE if screen.narrow else screen.scale
    layout = _scaled(figure["layout"], factor)
    if "legend" in layout:
        layout["legend"] |= _compact_legend(figure, screen)
    if screen.narrow and "margin" in layout:
        layout["margin"] |= {"l": 10, "r": 6}  # the axis takes what it needs
    traces = [_scaled(trace, factor) for trace in figure["data"]]
    for trace in (trace for trace in traces if screen.narrow and "name" in trace):
        trace["name"] = trace["name"].replace("Data without", "Without")  # to fit its column
    return {"data": traces, "layout": layout}


def _compact_legend(figure: Figure, screen: Screen) -> dict[str, Any]:
    """It spans the whole picture, in columns. Plotly's own would take a row for every name or two."""
    names = [
        t.get("name", "") for t in figure["data"] if t.get("showlegend", True) and t.get("visible", True)
    ]
    longest = max(map(len, names), default=0)
    is_long = longest > _LONG_NAME
    columns = {"entrywidthmode": "fraction", "entrywidth": 0.47 if is_long else 0.333}
    font = {"size": 11 if screen.narrow else round(10.5 * screen.scale, 1)}
    has_columns = (len(names) > 3 or is_long) and longest <= _LONGEST_IN_A_COLUMN
    return {"x": -0.16, "font": font, **(columns if has_columns else {})}


def _scaled(settings: dict[str, Any], factor: float, name: str = "") -> dict[str, Any]:
    def scaled(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _scaled(value, factor, key)
        if key in ("annotations", "shapes"):
            return [_scaled(item, factor) for item in value]
        is_size = key in _SIZES.get(name, ()) and isinstance(value, int | float)
        return round(value * factor, 1) if is_size else value

    return {key: scaled(key, value) for key, value in settings.items()}
