"""Builds the page and connects every part of it."""

import warnings
from typing import Any

from dash import Dash

from sv_core.errors import SVWarning

from ..layouts.page import page
from ..layouts.sliders import DEFAULTS
from ..service.series import SeriesCache
from ..service.store import Store
from . import data, downloads, drag, fits, lessons, share, shortfall
from .context import Context
from .tabs import TABS, TABS_AND_CARDS
from .wiring import forward


def build_page(app: Dash, store: Store, limits: dict[str, Any]) -> None:
    """Give the app its callbacks and its layout. `limits` joins the settings that the scripts get."""
    warnings.simplefilter(
        "ignore", SVWarning
    )  # they are shown with the data, and would quote them in the log
    cache = SeriesCache(store)
    context = Context(cache)
    for tab in TABS_AND_CARDS.values():
        tab.register(app, context)
    data.register(app, cache)
    downloads.register(app, context)
    drag.register(app, context)
    fits.register(app, context)
    lessons.register(app, context)
    share.register(app)
    shortfall.register(app, context)
    forward(app, "loaded", ["settings.data"], at_load=True)
    forward(app, "valueTyped", [f"value-{name}.value" for name in DEFAULTS])
    settings = limits | {
        "tabs": {key: tab.settings() for key, tab in TABS_AND_CARDS.items()},
        "tabOrder": list(TABS),
        "controls": {
            control.id: control.settings() for tab in TABS_AND_CARDS.values() for control in tab.controls
        },
        "fits": fits.settings(),
        "callbacks": [*app.callback_map],
    }
    panels = {
        key: (tab.title, tab.panel([card for card in TABS_AND_CARDS.values() if card.within == key]))
        for key, tab in TABS.items()
    }
    app.layout = page(panels, settings)
