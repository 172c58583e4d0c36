"""Builds the page, and declares every question, job and listener that it has."""

import warnings
from functools import partial
from typing import Any

from dash import Dash, Input, State

from sv_core.errors import SVWarning

from ..layouts.static import static
from ..service.series import SeriesCache
from ..service.store import Store
from ..service.tasks import fit_job
from . import data, downloads, fits, lessons, profiles, share, uploads
from .context import Context
from .handout.file import handout_job
from .jobs import background_job, listen
from .material import served_material
from .routes import Answerer, add_routes
from .tabs import TABS_AND_CARDS, many, simulator
from .whole_page import page_settings, whole_page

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
    "share": share.share,
    "download": downloads.download,
}
"""Each is answered at api/ask/NAME, and so is "lesson"."""


def build_page(app: Dash, store: Store, limits: dict[str, Any]) -> None:
    """Give the app its routes, its callbacks and its layout. `limits` joins the settings that the scripts get."""
    warnings.simplefilter(
        "ignore", SVWarning
    )  # they are shown with the data, and would quote them in the log
    material = served_material()
    questions = QUESTIONS | {"lesson": partial(lessons.lesson, material.lessons)}
    add_routes(app.server, app.config.routes_pathname_prefix, Context(SeriesCache(store)), questions)

    background_job(app, "fit", fit_job, interval=100)
    background_job(app, "forecast", fit_job)
    background_job(app, "allowed", profiles.allowed_job, interval=500)
    background_job(app, "handout", handout_job, interval=500)
    for key, tab in TABS_AND_CARDS.items():
        if tab.job:
            background_job(app, key, tab.job.task)

    listen(app, "loaded", Input("settings", "data"), at_load=True)
    for name in ("upload", "open-fit"):
        listen(app, "uploaded", Input(name, "contents"), State(name, "filename"), State(name, "id"))
    listen(app, "correlationClicked", Input("graph-correlation", "clickData"))
    listen(app, "mapClicked", Input("graph-map", "clickData"))

    settings = page_settings(material.picks, material.lessons) | limits
    app.layout = static(
        whole_page(material.lessons, settings | {"prefix": app.config.requests_pathname_prefix})
    )
