"""The Compare tab: this model against its rivals, walking forward through the series."""

from typing import Any

import sv_core as sv
from sv_core.calendars import periods_in
from sv_core.checks import whole_number
from sv_core.errors import ParameterError
from sv_core.export.forecasts import forecasts_csv

from ...layouts import compare_tab, single_fit_comparison
from ...layouts.controls import Menu
from ...layouts.figures.backtest import as_frame
from ...layouts.parts import message
from ...service.tasks import Report, ordered_series, progress_to
from ..question import Question
from ..tab import Download, Job, Tab

SHARE = Menu(
    "compare-share",
    "Fit first on",
    {"0.7": "The first 70%", "0.5": "The first half", "0.85": "The first 85%"},
)
REFIT = Menu("compare-refit", "Refit", {"year": "Every year", "quarter": "Every quarter", "never": "Never"})
_MOST_RETURNS, _MOST_FITS = 25_000, 60
"""A century of days, and as many fits as a job has time for."""


def compare_job(report: Report, order: Any) -> dict[str, Any]:
    series: sv.SeriesData = ordered_series(order)
    cut = len(series.returns) > _MOST_RETURNS
    if cut:
        series = series.between(series.returns.index[-_MOST_RETURNS])
    share, refit = float(SHARE.parse(order.get(SHARE.id))), REFIT.parse(order.get(REFIT.id))
    count, frequency = len(series.returns), series.periods_per_year
    interval = count if refit == "never" else periods_in(refit, frequency)
    test = sv.backtest(
        series,
        start=share,
        horizons=[periods_in(span, frequency) for span in ("week", "month", "quarter")],
        refit_every=max(interval, int((1 - share) * count / _MOST_FITS) + 1),
        progress=progress_to(report),
    )
    result = test.as_dict()
    if cut:
        result["caveats"].append(
            f"The page uses the last {_MOST_RETURNS:,} returns. The command line has no limit."
        )
    return result | {"files": {"backtest": forecasts_csv(test.by_period())}}


def _sections(question: Question, lead: int | None) -> list[Any]:
    result = question.result or {}
    return compare_tab.content(result, lead) if "format" in result else single_fit_comparison.content(result)


def _answer(question: Question) -> list[Any]:
    if question.result is None:
        return [message(compare_tab.EMPTY, "empty")]
    sections = _sections(question, whole_number("The score shown", question.request.get("lead", 0)))
    if question.stale:
        sections[0].children.insert(1, message(compare_tab.STALE, "caution stale"))
    return sections


def _report(question: Question) -> list[Any]:
    return [] if question.result is None or question.stale else _sections(question, None)


def _csv(question: Question) -> str:
    if question.result is None:
        raise ParameterError("There is no backtest to download yet. Press Backtest first.")
    if "format" in question.result:
        return str(question.request.get("file", ""))
    return forecasts_csv(
        as_frame(single_fit_comparison.leads(question.result)).rename_axis("date").reset_index()
    )


TAB = Tab(
    "compare",
    "Compare",
    _answer,
    reads=("lead",),
    controls=(SHARE, REFIT),
    job=Job("Backtest", "comparison", compare_job),
    downloads=[Download("backtest", "Backtest CSV", "svdash-backtest.csv", _csv)],
    report=_report,
)
