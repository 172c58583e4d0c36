"""A card of the Sensitivity tab: the fit with and without some dates. assets/sensitivity/ has its script."""

from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
from dash import html

from sv_core.data.intake import Observations, observe_without
from sv_core.declarations import DateRanges
from sv_core.errors import ParameterError, SVError
from sv_core.exploration.refits import WITHOUT, stormiest_month
from sv_core.exploration.robustness import without_dates

from ...layouts import refit_cards
from ...layouts.figures.refits import left_out_figure
from ...layouts.parts import chart, message
from ...layouts.refit_cards import DatesBox, Ranges
from ...service.tasks import Report, form_options, ordered_series, progress_to
from .. import refits
from ..question import Question
from ..tab import Job, Tab

_KEY, _TITLE = "leaveout", "Does it all hang on one crash?"
DATES = DatesBox("leaveout-dates", "Dates to leave out", "YYYY-MM-DD to YYYY-MM-DD")


def _ranges(text: Any) -> Ranges:
    kind = DateRanges()
    return kind.checked(DATES.label, kind.from_flag([DATES.parse(text)]))


def leave_out_job(report: Report, order: Any) -> dict[str, Any]:
    """It starts from all the dates, even if the page's fit leaves some out."""
    series, held, ranges = ordered_series(order), refits.page_fit(order), _ranges(order.get(DATES.id))
    if not ranges:
        raise ParameterError("Choose the dates first: drag across the returns, or type them.")
    observe_without(series, ranges)  # refuses bad dates before any fit
    usable, form = held, order.get("form")
    if "leave_out" not in (held.options if held else form_options(form, series)).estimator.options:
        usable, form = None, {}  # the usual method can
    fit, progress = refits.starting_fit(usable, form, series, progress_to(report), 1, leave_out=())
    checked = without_dates(fit, series, ranges, progress)
    dates = {"dates": refit_cards.as_typed(ranges)}
    return refits.as_result(checked, order, [held, checked.fits[WITHOUT]]) | dates


def _picker(question: Question) -> list[Any]:
    series = question.series
    if not series.dated:
        return [message(refit_cards.UNDATED, "empty")]
    ranges: Ranges = ()
    with suppress(SVError):  # the job says what is wrong with them
        ranges = _ranges(question[DATES])
    dates = pd.DatetimeIndex(series.returns.index)
    month = stormiest_month(Observations(series.values, dates, series.periods_per_year, dates))
    drawn = left_out_figure(series.returns, ranges)
    return [
        chart("leaveout-returns", refit_cards.HOW_TO_LEAVE_OUT, drawn, size="bare picker"),
        refit_cards.suggestions(month, series.false_prints),
    ]


def _answer(question: Question) -> list[Any]:
    tried = () if question.stale else _ranges((question.result or {}).get("dates"))
    in_force = question.estimate.options.leave_out if question.estimate else ()
    offer = refit_cards.adoption(tried, in_force, bool(question.request.get("fitting")))
    if question.result is None or question.stale:
        below = [offer if in_force else None, *refits.shown(_KEY, question)]
    else:
        below = refits.shown(_KEY, question, offer)
    return [*_picker(question), html.Div(below, id="leaveout-result", className="stack")]


TAB = Tab(
    _KEY,
    _TITLE,
    _answer,
    reads=("selection", "estimate", "fitting"),
    controls=(DATES,),
    job=Job("Refit without them", "refit", leave_out_job, refits.JOB_READS),
    report=partial(refits.section, _KEY, _TITLE),
    within="map",
)
