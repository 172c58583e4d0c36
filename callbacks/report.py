"""The HTML report of a series' fits, for the page's download and for `svdash report --html`."""

from collections.abc import Sequence
from typing import Any

from dash import html

from sv_core.data.series import SeriesData
from sv_core.errors import SVError
from sv_core.estimation.answer import best_first
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.powers import POWERS

from ..layouts import fit_card, posterior_card
from ..layouts.curves_tab import TITLES, reading_notes
from ..layouts.figures.curves import curve_figure
from ..layouts.figures.live import CURVES
from ..layouts.findings_card import findings
from ..layouts.fit_outline import FitOutline
from ..layouts.parts import card, chart, message, titled
from ..layouts.report import report
from ..service.inputs import mapping
from ..service.series import Series
from .context import Context
from .fits import Fits, conclusion_of
from .question import Question
from .scene import fitted_scene, series_view
from .tabs import TABS_AND_CARDS
from .wiring import Request


def report_of(data: SeriesData, fits: Sequence[FitResult]) -> str:
    """The report that the page would give for these fits to `data`, of which the first is the chosen one."""
    shown = Fits(best_first(fits), fits[0])
    questions = {key: {"fit": fit_to_dict(shown.best)} for key, tab in TABS_AND_CARDS.items() if not tab.job}
    return _report(
        Context(Series(**vars(data))), shown, {"selection": {"notes": data.notes}, "tabs": questions}
    )


def page_report(context: Context, request: Request) -> str:
    return _report(context, Fits.from_page(request | {"stale": False}), request)


def _report(context: Context, fits: Fits, request: Request) -> str:
    name = fits.chosen.data.origin
    table = html.Div([*map(html.Div, fits.table_parts())], className="fit-body")
    estimates = [card(titled(fit_card.TITLE, name), [table])]
    if fits.posterior:
        estimates.append(card(titled(posterior_card.TITLE, name), fits.posterior_parts()))
    if request.get("stale"):
        absent = "The fitted returns were no longer loaded, so this report has no outlook and no curves."
        answer = findings(fits.best, None, unfolded=True)
        return report(fits.chosen, [], [answer, message(absent, "empty"), *estimates])
    selection = mapping("series", request.get("selection"))
    series = context.series(selection)
    answer = findings(fits.best, conclusion_of(context, series, fits.best), fits.measures, unfolded=True)
    sections = [answer, *_curves(context, series, fits), *estimates]
    sections += _tab_sections(context, mapping("questions", request.get("tabs", {})))
    return report(fits.chosen, [str(note) for note in selection.get("notes", [])], sections)


def _curves(context: Context, series: Series, fits: Fits) -> list[Any]:
    outlines = [FitOutline.of(fit) for fit in dict.fromkeys([fits.best, fits.chosen])]
    sections: list[Any] = []
    for power, word in POWERS.items():
        scene, problems = fitted_scene(context, series, series_view(series, power=power), outlines)
        suffix = "" if power == 2 else f"-{word}"
        charts = [chart(c + suffix, f"{TITLES[c]} ({word} returns)", curve_figure(c, scene)) for c in CURVES]
        notes = " ".join([*problems, *reading_notes(scene)])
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
