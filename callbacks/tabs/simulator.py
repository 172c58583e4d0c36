"""The Simulator tab: a path from a fit or the sliders, next to the real series."""

from typing import Any

import pandas as pd
from dash import html

import sv_core as sv
from sv_core.model.start import Model

from ...layouts.controls import NumberBox, source_menu
from ...layouts.figures.series import factors_figure, price_figure, returns_figure
from ...layouts.figures.style import DATA, FIT, MODEL
from ...layouts.fit_outline import FitOutline
from ...layouts.parts import button, chart
from ...service.limits import MAX_SIMULATED_DAYS
from ..context import affordable_paths
from ..question import Question
from ..tab import Tab
from ..uploads import dataset

SOURCE = source_menu("simulate-source")
LENGTH = NumberBox("simulate-days", "Length", "the data's", (1, MAX_SIMULATED_DAYS))
SEED = NumberBox("simulate-seed", "Seed", "0")


def _tools() -> list[Any]:
    return [
        button("Another path", "anotherPath", id="another-path"),
        button("Use this path as the data", "adoptPath", id="adopt-path", className="primary"),
    ]


def _model(question: Question) -> tuple[Model, str, str]:
    """With whose it is, and its colour."""
    subject = question.subject(SOURCE)
    if question.fit and subject is question.fit:
        return Model(question.fit.params), FitOutline.of(question.fit).in_words, FIT
    p = subject if isinstance(subject, sv.Params) else subject.params
    return Model(p, question.sliders.start, question.sliders.elapsed), "the sliders", MODEL


def _path(question: Question) -> pd.DataFrame:
    model, frequency = _model(question)[0], question.series.periods_per_year
    days = question[LENGTH] or min(len(question.series.returns), MAX_SIMULATED_DAYS)
    affordable_paths(model.params, days, 1 / frequency, 1, 1)
    path = sv.simulate(model.params, days, question[SEED] or 0, periods_per_year=frequency, start=model.start)
    return path.set_axis(pd.RangeIndex(1, days + 1))


def _answer(question: Question) -> list[Any]:
    path, real = _path(question), question.series.returns
    simulated, (_, owner, colour) = path["return"], _model(question)
    both = (simulated.to_numpy(), real.to_numpy())
    # One crash must not flatten all the rest.
    largest = min(max(abs(values).max() for values in both), 10 * max(values.std() for values in both))
    cut = "Both axes stop at ten standard deviations at most."
    pairs = [
        chart(
            "simulated-returns",
            f"Simulated from {owner}",
            returns_figure(simulated, colour, largest),
            size="medium",
        ),
        chart("real-returns", "The data's returns", returns_figure(real, DATA, largest), cut, "medium"),
        chart("simulated-price", "Its price", price_figure(simulated, colour), size="short"),
        chart("real-price", "The data's price", price_figure(real, DATA), size="short"),
    ]
    caption = "The volatility is their sum. A real series never shows its factors."
    return [
        html.Div(pairs, className="pair"),
        chart("factors", "The simulated factors", factors_figure(path), caption),
    ]


def _adopt(question: Question) -> dict[str, Any]:
    path, (model, owner, _) = _path(question), _model(question)
    data = sv.SeriesData(
        path["return"],
        f"Simulated path, seed {question[SEED] or 0}",
        question.series.periods_per_year,
        kind="log_return",
        column="simulated return",
        rows_used=len(path),
        notes=[f"Simulated from {owner}. A fit to it shows the true values beside the estimates."],
    )
    return dataset(data) | {"truth": model.params.as_dict()}


TAB = Tab(
    "simulator",
    "Simulator",
    _answer,
    reads=("selection",),
    controls=(SOURCE, LENGTH, SEED),
    source=SOURCE,
    tools=_tools,
    further_questions={"adopt": _adopt},
)
