"""The Distribution tab: fat tails, their fading with the horizon, and the factors behind them."""

from typing import Any

import numpy as np
import pandas as pd

import sv_core as sv
from sv_core.arrays import Floats, fingerprint
from sv_core.model.start import Model

from ..context import affordable_paths
from ..question import Question
from ..tab import Draft, Tab

_SAMPLES = (19, 99)
_MOST_RETURNS = 1_000_000
"""In all the samples together: about a third of a second."""


def _typical(question: Question, p: sv.Params) -> dict[str, Floats] | None:
    """What samples from the fit show, unless they would take too long."""
    from sv_core.model.simulation import simulate_path

    from ...layouts.figures.distribution import Grid

    values, dt = question.series.values, 1 / question.series.periods_per_year
    try:
        count = min(
            affordable_paths(p, len(values), dt, *_SAMPLES), max(_MOST_RETURNS // len(values), _SAMPLES[0])
        )
    except sv.ParameterError:
        return None
    rng = np.random.default_rng(0)
    samples = (simulate_path(p, len(values), dt, rng, coarse=True)[0] for _ in range(count))
    key = ["typical shape", p.as_dict(), fingerprint(values), dt]
    return question.remember(key, lambda: Grid.of(values).typical(samples))


def _answer(question: Question) -> list[Any]:
    from ...layouts import distribution_tab
    from ...layouts.figures.distribution import Drawn

    series = question.series
    sv.sample_curves(series, 1)  # refuses a constant series, which has no shape
    fit = question.estimate
    models = [Drawn.of_fit(fit.name, Model(fit.params), _typical(question, fit.params))] if fit else []
    models.append(Drawn.of_sliders(question.sliders, beside_fit=bool(models)))
    filtered = [_factors(question, drawn.model.params) for drawn in models]
    return distribution_tab.content(
        series.values, series.periods_per_year, models, filtered, question.series_name
    )


def _factors(question: Question, p: sv.Params) -> pd.DataFrame:
    from sv_core.filtering.inputs import Inputs
    from sv_core.filtering.volatility import filtered_levels

    key = ["filtered factors", p.as_dict(), question.request.get("selection")]
    return question.remember(key, lambda: filtered_levels(Inputs.of(p, question.series))[["y", "z"]])


def _draft(question: Question) -> Draft:
    from ...layouts.figures.distribution import Drawn, Grid, model_lines

    grid = question.once("grid", lambda: Grid.of(question.series.values))
    lines = model_lines(
        Drawn.of_sliders(question.sliders, bool(question.estimate)), grid, question.series.periods_per_year
    )
    return Draft({name: [line] for name, line in lines.items()})


TAB = Tab(
    "distribution",
    "Distribution",
    _answer,
    reads=("selection", "params", "estimate"),
    draft=_draft,
    charts=("density", "tails"),
)
