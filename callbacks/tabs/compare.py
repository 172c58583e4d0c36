"""The Compare tab: this model against the usual GARCH models, out of sample."""

from typing import Any

import sv_core as sv

from ...layouts import compare_tab
from ...layouts.controls import Menu
from ...layouts.parts import message
from ...service.tasks import Report, ordered_series, progress_to
from ..question import Question
from ..tab import Job, Tab

SHARE = Menu(
    "compare-share", "Fit on", {"0.7": "The first 70%", "0.5": "The first half", "0.85": "The first 85%"}
)


def compare_job(report: Report, order: Any) -> dict[str, Any]:
    series = ordered_series(order)
    comparison = sv.compare_models(
        series.returns,
        train_fraction=float(SHARE.parse(order.get(SHARE.id))),
        periods_per_year=series.periods_per_year,
        progress=progress_to(report),
    )
    return comparison.as_dict()


def _answer(question: Question) -> list[Any]:
    if question.result is None:
        return [message(compare_tab.EMPTY, "empty")]
    return compare_tab.content(question.result, question.stale)


TAB = Tab(
    "compare", "Compare", _answer, reads=(), controls=(SHARE,), job=Job("Compare", "comparison", compare_job)
)
