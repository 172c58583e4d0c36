"""Connects every part of the page."""

from dash import Dash

from ..layouts.page import VIEW_CONTROLS
from ..layouts.sliders import DEFAULTS
from ..service.store import Store
from . import curves, data, downloads, jobs, tabs
from .context import Context
from .wiring import forward


def register_callbacks(app: Dash, store: Store) -> None:
    context = Context(store)
    for part in (curves, data, downloads, tabs):
        part.register(app, context)
    jobs.register(app)
    forward(app, "loaded", ["settings.data"], at_load=True)
    forward(app, "valueTyped", [f"value-{name}.value" for name in DEFAULTS])
    boxes = [identifier for identifier, control in VIEW_CONTROLS.items() if "allowed" not in control]
    forward(app, "controlChanged", [f"{identifier}.value" for identifier in boxes])
    forward(app, "mapClicked", ["graph-map.clickData"])
