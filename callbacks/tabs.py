"""The tabs that follow the sliders. The script asks only for the one in view.

Their modules load SciPy and Numba, so each is imported on first use and the page starts without them.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Dash

import sv_core as sv
from sv_core.checks import one_of, whole_number
from sv_core.errors import ParameterError
from sv_core.estimation.options import FitOptions
from sv_core.export.saved_fit import fit_from_dict
from sv_core.model.params import Params
from sv_core.model.start import Model

from ..layouts import map_tab, simulator_tab, volatility_tab
from ..layouts.figures.maps import criterion_figure
from ..layouts.figures.style import FIT, MODEL
from ..layouts.lessons import LESSONS, lesson_card
from ..layouts.scales import Scale
from ..layouts.units import period_name
from ..service.inputs import mapping, model_from_page, typed_number
from ..service.limits import MAX_SIMULATED_DAYS
from ..service.series import Series
from .context import Context, affordable_paths
from .data import dataset
from .wiring import Answer, Request, answer

_MAP_POINTS = 61
_FORECAST_PERIODS = 250


def register(app: Dash, context: Context) -> None:
    for name, content in (
        ("distribution", _distribution),
        ("map", _map),
        ("simulator", _simulator),
        ("volatility", _volatility),
    ):
        answer(app, name, [f"{name}-content.children"], partial(_tab, context, name, content))
    answer(app, "adopt", [], partial(_adopt, context))
    answer(app, "lesson", ["lesson.children"], _lesson)


def _tab(context: Context, name: str, content: Any, request: Request) -> Answer:
    """A class that opens one lesson or link asks the same question many times over."""
    question = [name, request | {"id": None}]
    return Answer([context.remember(question, lambda: content(*_inputs(context, request), request))])


def _inputs(context: Context, request: Request) -> tuple[Series, Model]:
    """The sliders have no drift, so it is the data's."""
    series, model = context.series(request.get("selection")), model_from_page(request.get("params"))
    drift = float(series.values.mean()) * series.periods_per_year
    return series, replace(model, params=replace(model.params, mu=drift))


def _distribution(series: Series, model: Model, request: Request) -> list[Any]:
    from sv_core.estimation.sample_curves import sample_curves

    from ..layouts import distribution_tab

    sample_curves(series.returns, 1)  # refuses a constant series, which has no shape
    filtered = sv.filter_volatility(model.params, series.returns, periods_per_year=series.periods_per_year)
    return distribution_tab.content(series.values, series.periods_per_year, model, filtered)


def _map(series: Series, model: Model, request: Request) -> list[Any]:
    from sv_core.estimation.criterion_map import criterion_map

    p, names = (
        model.params,
        [one_of("An axis", request.get(axis), map_tab.AXES) for axis in ("map-x", "map-y")],
    )
    if names[0] == names[1]:
        raise ParameterError("The map needs two different parameters. Choose another for one axis.")
    level = float(series.values.std()) * series.periods_per_year**0.5
    # The levels span the data's own volatility, so that the valley crosses the map for any series.
    spans = {"y_inf": (0.02 * level, 1.25 * level), "z_inf": (0, 1.25 * level)}
    axes = {name: Scale(name).spread(_MAP_POINTS, *spans.get(name, (None, None))) for name in names}
    excess = criterion_map(series.values, p, axes, FitOptions(periods_per_year=series.periods_per_year))
    fit = Params.from_dict(mapping("fit", request["fit"]).get("params")) if request.get("fit") else None
    return map_tab.content(criterion_figure(axes, excess, p, fit))


def _path(series: Series, model: Model, request: Request) -> tuple[pd.DataFrame, int]:
    days, seed = (
        typed_number(label, request.get(box))
        for label, box in (("The length", "simulate-days"), ("The seed", "simulate-seed"))
    )
    days = whole_number(
        "The length",
        min(len(series.returns), MAX_SIMULATED_DAYS) if days is None else days,
        1,
        MAX_SIMULATED_DAYS,
    )
    seed = whole_number("The seed", seed or 0, 0, 1e9)
    affordable_paths(model.params, days, 1 / series.periods_per_year, 1, 1)
    path = sv.simulate(model.params, days, seed, periods_per_year=series.periods_per_year, start=model.start)
    return path.set_axis(pd.RangeIndex(1, days + 1)), seed


def _simulator(series: Series, model: Model, request: Request) -> list[Any]:
    return simulator_tab.content(_path(series, model, request)[0], series.returns)


def _adopt(context: Context, request: Request) -> Answer:
    series, model = _inputs(context, request)
    path, seed = _path(series, model, request)
    data = sv.SeriesData(
        path["return"],
        f"Simulated path, seed {seed}",
        series.periods_per_year,
        kind="log_return",
        column="simulated return",
        rows_used=len(path),
        notes=["Simulated from the sliders. A fit to it shows the true values beside the estimates."],
    )
    return Answer(reply=dataset(data) | {"truth": model.params.as_dict()})


def _volatility(series: Series, model: Model, request: Request) -> list[Any]:
    from sv_core.forecasting.diagnostics import residual_diagnostics

    from_fit = request.get("volatility-source") == "fit"
    if from_fit and not request.get("fit"):
        raise ParameterError(
            "These data have no fit yet. Press Fit, or take the parameters from the sliders."
        )
    fit = fit_from_dict(request["fit"]) if from_fit else None
    p = fit.params if fit else model.params
    returns, frequency = series.returns, series.periods_per_year
    filtered = sv.filter_volatility(p, returns, periods_per_year=frequency)
    charts = volatility_tab.content(
        filtered,
        sv.forecast_volatility(
            p, returns, min(_FORECAST_PERIODS, max(round(frequency), 12)), periods_per_year=frequency
        ),
        sv.value_at_risk(p, returns, periods_per_year=frequency),
        residual_diagnostics(filtered["residual"]),
        FIT if from_fit else MODEL,
        period_name(frequency),
    )
    return [volatility_tab.provenance(fit), *charts]


def _lesson(request: Request) -> Answer:
    key = request.get("lesson")
    return Answer([lesson_card(one_of("The lesson", key, LESSONS)) if key else None])
