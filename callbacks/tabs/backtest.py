"""The Backtest tab: this model against its rivals, walking forward through the series."""

from typing import Any

import sv_core as sv
from sv_core.calendars import period_name, periods_in
from sv_core.checks import whole_number
from sv_core.errors import DataError, ParameterError
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.evaluation.walk_forward import MAX_HORIZON, nearest_start
from sv_core.export.forecasts import forecasts_csv

from ...layouts import backtest_tab, single_fit_comparison
from ...layouts.controls import Menu
from ...layouts.figures.backtest import as_frame
from ...service.tasks import Report, ordered_series, progress_to
from ..question import Question
from ..tab import Download, Job, Tab

SHARE = Menu(
    "compare-share",
    "Fit first on",
    {"0.7": "The first 70%", "0.5": "The first half", "0.85": "The first 85%"},
)
REFIT = Menu("compare-refit", "Refit", {"year": "Every year", "quarter": "Every quarter", "never": "Never"})
_ESTIMATOR = next(iter(ESTIMATORS.values()))
"""The best, which the page forecasts with."""
_MOST_RETURNS = 25_000
"""A century of days."""
_MOST_FITS, _MOST_FITTED, _LONG_FITTED = 60, 200_000, 30_000
"""What a job has time for: the fits, and the returns in all of them. From the last on, it takes about a minute."""


def _plan(count: int, frequency: float, controls: Any) -> tuple[int, int]:
    """How many of `count` returns the first fit has, and how many lie between fits."""
    first = nearest_start(count, float(SHARE.parse(controls.get(SHARE.id))), _ESTIMATOR)
    refit = REFIT.parse(controls.get(REFIT.id))
    fits = min(_MOST_FITS, 2 * _MOST_FITTED // (first + count))
    return first, max(
        count if refit == "never" else periods_in(refit, frequency), (count - first) // fits + 1
    )


def _name_in(request: Any) -> str:
    selection = request.get("selection")
    return str(selection.get("name", ""))[:200] if isinstance(selection, dict) else ""


def backtest_job(report: Report, order: Any) -> dict[str, Any]:
    series: sv.SeriesData = ordered_series(order)
    cut = len(series.returns) > _MOST_RETURNS
    if cut:
        series = series.between(series.returns.index[-_MOST_RETURNS])
    count, frequency = len(series.returns), series.periods_per_year
    first, interval = _plan(count, frequency, order)
    test = sv.backtest(
        series,
        start=first / count,
        horizons=[min(periods_in(span, frequency), MAX_HORIZON) for span in ("week", "month", "quarter")],
        refit_every=interval,
        method=_ESTIMATOR.name,
        progress=progress_to(report),
    )
    result = test.as_dict()
    if cut:
        result["caveats"].append(
            f"The page uses the last {_MOST_RETURNS:,} returns. The command line has no limit."
        )
    files = {"backtest": forecasts_csv(test.by_period())}
    return result | {"series": _name_in(order), "menus": _menus(order), "files": files}


def _menus(request: Any) -> str:
    share, refit = (menu.choices[menu.parse(request.get(menu.id))].lower() for menu in (SHARE, REFIT))
    return f"fitted first on {share}, and refitted {refit}"


def _tested_with(question: Question) -> str:
    """An older result does not say."""
    return str((question.result or {}).get("menus") or "")[:100]


def _subject(question: Question) -> str:
    """The name of the series that was tested. An older result holds none."""
    in_use = "" if question.stale else _name_in(question.request)
    return str((question.result or {}).get("series") or in_use)[:200]


def _sections(question: Question, lead: int | None) -> list[Any]:
    result, subject = question.result or {}, _subject(question) or "the series"
    if "format" in result:
        return backtest_tab.content(result, subject, lead)
    return single_fit_comparison.content(result, subject)


def _before_the_press(question: Question) -> Any:
    series, name = question.series, _name_in(question.request) or "this series"
    count, frequency = min(len(series.returns), _MOST_RETURNS), series.periods_per_year
    try:
        first, interval = _plan(count, frequency, question.request)
    except DataError as error:
        return backtest_tab.too_short(name, str(error))
    is_long = sum(range(first, count, interval)) > _LONG_FITTED
    return backtest_tab.invitation(name, first, count, period_name(frequency), is_long)


def _answer(question: Question) -> list[Any]:
    cautions = backtest_tab.unused_options(question.request.get("forecastOptions") or ())
    if question.result is None:
        return [*cautions, _before_the_press(question)]
    if question.stale:
        return [*cautions, _before_the_press(question), backtest_tab.of_other_data(question.result)]
    if (menus := _tested_with(question)) not in ("", _menus(question.request)):
        cautions.append(backtest_tab.of_other_menus(menus))
    return [*cautions, *_sections(question, whole_number("The score shown", question.request.get("lead", 0)))]


def _report(question: Question) -> list[Any]:
    return [] if question.result is None or question.stale else _sections(question, None)


def _csv(question: Question) -> str:
    if question.result is None or question.stale:
        raise ParameterError("There is no backtest to download yet for these data. Press Backtest first.")
    if "format" in question.result:
        return str(question.request.get("file", ""))
    return forecasts_csv(
        as_frame(single_fit_comparison.leads(question.result)).rename_axis("date").reset_index()
    )


TAB = Tab(
    "compare",  # as released links and ids have it
    "Backtest",
    _answer,
    reads=("lead", "selection", "forecastOptions"),
    controls=(SHARE, REFIT),
    room="forecast",
    job=Job("Backtest", "backtest", backtest_job, reads=("series", "selection")),
    downloads=[Download("backtest", "Backtest CSV", "svdash-backtest.csv", _csv, _tested_with)],
    report=_report,
)
