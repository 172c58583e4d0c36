"""The Sensitivity tab: what each parameter moves, then its further cards, then the fit map."""

from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html

import sv_core as sv
from sv_core.export.tables import to_csv

from ...layouts.curves_tab import POWER
from ...layouts.figures.sensitivity import profile_figure, profile_traces
from ...layouts.figures.style import Trace
from ...layouts.parts import chart, message, titled
from ...layouts.point_estimate import PointEstimate
from ...layouts.sensitivity_tab import OUTPUT, PARAMETER, HeatMap, heat_map_card, scale_of
from ..fit_map import ACROSS, UP, fit_map, sliders_on_map
from ..question import Answer, Question
from ..tab import CARDS, Download, Draft, Tab

if TYPE_CHECKING:
    from sv_core.exploration.outputs import Stationary


def _outputs(question: Question) -> "Stationary":
    from sv_core.exploration.outputs import Stationary

    return Stationary(power=int(question[POWER]), periods_per_year=question.series.periods_per_year)


def _table(question: Question, of_fit: bool = False) -> pd.DataFrame:
    """The subject's, or the fit's. A click on a cell asks for the same table again."""
    subject = question.fit if of_fit and question.fit else question.subject
    moved = None if subject is question.fit else question.request.get("params")
    key = ["sensitivity", moved, *map(question.request.get, ("selection", "fit", POWER.id))]
    return question.remember(
        key, lambda: sv.sensitivity(subject, question.series, power=int(question[POWER]))
    )


def _fitted(question: Question) -> pd.Series | None:
    """The fit's values. They have their column even before the sliders leave them, since a draft can add none."""
    if question.fit is None:
        return None
    return question.once("fitted", lambda: _table(question, of_fit=True)["value"])


def _heat_map(question: Question, table: pd.DataFrame) -> HeatMap:
    chosen, frequency = (question[OUTPUT], question[PARAMETER]), question.series.periods_per_year
    return HeatMap(table, question.sliders.params, int(question[POWER]), frequency, chosen, _fitted(question))


def _profile_traces(question: Question, value: float) -> list[Trace]:
    """`value` is the chosen output's."""
    output, outputs = question[OUTPUT], _outputs(question)
    p = question.sliders.params if output in outputs.names else question.subject
    return profile_traces(p, question.series, outputs, output, question[PARAMETER], value)


def _profile(question: Question, shown: HeatMap) -> Any:
    output, name = shown.chosen
    value, fit, place, interval = shown.table["value"][output], question.fit, None, None
    if fit and shown.fitted is not None:
        place = PointEstimate.of(fit).name, getattr(fit.params, name), shown.fitted[output] * scale_of(output)
        lower, upper = (float(fit.table[end][name]) for end in ("lower", "upper"))
        interval = (lower, upper) if lower < upper else None
    traces = _profile_traces(question, value)
    return chart(
        "sensitivity-profile",
        "Across the range",
        profile_figure(name, output, shown.periods_per_year, traces, place, interval),
        "The other parameters stay as they are. Where there is no line, the output does not exist.",
    )


def _answer(question: Question) -> Answer:
    shown = _heat_map(question, _table(question))
    top = [
        heat_map_card(shown, titled("What each parameter moves", question.series_name)),
        _profile(question, shown),
    ]
    pair = html.Div(top, className="pair sensitivity")
    return Answer({"sensitivity-content.children": pair, "map-content.children": fit_map(question)})


def _draft(question: Question) -> Draft:
    from sv_core.exploration.elasticities import stationary_sensitivity

    shown = _heat_map(question, stationary_sensitivity(question.sliders.params, _outputs(question)))
    charts = {"map": [sliders_on_map(question)]}
    if (value := shown.table["value"].get(question[OUTPUT])) is not None:
        charts["sensitivity-profile"] = _profile_traces(question, value)
    return Draft(charts, [shown.stationary_rows(className="draft"), shown.offer()])


CSV = Download(
    "sensitivity", "Sensitivity CSV", "svdash-sensitivity.csv", lambda q: to_csv(_table(q).reset_index())
)


def _body() -> list[Any]:
    download = html.Div(CSV.component(), className="actions downloads")
    menus = [menu.component() for menu in (OUTPUT, PARAMETER)]
    return [
        html.Div(message("Working…", "empty"), id="sensitivity-content", className="stack content"),
        html.Div([*menus, download], className="row tab-controls"),
        CARDS,
        html.Div(id="map-content", className="stack content"),
        html.Div([ACROSS.component(), UP.component()], className="row tab-controls"),
    ]


TAB = Tab(
    "map",  # as released links and ids have it
    "Sensitivity",
    _answer,
    reads=("selection", "params", "fit", "estimate", POWER.id),
    controls=(OUTPUT, PARAMETER, ACROSS, UP),
    draft=_draft,
    downloads=(CSV,),
    body=_body,
    charts=("sensitivity-profile", "map"),
)
