"""Files to take away. Their names are fixed, so no user's text reaches a file system."""

from functools import partial
from typing import Any

from dash import Dash, html

from sv_core.checks import one_of
from sv_core.errors import SVError
from sv_core.estimation.result import FitResult
from sv_core.estimation.sample_curves import sample_curves
from sv_core.export.saved_fit import fit_from_dict, fit_to_json
from sv_core.export.tables import table_csv, table_latex
from sv_core.model.start import Model

from ..layouts.curves_tab import TITLES, reading_notes
from ..layouts.figures.curves import Scene, curve_figure
from ..layouts.figures.live import CURVES
from ..layouts.parts import card, chart, message
from ..layouts.report import report
from ..service.inputs import mapping
from .context import Context
from .fits import fit_sections
from .question import Question
from .tabs import TABS
from .tabs.curves import series_view
from .wiring import Answer, Request, answer

_OF_A_FIT = {
    "csv": "svdash-table.csv",
    "tex": "svdash-table.tex",
    "json": "svdash-fit.json",
    "html": "svdash-report.html",
}
_WRITERS = {"csv": table_csv, "tex": table_latex, "json": fit_to_json}
_OF_A_TAB = {file.key: file for tab in TABS.values() for file in tab.downloads}


def register(app: Dash, context: Context) -> None:
    answer(app, "download", ["download.data"], partial(_download, context))


def _download(context: Context, request: Request) -> Answer:
    kind = one_of("The download", request.get("kind"), [*_OF_A_FIT, *_OF_A_TAB])
    if kind in _OF_A_TAB:
        filename, content = _OF_A_TAB[kind].filename, _OF_A_TAB[kind].write(Question(context, request))
    else:
        filename, result = _OF_A_FIT[kind], fit_from_dict(request.get("shown"))
        content = _report(context, request, result) if kind == "html" else _WRITERS[kind](result)
    return Answer([{"filename": filename, "content": content}])


def _tab_sections(context: Context, questions: Request) -> list[Any]:
    sections = []
    for key, tab in TABS.items():
        try:
            if tab.report and key in questions:
                sections += tab.report(Question(context, mapping("question", questions[key])))
        except SVError as error:
            sections.append(message(f"{tab.title} is left out of this report. {error}", "caution"))
    return sections


def _report(context: Context, request: Request, result: FitResult) -> str:
    verdict, table, correlation, others = fit_sections(request | {"stale": False})
    sections = [
        card("The fit", [verdict, html.Div([html.Div(table), correlation], className="fit-body"), others])
    ]
    if request.get("stale"):
        sections.append(
            message("The fitted returns were no longer loaded, so this report has no curves.", "empty")
        )
        return report(result, [], sections)
    selection = mapping("series", request.get("selection"))
    series = context.series(selection)
    view = series_view(series)
    scene = Scene(
        view,
        sample_curves(series.returns, view.max_lag),
        fit=Model(result.params),
        fit_formula=result.options.formula,
        fit_by_likelihood=result.options.method == "likelihood",
        fit_acf_first_lag=int(result.details.get("acf_first_lag", 1)),
    )
    sections.append(
        html.Div(
            [chart(curve, TITLES[curve], curve_figure(curve, scene)) for curve in CURVES], className="pair"
        )
    )
    sections.append(html.P(" ".join(reading_notes(scene))))
    sections += _tab_sections(context, mapping("questions", request.get("tabs", {})))
    return report(result, [str(note) for note in selection.get("notes", [])], sections)
