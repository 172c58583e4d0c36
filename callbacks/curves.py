"""The two main charts: whole figures when the scene changes, and bare arrays during a drag."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import flask
from dash import Dash

from sv_core.arrays import fingerprint
from sv_core.checks import number, one_of, whole_number
from sv_core.errors import SVError
from sv_core.estimation.options import FitOptions
from sv_core.estimation.sample_curves import sample_curves
from sv_core.estimation.series_checks import require_fittable
from sv_core.model.curves import FORMULAS
from sv_core.model.params import Params
from sv_core.model.start import Model

from ..layouts.curves_tab import SWEEPS, reading_notes
from ..layouts.figures.curves import Scene, curve_figure, swept
from ..layouts.figures.live import CURVES, OVERLAYS, View, live_state
from ..layouts.units import in_symbols
from ..service.inputs import mapping, model_from_page, typed_number
from ..service.limits import CHART_LAGS, PERIODS_PER_YEAR
from ..service.series import Series
from .context import Context, Memo, affordable_paths
from .wiring import Answer, Request, answer

T = TypeVar("T")

_BAND_SAMPLES = (19, 199)
"""At either count, the 5% and 95% points fall exactly on simulated curves."""
_MAX_QUERY = 2000


def register(app: Dash, context: Context) -> None:
    answer(
        app,
        "curves",
        [*(f"graph-{curve}.figure" for curve in CURVES), "curves-note.children"],
        partial(_figures, context),
    )
    # A plain route, not a callback: that spares each step of a drag a pass through Dash's renderer.
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}api/curves", "curves", partial(_live, Memo(size=128))
    )


def _view(periods_per_year: Any, max_lag: Any, overlays: Any) -> View:
    return View(
        number("The periods per year", periods_per_year, *PERIODS_PER_YEAR),
        whole_number("The last lag", max_lag, *CHART_LAGS),
        frozenset(
            one_of("An overlay", name, OVERLAYS) for name in (overlays if isinstance(overlays, list) else [])
        ),
    )


def _live(remember: Memo) -> flask.Response:
    query = flask.request.args.get("q", "")[:_MAX_QUERY]

    def compute() -> str:
        try:
            request = mapping("request", json.loads(query))
            model, view = model_from_page(request.get("params")), mapping("view", request.get("view"))
            drawn = _view(view.get("periods_per_year"), view.get("max_lag"), view.get("overlays"))
            return json.dumps(live_state(model, drawn))
        except SVError as error:
            return json.dumps({"error": in_symbols(str(error))})
        except (json.JSONDecodeError, RecursionError):
            return json.dumps({"error": "The query q must be JSON with params and view."})

    return flask.Response(remember(query, compute), mimetype="application/json")


def series_view(series: Series, max_lag: Any = None, overlays: Any = None) -> View:
    """By default a year of lags, or as many as half of a short series."""
    usual = max(CHART_LAGS[0], min(max(round(series.periods_per_year), 24), len(series.returns) // 2))
    max_lag = typed_number("The last lag", max_lag)
    return _view(series.periods_per_year, usual if max_lag is None else max_lag, overlays)


def build_scene(context: Context, request: Request) -> tuple[Scene, list[str]]:
    """The scene, and why any overlay is missing from it."""
    series, model = context.series(request.get("selection")), model_from_page(request.get("params"))
    view = series_view(series, request.get("max-lag"), request.get("overlays"))
    notes: list[str] = []

    def attempt(subject: str, compute: Callable[[], T]) -> T | None:
        try:
            return compute()
        except SVError as error:
            notes.append(f"{subject} cannot be drawn. {error}")
            return None

    sweep = one_of("The sweep", request.get("sweep", "none"), SWEEPS)
    fit = mapping("fit", request.get("fit") or {})
    scene = Scene(
        view=view,
        sample=attempt("The data's curves", lambda: sample_curves(series.returns, view.max_lag)),
        live=live_state(model, view),
        fit=Model(Params.from_dict(fit.get("params"))) if fit else None,
        fit_formula=one_of("formula", fit.get("formula", "exact"), FORMULAS),
        fit_by_likelihood=fit.get("method") == "likelihood",
        fit_acf_first_lag=whole_number("The fit's first lag", fit.get("acf_first_lag", 1)),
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


def _figures(context: Context, request: Request) -> Answer:
    scene, notes = build_scene(context, request)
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
