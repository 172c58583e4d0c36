"""What the two main charts show, with the parts that are slow to compute remembered."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import pandas as pd

import sv_core as sv
from sv_core.arrays import fingerprint
from sv_core.checks import whole_number
from sv_core.errors import SVError
from sv_core.estimation.misses import smoothed, usual_last_lag
from sv_core.estimation.options import FitOptions
from sv_core.estimation.series_checks import require_fittable
from sv_core.model.params import Params
from sv_core.model.start import Model

from ..layouts.curves_tab import MAX_LAG, OVERLAY_SWITCHES, POWER, SWEEP
from ..layouts.figures.curves import DrawnFit, Scene, swept
from ..layouts.figures.live import View, live_state
from ..layouts.fit_outline import FitOutline
from ..service.inputs import model_from_page
from ..service.limits import CHART_LAGS
from ..service.series import Series
from .context import Context, affordable_paths
from .question import Question

T = TypeVar("T")

_FEWEST_SAMPLES, _USUAL_SAMPLES = 19, 39
"""At either count, the 5% and 95% points fall exactly on simulated curves."""


def series_view(
    series: Series, max_lag: int | None = None, overlays: frozenset[str] = frozenset(), power: int = 2
) -> View:
    """By default a year of lags, or as many as half of a short series."""
    usual = max(CHART_LAGS[0], usual_last_lag(len(series.returns), series.periods_per_year))
    return View(series.periods_per_year, max_lag or usual, overlays, power)


def _attempt(problems: list[str], subject: str, compute: Callable[[], T]) -> T | None:
    try:
        return compute()
    except SVError as error:
        problems.append(f"{subject} cannot be drawn. {error}")
        return None


def fitted_scene(
    context: Context, series: Series, view: View, fits: Sequence[FitOutline]
) -> tuple[Scene, list[str]]:
    """The data and its fits, the best first; and why anything is missing."""
    problems: list[str] = []
    left_out = fits[0].options.leave_out if fits else ()
    measure = partial(sv.sample_curves, series, view.max_lag, view.power, leave_out=left_out)
    sample = _attempt(problems, "The data's curves", measure)
    drawn = []
    for fit in fits:
        if fit.aimed_at(view.power):
            drawn.append(DrawnFit(fit))
        elif (
            typical := _attempt(problems, fit.name, partial(typical_of, context, fit.params, series, view))
        ) is not None:
            drawn.append(DrawnFit(fit, typical))
    return Scene(view, sample, fits=drawn, left_out=left_out), problems


def whole_scene(question: Question) -> tuple[Scene, list[str]]:
    """With the sliders' curves and the overlays."""
    context, request, series = question.context, question.request, question.series
    model, sweep = model_from_page(request.get("params")), question[SWEEP]
    view = series_view(series, question[MAX_LAG], question[OVERLAY_SWITCHES], int(question[POWER]))
    scene, problems = fitted_scene(context, series, view, question.outlines)

    def overlay(name: str, subject: str, compute: Callable[[], T]) -> T | None:
        return _attempt(problems, subject, compute) if view.shows(name) else None

    return replace(
        scene,
        live=live_state(model, view),
        zoom_epoch=whole_number("The zoom count", request.get("zoomEpoch", 0)),
        ghost=model_from_page(request["ghost"]) if request.get("ghost") else None,
        one_factor=overlay("one_factor", "The one-factor model", lambda: _one_factor(context, series, view)),
        band=overlay("band", "The noise band", lambda: _band(context, model, series, view)),
        swept=sweep,
        sweep=[] if sweep == "none" else swept(model, sweep, view.power),
    ), problems


def _one_factor(context: Context, series: Series, view: View) -> Model:
    from sv_core.estimation.moments.gmm import solve

    require_fittable(series.values)
    # One factor has no second time scale to leave the short lags to, so it is matched at every lag.
    options = FitOptions(
        fixed={"z_inf": 0}, acf_lags=(1, None), periods_per_year=series.periods_per_year, power=view.power
    )
    key = ["one factor", fingerprint(series.values), series.periods_per_year, view.power]
    return context.remember(key, lambda: Model(solve(series.values, options).params))


def _band(context: Context, model: Model, series: Series, view: View) -> pd.DataFrame:
    if model.start:
        raise SVError("It needs a stationary start.")
    return typical_of(context, model.params, series, view)


def typical_of(context: Context, p: Params, series: Series, view: View) -> pd.DataFrame:
    count, frequency = len(series.returns), series.periods_per_year
    if count <= view.max_lag:
        raise SVError("The series is shorter than the last lag.")
    affordable = affordable_paths(p, count, 1 / frequency, _FEWEST_SAMPLES, _USUAL_SAMPLES)
    samples = None if affordable == _USUAL_SAMPLES else _FEWEST_SAMPLES
    curves = context.remember(
        ["typical", p.as_dict(), count, frequency, view.max_lag, view.power],
        lambda: sv.typical_curves(
            p, count, view.max_lag, view.power, periods_per_year=frequency, samples=samples
        ),
    )
    return smoothed(curves)
