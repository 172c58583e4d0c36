"""The Simulator tab: a path from a fit or the sliders, next to the real series."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

import sv_core as sv
from sv_core.calendars import period_name
from sv_core.data.wording import counted
from sv_core.model.start import Model
from sv_core.phrases import percent

from ...layouts.controls import NumberBox, PeriodsBox
from ...layouts.figures.series import factors_figure, price_figure, price_trace, returns_figure, returns_trace
from ...layouts.figures.style import DATA, FIT, MODEL
from ...layouts.figures.volatility import recovery_figure
from ...layouts.parts import button, chart, live
from ...service.limits import MAX_SIMULATED_DAYS
from ..context import affordable_paths
from ..question import Answer, Question
from ..tab import Draft, Tab
from ..uploads import dataset

LENGTH = PeriodsBox("simulate-days", "Length", "the data's", (1, MAX_SIMULATED_DAYS))
SEED = NumberBox("simulate-seed", "Seed", "0")
_RECOVERED_PERIODS = 750
"""More would be too many to tell the lines apart."""


def _tools() -> list[Any]:
    return [
        button("Another path", "anotherPath", id="another-path"),
        button("Use this path as the data", "adoptPath", id="adopt-path", className="primary"),
    ]


def _model(question: Question) -> tuple[Model, str, str]:
    """With whose it is, and its colour."""
    fit, sliders = question.fit, question.sliders
    p = replace(sliders.params, mu=fit.params.mu) if fit else sliders.params
    return replace(sliders, params=p), question.owner, MODEL if _left_fit(question) or not fit else FIT


def _left_fit(question: Question) -> sv.FitResult | None:
    """The fit, once the sliders have left its values."""
    return question.fit if question.fit and not question.stands_on(question.fit.params) else None


def _path(question: Question, model: Model) -> pd.DataFrame:
    from sv_core.model.simulation import simulate_path, steps_per_period

    p, dt = model.params, 1 / question.series.periods_per_year
    days = question[LENGTH] or min(len(question.series.returns), MAX_SIMULATED_DAYS)
    steps = steps_per_period(p, dt)
    if question.fit:
        # In the fit's steps a path has the fit's random numbers, for as long as those steps are fine enough.
        steps = max(steps_per_period(question.fit.params, dt), steps_per_period(p, dt, coarse=True))
        affordable_paths(question.fit.params, days, dt, 1, 1)
    affordable_paths(p, days, dt, 1, 1)
    rng = np.random.default_rng(question[SEED] or 0)
    rows = simulate_path(p, days, dt, rng, model.start, steps=steps)
    return pd.DataFrame(rows.T, pd.RangeIndex(1, days + 1), ["return", "y", "z"])


def _fits_returns(question: Question, fit: sv.FitResult) -> pd.Series:
    return _path(question, Model(fit.params))["return"]


def _figures(question: Question, returns: pd.Series, owner: str) -> Component:
    frequency = question.series.periods_per_year
    words = f"Simulated from {owner}. {_in_figures(returns, frequency)}"
    if fit := _left_fit(question):
        fitted = question.once("fit's figures", lambda: _in_figures(_fits_returns(question, fit), frequency))
        words += f" The fit's path: {fitted.lower()}"
    return live("simulated", words, html.Span)


def _in_figures(returns: pd.Series, frequency: float) -> str:
    volatility = math.sqrt((returns**2).mean() * frequency)
    return f"Volatility {volatility:.1%} a year, lowest return {percent(returns.min())}."


def _recovery(path: pd.DataFrame, p: sv.Params, frequency: float, owner: str, colour: str) -> Component:
    from sv_core.data.intake import Observations
    from sv_core.filtering.inputs import Inputs
    from sv_core.filtering.smoothing import smoothed_path
    from sv_core.filtering.volatility import filtered_path

    path = path.iloc[:_RECOVERED_PERIODS]
    inputs = Inputs(p, Observations(path["return"].to_numpy(), path.index, frequency), None)
    starts = path["y"] + path["z"]
    truth = (starts + starts.shift(-1).fillna(starts)) / 2  # over each period, as the estimates are
    filtered, smoothed = filtered_path(inputs), smoothed_path(inputs)
    then, later = (
        math.sqrt((np.log(found["volatility"] / truth) ** 2).mean()) for found in (filtered, smoothed)
    )
    caption = (
        f"The first {counted(len(path), period_name(frequency))} from {owner}. From the returns alone, the "
        f"volatility is off by about {then:.0%} as known then, and by {later:.0%} in hindsight. The 90% band holds "
        f"the truth {truth.between(smoothed['lower'], smoothed['upper']).mean():.0%} of the time."
    )
    figure = recovery_figure(truth, filtered, smoothed, colour)
    return chart("recovery", "How well the returns reveal the volatility", figure, caption)


def _answer(question: Question) -> list[Any]:
    (model, owner, colour), series, name = _model(question), question.series, question.series_name
    path, real = _path(question, model), series.returns
    figures = _figures(question, path["return"], owner)
    both = (path["return"].to_numpy(), real.to_numpy())
    # One crash must not flatten all the rest.
    largest = min(max(abs(values).max() for values in both), 10 * max(values.std() for values in both))
    about = f"{name}. {_in_figures(real, series.periods_per_year)} Both axes stop at ten standard deviations at most."
    simulated, price = returns_figure(path["return"], colour, largest), price_figure(path["return"], colour)
    if question.fit:
        # Hidden under the sliders' line until a drag moves that.
        price["data"].insert(
            0, price_trace(_fits_returns(question, question.fit), FIT) | {"name": "Fit", "meta": "fit"}
        )
    beside = ", beside the fit's" if _left_fit(question) else ""
    pairs = [
        chart("simulated-returns", "Simulated returns", simulated, figures, "medium"),
        chart("real-returns", "The data's returns", returns_figure(real, DATA, largest), about, "medium"),
        chart("simulated-price", f"Its price{beside}", price, f"From {owner}.", "short"),
        chart("real-price", "The data's price", price_figure(real, DATA), f"{name}.", "short"),
    ]
    caption = f"From {owner}. The volatility is their sum. A real series never shows its factors."
    return [
        html.Div(pairs, className="pair"),
        chart("factors", "The simulated factors", factors_figure(path), caption),
        _recovery(path, model.params, series.periods_per_year, owner, colour),
    ]


def _draft(question: Question) -> Draft:
    model, owner, colour = _model(question)
    returns = _path(question, model)["return"]
    charts = {
        "simulated-returns": [returns_trace(returns, colour)],
        "simulated-price": [price_trace(returns, colour)],
    }
    return Draft(charts, [_figures(question, returns, owner)])


def adopt(question: Question) -> Answer:
    model, owner, _ = _model(question)
    path = _path(question, model)
    data = sv.SeriesData(
        path["return"],
        f"Simulated path, seed {question[SEED] or 0}",
        question.series.periods_per_year,
        kind="log_return",
        column="simulated return",
        rows_used=len(path),
        notes=[f"Simulated from {owner}. A fit to it shows the true values beside the estimates."],
    )
    return Answer(reply=dataset(data) | {"truth": model.params.as_dict()})


TAB = Tab(
    "simulator",
    "Simulator",
    _answer,
    reads=("selection", "params", "fit"),
    controls=(LENGTH, SEED),
    draft=_draft,
    tools=_tools,
    charts=("simulated-returns", "real-returns", "simulated-price", "real-price", "factors"),
)
