"""Plain HTML as one component. Dash visits every component at each poll of a job, and a table has hundreds."""

from copy import copy
from itertools import groupby
from typing import Any

from dash import html
from dash.development.base_component import Component

_NO_ATTRIBUTES = ("children", "disable_n_clicks")


class Box(html.Div):
    """A text input, which dash.html lacks. The scripts read and set it, so only `static` can put it on a page."""

    def __init__(self, identifier: str, **attributes: Any) -> None:
        super().__init__(id=identifier, disable_n_clicks=True)
        self.attributes = {"id": identifier, "type": "text", "autoComplete": "off", **attributes}

    def to_plotly_json(self) -> dict[str, Any]:
        return {"type": "Input", "props": self.attributes}


def static(node: Any) -> Any:
    """`node`, with each run of plain HTML in it as one `Static` of assets/core/dash.js."""
    if isinstance(node, list | tuple):
        merged: list[Any] = []
        for plain, run in groupby(node, _is_plain):
            nodes = list(run)
            merged += [_merged(nodes)] if plain else map(static, nodes)
        return merged
    if not isinstance(node, Component):
        return node
    if _is_plain(node):
        return _merged([node])
    if getattr(node, "children", None) is None:
        return node
    lighter: Any = copy(node)
    lighter.children = static(lighter.children)
    return lighter


def _children(node: Any) -> list[Any]:
    children = getattr(node, "children", None)
    return list(children) if isinstance(children, list | tuple) else [] if children is None else [children]


def _is_plain(node: Any) -> bool:
    """An id lets an answer or a callback reach a component, unless `disable_n_clicks` leaves it to the scripts."""
    return hasattr(node, "data-live") or (
        isinstance(node, Component)
        and (type(node).__module__.startswith("dash.html.") or isinstance(node, Box))
        and not hasattr(node, "key")
        and (hasattr(node, "disable_n_clicks") or not hasattr(node, "id"))
        and all(_is_plain(child) or isinstance(child, str | int | float | None) for child in _children(node))
    )


def _tree(node: Any) -> Any:
    """[tag, attributes, *children]. Text stays text."""
    if not isinstance(node, Component):
        return node
    described = node.to_plotly_json()
    attributes = {name: value for name, value in described["props"].items() if name not in _NO_ATTRIBUTES}
    return [described["type"].lower(), attributes, *map(_tree, _children(node))]


def held_by(part: Component) -> list[Any]:
    """The trees within a `parts.live`, from which assets/core/drafts.js builds it again."""
    return [_tree(child) for child in _children(part)]


def _merged(nodes: list[Any]) -> dict[str, Any]:
    return {"namespace": "svdash", "type": "Static", "props": {"trees": [_tree(node) for node in nodes]}}
