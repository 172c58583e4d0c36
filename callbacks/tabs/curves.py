"""The first tab: the two main charts, redrawn whole when the scene changes. callbacks/drag.py moves their lines."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

import pandas as pd

from sv_core.errors import ParameterError
from sv_core.export.tables import to_csv
from sv_core.model.start import Model

from ...layouts import curves_tab
from ...layouts.curves_tab import MAX_LAG, OVERLAY_SWITCHES, POWER, SWEEP
from ...layouts.figures.curves import curve_figure
from ...layouts.figures.live import CURVES, model_curve
from ...layouts.readings import still_rows
from ...service.inputs import model_from_page
from ..question import Question
from ..scene import whole_scene
from ..tab import Download, Tab
from ..wiring import Answer


def _answer(question: Question) -> Answer:
    scene, problems = whole_scene(question)
    shown = [
        *(curve_figure(curve, scene) for curve in CURVES),
        curves_tab.notes(scene, problems),
        still_rows(scene, question.series.values),
    ]
    return Answer(shown, {"view": asdict(scene.view) | {"overlays": sorted(scene.view.overlays)}})


def _curves_csv(question: Question) -> str:
    """The plain values, whatever the axes show. A curve that does not exist has no column."""
    request: dict[str, Any] = question.request | {"overlays": []}
    scene, _ = whole_scene(Question(question.context, request))
    view, chosen = scene.view, question.outlines[-1] if question.outlines else None
    models = (
        ("model", model_from_page(request.get("params")), "exact"),
        ("fit", Model(chosen.params) if chosen else None, chosen.options.formula if chosen else ""),
        ("pinned", scene.ghost, "exact"),
        *((f"{scene.swept}={getattr(model.params, scene.swept):g}", model, "exact") for model in scene.sweep),
    )
    columns: dict[str, Any] = {"lag": view.lags, "lag_years": view.years}
    for curve in CURVES:
        if scene.sample is not None:
            columns[f"{curve}_data"] = scene.sample[curve].to_numpy()
        for name, shown, formula in models:
            with suppress(ParameterError):
                if shown is not None:
                    columns[f"{curve}_{name}"] = model_curve(curve, shown, view, formula)
    for drawn in scene.fits:
        for curve in CURVES if drawn.typical is not None else ():
            for end in ("", "_lower", "_upper"):
                name = f"{curve}_{drawn.fit.options.method}_typical{end}"
                columns[name] = pd.DataFrame(drawn.typical)[curve + end].to_numpy()
    return to_csv(pd.DataFrame(columns | {"power": view.power}))


CSV = Download("curves", "Curves CSV", "svdash-curves.csv", _curves_csv)

TAB = Tab(
    "curves",
    "Curves and fit",
    _answer,
    reads=("selection", "params", "ghost", "zoomEpoch", "outlines"),
    controls=(POWER, OVERLAY_SWITCHES, SWEEP, MAX_LAG),
    downloads=(CSV,),
    body=lambda: curves_tab.curves_tab(CSV.component()),
    targets=[
        *(f"graph-{curve}.figure" for curve in CURVES),
        "curves-note.children",
        "still-readings.children",
    ],
    redrawn_by_sliders={OVERLAY_SWITCHES.id: ["band"], SWEEP.id: list(SWEEP.choices)[1:]},
)
