"""Plain HTML as one component. Dash visits every component at each step of a drag, and a table has hundreds."""

from itertools import groupby
from typing import Any

from dash.development.base_component import Component

_DASH_NEEDS = ("id", "key")
"""A component with one of these stays a component."""
_NO_ATTRIBUTES = ("children", "disable_n_clicks")


def static(node: Any) -> Any:
    """`node` as JSON for Dash, with each run of plain HTML in it as one `Static` of assets/core/dash.js."""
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
    described = node.to_plotly_json()
    if "children" in described["props"]:
        described["props"] = described["props"] | {"children": static(described["props"]["children"])}
    return described


def _children(node: Any) -> list[Any]:
    children = getattr(node, "children", None)
    return list(children) if isinstance(children, list | tuple) else [] if children is None else [children]


def _is_plain(node: Any) -> bool:
    return hasattr(node, "data-live") or (
        isinstance(node, Component)
        and type(node).__module__.startswith("dash.html.")
        and not any(hasattr(node, name) for name in _DASH_NEEDS)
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
