"""The first tab: the two main charts, redrawn whole when the scene changes. callbacks/drag.py moves their lines."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import pandas as pd

from sv_core.arrays import fingerprint
from sv_core.checks import one_of, whole_number
from sv_core.errors import ParameterError, SVError
from sv_core.estimation.options import FitOptions
from sv_core.estimation.sample_curves import sample_curves
from sv_core.estimation.series_checks import require_fittable
from sv_core.export.tables import to_csv
from sv_core.model.curves import FORMULAS
from sv_core.model.params import Params
from sv_core.model.start import Model

from ...layouts.curves_tab import MAX_LAG, OVERLAY_SWITCHES, SWEEP, curves_tab, reading_notes
from ...layouts.figures.curves import Scene, curve_figure, swept
from ...layouts.figures.live import CURVES, View, live_state, model_curve
from ...service.inputs import mapping, model_from_page
from ...service.limits import CHART_LAGS
from ...service.series import Series
from ..context import Context, affordable_paths
from ..question import Question
from ..tab import Download, Tab
from ..wiring import Answer

T = TypeVar("T")

_BAND_SAMPLES = (19, 199)
"""At either count, the 5% and 95% points fall exactly on simulated curves."""


def series_view(series: Series, max_lag: int | None = None, overlays: frozenset[str] = frozenset()) -> View:
    """By default a year of lags, or as many as half of a short series."""
    usual = max(CHART_LAGS[0], min(max(round(series.periods_per_year), 24), len(series.returns) // 2))
    return View(series.periods_per_year, max_lag or usual, overlays)


def build_scene(question: Question) -> tuple[Scene, list[str]]:
    """The scene, and why any overlay is missing from it."""
    context, request = question.context, question.request
    series, model = question.series, model_from_page(request.get("params"))
    view = series_view(series, question[MAX_LAG], question[OVERLAY_SWITCHES])
    notes: list[str] = []

    def attempt(subject: str, compute: Callable[[], T]) -> T | None:
        try:
            return compute()
        except SVError as error:
            notes.append(f"{subject} cannot be drawn. {error}")
            return None

    sweep, fit = question[SWEEP], mapping("fit", request.get("shownFit") or {})
    options, details = (mapping("fit", fit.get(part, {})) for part in ("options", "details"))
    scene = Scene(
        view=view,
        sample=attempt("The data's curves", lambda: sample_curves(series.returns, view.max_lag)),
        live=live_state(model, view),
        fit=Model(Params.from_dict(fit.get("params"))) if fit else None,
        fit_formula=one_of("formula", options.get("formula", "exact"), FORMULAS),
        fit_by_likelihood=options.get("method") == "likelihood",
        fit_acf_first_lag=whole_number("The fit's first lag", details.get("acf_first_lag", 1)),
        zoom_epoch=whole_number("The zoom count", request.get("zoomEpoch", 0)),
        ghost=model_from_page(request["ghost"]) if request.get("ghost") else None,
        one_factor=attempt("The one-factor model", lambda: _one_factor(context, series))
        if view.shows("one_factor")
        else None,
        band=attempt("The noise band", lambda: _band(context, model, series, view))
        if view.shows("band")
        else None,
        swept=sweep,
        sweep=[] if sweep == "none" else swept(model, sweep),
    )
    return scene, notes + reading_notes(scene)


def _answer(question: Question) -> Answer:
    scene, notes = build_scene(question)
    view = scene.view
    live_view = {
        "periods_per_year": view.periods_per_year,
        "max_lag": view.max_lag,
        "overlays": sorted(view.overlays),
    }
    return Answer([*(curve_figure(curve, scene) for curve in CURVES), " ".join(notes)], {"view": live_view})


def _one_factor(context: Context, series: Series) -> Model:
    from sv_core.estimation.gmm import solve

    require_fittable(series.values)
    # One factor has no second time scale to leave the short lags to, so it is matched at every lag.
    options = FitOptions(fixed={"z_inf": 0}, acf_lags=(1, None), periods_per_year=series.periods_per_year)
    key = ["one factor", fingerprint(series.values), series.periods_per_year]
    return context.remember(key, lambda: Model(solve(series.values, options).params))


def _band(context: Context, model: Model, series: Series, view: View) -> dict[str, Any]:
    from sv_core.estimation.noise_band import noise_band

    p, count, dt = model.params, len(series.returns), 1 / series.periods_per_year
    if model.start:
        raise SVError("It needs a stationary start.")
    if count <= view.max_lag:
        raise SVError("The series is shorter than the last lag.")
    samples = min(affordable_paths(p, count, dt, *_BAND_SAMPLES), max(_BAND_SAMPLES[0], 2_500_000 // count))
    key = ["band", p.as_dict(), count, dt, view.max_lag]
    return context.remember(key, lambda: noise_band(p, count, dt, view.max_lag, samples))


def _curves_csv(question: Question) -> str:
    """The plain values, whatever the axes show. A curve that does not exist has no column."""
    request = question.request | {"overlays": [], "sweep": "none"}
    scene, _ = build_scene(Question(question.context, request))
    view = scene.view
    models = (
        ("model", model_from_page(request.get("params")), "exact"),
        ("fit", scene.fit, scene.fit_formula),
        ("pinned", scene.ghost, "exact"),
    )
    columns = {"lag": view.lags, "lag_years": view.years}
    for curve in CURVES:
        if scene.sample is not None:
            columns[f"{curve}_data"] = scene.sample[curve].to_numpy()
        for name, shown, formula in models:
            with suppress(ParameterError):
                if shown is not None:
                    columns[f"{curve}_{name}"] = model_curve(curve, shown, view, formula)
    return to_csv(pd.DataFrame(columns))


CSV = Download("curves", "Curves CSV", "svdash-curves.csv", _curves_csv)

TAB = Tab(
    "curves",
    "Curves and fit",
    _answer,
    reads=("selection", "params", "ghost", "zoomEpoch", "shownFit"),
    controls=(OVERLAY_SWITCHES, SWEEP, MAX_LAG),
    downloads=(CSV,),
    body=lambda: curves_tab(CSV.component()),
    targets=[*(f"graph-{curve}.figure" for curve in CURVES), "curves-note.children"],
    redrawn_by_sliders={OVERLAY_SWITCHES.id: ["band"], SWEEP.id: list(SWEEP.choices)[1:]},
)
