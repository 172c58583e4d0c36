"""The HTML report of a series' fits, for the page's download and for `svdash report --html`."""

from collections.abc import Sequence
from typing import Any

from dash import html

from sv_core.data.series import SeriesData
from sv_core.errors import SVError
from sv_core.estimation.answer import best_fit
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.powers import POWERS

from ..layouts import fit_card
from ..layouts.curves_tab import TITLES, reading_notes
from ..layouts.figures.curves import curve_figure
from ..layouts.figures.live import CURVES
from ..layouts.fit_outline import FitOutline, fit_label
from ..layouts.parts import card, chart, message
from ..layouts.report import report
from ..service.inputs import mapping
from ..service.series import Series
from .context import Context
from .fits import Fits
from .question import Question
from .scene import fitted_scene, series_view
from .tabs import TABS_AND_CARDS
from .wiring import Request


def report_of(data: SeriesData, fits: Sequence[FitResult]) -> str:
    """The report that the page would give for these fits to `data`, of which the first is the chosen one."""
    best = best_fit(fits)
    shown = Fits(list(fits), fits[0], best, next((fit for fit in fits if fit.draws is not None), None))
    questions = {key: {"fit": fit_to_dict(best)} for key, tab in TABS_AND_CARDS.items() if not tab.job}
    return _report(
        Context(Series(**vars(data))), shown, {"selection": {"notes": data.notes}, "tabs": questions}
    )


def page_report(context: Context, request: Request) -> str:
    return _report(context, Fits.from_page(request | {"stale": False}), request)


def _report(context: Context, fits: Fits, request: Request) -> str:
    verdict, table, correlation, others = fits.chosen_parts()
    sections = [
        fits.findings(unfolded=True),
        card(
            f"The fit: {fit_label(fits.chosen)}", [*verdict, fit_card.fit_body(table, correlation), *others]
        ),
        *([card(fit_card.POSTERIOR_TITLE, fits.posterior_parts())] if fits.posterior else []),
    ]
    if request.get("stale"):
        absent = message("The fitted returns were no longer loaded, so this report has no curves.", "empty")
        return report(fits.chosen, [], [*sections, absent])
    selection = mapping("series", request.get("selection"))
    sections += _curves(context, context.series(selection), fits)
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
