"""A card of the Sensitivity tab: the fit beside its refits under other assumptions."""

from functools import partial
from typing import Any

import sv_core as sv

from ...layouts.parts import message
from ...layouts.refit_cards import NO_CHECK_YET
from ...service.tasks import Report, ordered_series, progress_to
from .. import refits
from ..question import Question
from ..tab import Job, Tab

_KEY, _TITLE = "robustness", "Does it hang on our assumptions?"
_WORK = 4
"""The refits take about as long as so many fits."""


def robustness_job(report: Report, order: Any) -> dict[str, Any]:
    series, held = ordered_series(order), refits.page_fit(order)
    fit, progress = refits.starting_fit(held, order.get("form"), series, progress_to(report), _WORK)
    return refits.as_result(sv.robustness(fit, series, lags=True, progress=progress), order, [held])


def _answer(question: Question) -> list[Any]:
    return refits.shown(_KEY, question) or [message(NO_CHECK_YET, "empty")]


TAB = Tab(
    _KEY,
    _TITLE,
    _answer,
    reads=("estimate",),
    job=Job("Check the assumptions", "refits", robustness_job, refits.JOB_READS),
    report=partial(refits.section, _KEY, _TITLE),
    within="map",
)
