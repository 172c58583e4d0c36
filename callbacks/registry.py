"""Builds the page, and declares every question, job and listener that it has."""

import warnings
from typing import Any

from dash import Dash, Input, State

from sv_core.errors import SVWarning

from ..layouts.page import page
from ..layouts.sliders import FOLLOW
from ..service.series import SeriesCache
from ..service.store import Store
from ..service.tasks import fit_job
from . import data, downloads, fits, lessons, profiles, share, uploads
from .context import Context
from .jobs import background_job, listen
from .routes import Answerer, add_routes
from .tabs import TABS, TABS_AND_CARDS, many, simulator

QUESTIONS: dict[str, Answerer] = {key: tab.respond for key, tab in TABS_AND_CARDS.items()} | {
    "read": uploads.read,
    "select": data.select,
    "series": data.charts,
    "estimates": fits.estimates,
    "details": fits.details,
    "posterior": fits.posterior,
    "outlook": fits.outlook,
    "kernels": fits.load_kernels,
    "profiles": profiles.profiles,
    "refit": profiles.refit,
    "adopt": simulator.adopt,
    "batched": many.batched_fit,
    "lesson": lessons.lesson,
    "share": share.share,
    "download": downloads.download,
}
"""Each is answered at api/ask/NAME."""


def build_page(app: Dash, store: Store, limits: dict[str, Any]) -> None:
    """Give the app its routes, its callbacks and its layout. `limits` joins the settings that the scripts get."""
    warnings.simplefilter(
        "ignore", SVWarning
    )  # they are shown with the data, and would quote them in the log
    add_routes(app.server, app.config.routes_pathname_prefix, Context(SeriesCache(store)), QUESTIONS)

    background_job(app, "fit", fit_job, interval=100)
    background_job(app, "forecast", fit_job)
    background_job(app, "allowed", profiles.allowed_job, interval=500)
    for key, tab in TABS_AND_CARDS.items():
        if tab.job:
            background_job(app, key, tab.job.task)

    listen(app, "loaded", Input("settings", "data"), at_load=True)
    for name in ("upload", "open-fit"):
        listen(app, "uploaded", Input(name, "contents"), State(name, "filename"), State(name, "id"))
    listen(app, "correlationClicked", Input("graph-correlation", "clickData"))
    listen(app, "mapClicked", Input("graph-map", "clickData"))

    controls = [FOLLOW, *(control for tab in TABS_AND_CARDS.values() for control in tab.controls)]
    settings = limits | {
        "prefix": app.config.requests_pathname_prefix,
        "tabs": {key: tab.settings() for key, tab in TABS_AND_CARDS.items()},
        "controls": {control.id: control.settings() for control in controls},
        "fits": fits.settings(),
    }
    panels = {
        key: (
            tab.room,
            tab.title,
            tab.panel([card for card in TABS_AND_CARDS.values() if card.within == key]),
        )
        for key, tab in TABS.items()
    }
    app.layout = page(panels, settings)
