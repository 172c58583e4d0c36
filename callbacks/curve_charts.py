"""Working out what the two main charts show, with the parts that are slow to compute remembered."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import sv_core as sv
from sv_core.checks import whole_number
from sv_core.errors import SVError
from sv_core.estimation.misses import smoothed, usual_last_lag
from sv_core.model.params import Params
from sv_core.model.powers import CURVES
from sv_core.model.start import Model

from ..layouts.curves_tab import MAX_LAG, OVERLAY_SWITCHES, POWER, SWEEP
from ..layouts.figures.curves import CurveCharts, swept
from ..layouts.figures.lines import Lines, Sampler, View, lines_of
from ..layouts.point_estimate import PointEstimate
from ..service.inputs import model_from_page
from ..service.limits import CHART_LAGS, MAX_SIMULATION_STEPS
from ..service.series import Series
from .context import Context
from .question import Question

if TYPE_CHECKING:
    from sv_core.estimation.typical_curves import TypicalSamples

T = TypeVar("T")

_DRAFT_WORK, _DRAFT_SAMPLES = 400_000, (3, 39)
"""About 25 ms, in the units of `sample_cost`; and the fewest and the most samples of a draft."""


def series_view(
    series: Series, max_lag: int | None = None, overlays: frozenset[str] = frozenset(), power: int = 2
) -> View:
    """By default a year of lags, or as many as half of a short series."""
    usual = max(CHART_LAGS[0], usual_last_lag(len(series.returns), series.periods_per_year))
    return View(series.periods_per_year, max_lag or usual, overlays, power)


def typical_of(context: Context, length: int, view: View, p: Params, rough: bool = False) -> "TypicalSamples":
    """Smoothed, from samples of this length. If `rough`, from few of them, and shorter ones if need be."""
    from sv_core.estimation.typical_curves import sample_cost, typical_samples, usual_samples

    p, dt = replace(p, mu=0), 1 / view.periods_per_year
    cost = sample_cost(p, length, dt)
    count = min(usual_samples(p, length, dt), max(MAX_SIMULATION_STEPS // cost, 1))
    if rough:
        count = min(max(_DRAFT_WORK // cost, _DRAFT_SAMPLES[0]), _DRAFT_SAMPLES[1])
        length = min(length, length * _DRAFT_WORK // (count * cost))
    length = length if length > view.max_lag else 2 * view.max_lag

    def compute() -> "TypicalSamples":
        found = typical_samples(p, length, dt, view.max_lag, [view.power], count)
        return replace(found, curves={view.power: smoothed(found.curves[view.power])})

    if rough:
        return compute()
    return context.remember(["typical", p.as_dict(), length, dt, view.max_lag, view.power], compute)


def _attempt(problems: list[str], subject: str, compute: Callable[[], T]) -> T | None:
    try:
        return compute()
    except SVError as error:
        problems.append(f"{subject} cannot be drawn. {error}")
        return None


def fitted_charts(
    context: Context, series: Series, view: View, fits: Sequence[PointEstimate]
) -> tuple[CurveCharts, list[str]]:
    """The data and the fits, of which the first is in force; and why anything is missing."""
    problems: list[str] = []
    left_out = fits[0].options.leave_out if fits else ()
    measure = partial(sv.sample_curves, series, view.max_lag, view.power, leave_out=left_out)
    sampler = partial(typical_of, context, len(series.returns), view)

    def draw(fit: PointEstimate) -> Lines:
        is_matched = bool(fit.lags_matched(view.power))
        formula = fit.options.formula if is_matched else "exact"
        return lines_of(Model(fit.params), view, sampler, unmatched=not is_matched, formula=formula)

    drawn = [(fit, draw(fit)) for fit in fits]
    fit, fitted = drawn[0] if drawn else (None, None)
    sample = _attempt(problems, "The data's curves", measure)
    return CurveCharts(view, sample, fit, fitted, beside=drawn[1:]), problems


def _fitted_charts(question: Question, beside: Sequence[PointEstimate] = ()) -> tuple[CurveCharts, list[str]]:
    view = series_view(question.series, question[MAX_LAG], question[OVERLAY_SWITCHES], int(question[POWER]))
    fits = [question.estimate, *beside] if question.estimate else []
    return fitted_charts(question.context, question.series, view, fits)


def _drawer(question: Question, charts: CurveCharts, sampler: Sampler) -> Callable[[Model], Lines]:
    """Draws any model as the sliders' is drawn. They start from the fit, so their line is of the kind of its line."""
    view = charts.view
    wants_exact = view.shows("parts") or view.shows("published") or question.request.get("inLesson")
    unmatched = bool(charts.fit and not charts.fit.lags_matched(view.power) and not wants_exact)
    spans = {curve: charts.span(curve) for curve in CURVES}
    return lambda model: lines_of(model, view, sampler, spans, unmatched)


def whole_charts(question: Question) -> tuple[CurveCharts, list[str]]:
    """With the sliders' curves and the overlays."""
    charts, problems = _fitted_charts(question, question.beside)
    request, series = question.request, question.series
    model, sweep, view = model_from_page(request.get("params")), question[SWEEP], charts.view
    sampler = partial(typical_of, question.context, len(series.returns), view)
    draw = _drawer(question, charts, sampler)

    def band() -> "TypicalSamples":
        if model.start:
            raise SVError("It needs a stationary start.")
        return sampler(model.params)

    noise = _attempt(problems, "The noise band", band) if view.shows("band") else None
    return replace(
        charts,
        sliders=draw(model),
        pinned=draw(model_from_page(request["pinned"])) if request.get("pinned") else None,
        band=noise.curves[view.power] if noise else None,
        swept=sweep,
        sweep=[] if sweep == "none" else [*map(draw, swept(model, sweep, view.power))],
        zoom_epoch=whole_number("The zoom count", request.get("zoomEpoch", 0)),
    ), problems


def draft_charts(question: Question) -> CurveCharts:
    """The data, the fit and the sliders. Typical lines come from few samples."""

    def prepare() -> tuple[CurveCharts, Callable[[Model], Lines]]:
        charts, _ = _fitted_charts(question)
        rough = partial(typical_of, question.context, len(question.series.returns), charts.view, rough=True)
        return charts, _drawer(question, charts, _anchored(rough, charts.fitted))

    charts, draw = question.once("charts", prepare)
    return replace(charts, sliders=draw(model_from_page(question.request.get("params"))))


def _anchored(rough: Sampler, anchor: Lines | None) -> Sampler:
    """A control variate: less the error that the same few samples make at the fit, so that its line does not jump."""
    if anchor is None or (exact := anchor.samples) is None:
        return rough
    base = rough(anchor.model.params)

    def corrected(p: Params) -> "TypicalSamples":
        found = rough(p)
        return replace(
            found,
            curves={
                key: curves + exact.curves[key] - base.curves[key] for key, curves in found.curves.items()
            },
            volatility=found.volatility * exact.volatility / base.volatility,
            kurtosis=found.kurtosis * exact.kurtosis / base.kurtosis,
        )

    return corrected
