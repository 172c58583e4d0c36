"""The served page as trees for assets/handout/, less whatever needs a server."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .figures.screen import Screen, suited
from .parts import button
from .static import children_of, opening

OVERLAYS = ("parts", "published", "negative", "log_lag", "log_value", "binned")
NO_SQUARES = "Squared returns have no curve at ν ≤ 4, so these are absolute returns."
NOT_HELD = "This file holds only the fits that it was made with. The full svdash makes any other."

_ABSENT = {"upload", "span-first", "span-last", "option-method", "fit-options", "ranges", "fit-cancel"}
"""By id. A control takes its label along."""
_ABSENT |= {"allowed-cancel", "advanced", "sweep", "max-lag", "still-readings", "fit-awaited", "curves-note"}
_ABSENT |= {"forecast-job", "handout-job", "forecast-line", "fit-card", "posterior-card", "data-card"}
_ABSENT |= {"introduction", "sensitivity-hint"}
_ACTIONS = {"applyFit", "closeShare", "copyLink", "define", "dismiss", "dock", "lesson", "pin", "present"}
_ACTIONS |= {"preset", "reset", "reveal", "saveChart", "theme", "toFit", "toggle", "unpin", "view"}
STEP_ACTIONS = frozenset({"fit", "fitWithout", "setControl", "showMe"})


def _is_absent(node: Component, more_actions: frozenset[str]) -> bool:
    classes, action = getattr(node, "className", "").split(), getattr(node, "data-action", None)
    if "field" in classes:
        return any(getattr(child, "id", None) in _ABSENT for child in children_of(node))
    if action == "toggle":
        return getattr(node, "data-value") in ("band", "one_factor")
    is_dead = action is not None and action not in _ACTIONS | more_actions
    return (
        is_dead
        or getattr(node, "id", None) in _ABSENT
        or "rooms" in classes
        or isinstance(node, dcc.Store | dcc.Download)
    )


def trees(node: Any, screen: Screen, more_actions: frozenset[str] = frozenset()) -> list[Any]:
    """As in `static`, with a chart or a slider as a tag of its own. A table keeps the text of its dead buttons."""
    if isinstance(node, list | tuple):
        return [tree for child in node for tree in trees(child, screen, more_actions)]
    if not isinstance(node, Component):
        return [] if node is None else [node]
    tag, attributes = opening(node)
    attributes.pop("key", None)
    if "--heat" in attributes.get("style", {}):
        return [["span", {name: attributes[name] for name in ("className", "style")}, *children_of(node)]]
    if _is_absent(node, more_actions):
        return []
    if tag == "graph":
        attributes["figure"] = suited(attributes["figure"], screen)
    children: Any = children_of(node)
    if "beside-it" in attributes.get("className", ""):
        children = button("Move sliders here", "applyFit", id="apply-fit", className="quiet")
    if getattr(node, "id", None) == "fit-job":
        children = [*children, _about()]
    return [[tag, attributes, *trees(children, screen, more_actions)]]


def _about() -> Component:
    words = "This file works without a server. The full svdash adds fits to your own data, more tabs, and forecasts."
    start = button("New to the model? Start here", "lesson", "start", id="start-here", className="quiet")
    return html.Span([words, start], id="about-handout")
