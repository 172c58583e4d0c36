"""Plain HTML as one component. Dash visits every component at each poll of a job, and a table has hundreds."""

from copy import copy
from itertools import groupby
from typing import Any

from dash import html
from dash.development.base_component import Component

_NO_ATTRIBUTES = ("children", "disable_n_clicks")


class Tag(html.Div):
    """An element that dash.html lacks, such as a text input or MathML. Only `static` can put it on a page."""

    def __init__(self, tag: str, children: Any = None, **attributes: Any) -> None:
        super().__init__(
            children, disable_n_clicks=True, **{"id": attributes["id"]} if "id" in attributes else {}
        )
        self.tag, self.attributes = tag, attributes

    def to_plotly_json(self) -> dict[str, Any]:
        return {"type": self.tag, "props": self.attributes}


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


def children_of(node: Any) -> list[Any]:
    children = getattr(node, "children", None)
    return list(children) if isinstance(children, list | tuple) else [] if children is None else [children]


def _is_plain(node: Any) -> bool:
    """An id lets an answer or a callback reach a component, unless `disable_n_clicks` leaves it to the scripts."""
    return hasattr(node, "data-live") or (
        isinstance(node, Component)
        and (type(node).__module__.startswith("dash.html.") or isinstance(node, Tag))
        and not hasattr(node, "key")
        and (hasattr(node, "disable_n_clicks") or not hasattr(node, "id"))
        and all(
            _is_plain(child) or isinstance(child, str | int | float | None) for child in children_of(node)
        )
    )


def opening(node: Component) -> list[Any]:
    """The tag and the attributes."""
    described = node.to_plotly_json()
    attributes = {name: value for name, value in described["props"].items() if name not in _NO_ATTRIBUTES}
    return [described["type"].lower(), attributes]


def _tree(node: Any) -> Any:
    """[tag, attributes, *children]. Text stays text."""
    return [*opening(node), *map(_tree, children_of(node))] if isinstance(node, Component) else node


def held_by(part: Component) -> list[Any]:
    """The trees within a `parts.live`, from which assets/core/drafts.js builds it again."""
    return [_tree(child) for child in children_of(part)]


def _merged(nodes: list[Any]) -> dict[str, Any]:
    return {"namespace": "svdash", "type": "Static", "props": {"trees": [_tree(node) for node in nodes]}}
