"""The HTML report of a series' fits, for the page's download and for `svdash report --html`."""

from collections.abc import Sequence
from typing import Any

from dash import html

from sv_core.data.series import SeriesData
from sv_core.errors import SVError
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.powers import CURVES, POWERS

from ..layouts import fit_card, posterior_card
from ..layouts.curves_tab import TITLES, reading_notes
from ..layouts.estimates import estimates_in_full, estimates_table
from ..layouts.figures.curves import curve_figure
from ..layouts.findings_card import findings
from ..layouts.parts import card, chart, message, titled
from ..layouts.point_estimate import PointEstimate
from ..layouts.standalone import standalone_page
from ..service.inputs import mapping
from ..service.series import Series
from .context import Context
from .curve_charts import fitted_charts, series_view
from .fits import FitTable
from .question import Question, Request
from .tabs import TABS_AND_CARDS


def report_of(data: SeriesData, fits: Sequence[FitResult]) -> str:
    """The report that the page would give for these fits to `data`: the chosen one, and last the Bayesian one."""
    request = {"selection": {"notes": data.notes}, "forecast": fit_to_dict(fits[-1])}
    questions = {key: request for key, tab in TABS_AND_CARDS.items() if not tab.job}
    question = Question(Context(Series(**vars(data))), request | {"tabs": questions})
    return _report(question, FitTable({fit.options.method: fit for fit in fits}, {}))


def page_report(question: Question) -> str:
    return _report(question, FitTable.from_page(question.request))


def _report(question: Question, table: FitTable) -> str:
    request, fit = question.request, table.fits[0]
    pair = [estimates_table(table.columns, table.is_paper, table.truth), fit_card.matrix_card(fit)]
    details = estimates_in_full(table.fits, table.is_paper, table.truth)
    sections = [
        card(fit.verdict, [html.Div(pair, className="fit-body")]),
        *map(findings, table.fits),
        card("The fit in full", details),
    ]
    if table.posterior:
        parts = posterior_card.priors_and_posteriors(table.posterior, table.posterior is not fit)
        sections.append(card(titled(posterior_card.TITLE, fit.data.origin), parts))
    if request.get("stale"):
        absent = "The fitted returns were no longer loaded, so this report has no curves and no forecast."
        return standalone_page(fit, [], [message(absent, "empty"), *sections])
    tabs = _tab_sections(question.context, mapping("questions", request.get("tabs", {})))
    notes = [str(note) for note in mapping("series", request.get("selection")).get("notes", [])]
    return standalone_page(fit, notes, [*sections, *_curves(question, table.fits), *tabs])


def _curves(question: Question, fits: Sequence[FitResult]) -> list[Any]:
    sections: list[Any] = []
    for power, word in POWERS.items():
        view = series_view(question.series, power=power)
        drawn, problems = fitted_charts(
            question.context, question.series, view, [*map(PointEstimate.of, fits)]
        )
        suffix = "" if power == 2 else f"-{word}"
        charts = [chart(c + suffix, f"{TITLES[c]} ({word} returns)", curve_figure(c, drawn)) for c in CURVES]
        notes = " ".join([*problems, *reading_notes(drawn)])
        sections += [html.Div(charts, className="pair"), html.P(notes, className="caption")]
    return sections


def _tab_sections(context: Context, questions: Request) -> list[Any]:
    sections = []
    for key, tab in TABS_AND_CARDS.items():
        try:
            if tab.report and key in questions:
                sections += tab.report(Question(context, mapping("question", questions[key])))
        except SVError as error:
            sections.append(message(f"{tab.title} is left out of this report. {error}", "caution"))
    return sections
