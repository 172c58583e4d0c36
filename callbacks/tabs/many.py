"""The Many tab: several series side by side, or one series through time. Its scripts are in assets/many/."""

from typing import Any

from dash import html

from sv_core.checks import number
from sv_core.errors import DataError
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.export.fit_table import many_csv, many_latex

from ...layouts import many_tab
from ...layouts.controls import Menu, NumberBox, Segments
from ...layouts.many_tab import Batch
from ...layouts.parts import aria, card, fold, job_button, job_status, message
from ...layouts.toolbar import UPLOAD_LIMITS
from ...service.batches import Part, batch
from ...service.inputs import mapping
from ...service.limits import MAX_BATCH_FITS
from ..many_orders import series_parts, windows_of
from ..question import Answer, Question
from ..tab import Download, Job, Tab

MODE = Segments("many-mode", "What to compare", {"series": "Several series", "windows": "Through time"})
METHOD = Menu("many-method", "Fit each by", {name: each.title for name, each in ESTIMATORS.items()})
YEARS = NumberBox("many-years", "Window (years)", "automatic", limits=(0.1, 1000), whole=False, unit="year")
STEP = Menu(
    "many-step",
    "Windows",
    {
        "none": "Successive",
        "2": "Rolling, by 2 years",
        "1": "Rolling, by a year",
        "0.25": "Rolling, by 3 months",
    },
)

_EMPTY = {
    "series": "How does one market differ from another? Choose the series above and press Fit all. To compare "
    "your own, upload several files, or one with a column or a ticker for each.",
    "windows": "Has this series changed over the years? Press Fit all to fit each window of the data in use. "
    "Windows are eight years long unless the series is short or you give a length. The last ends with the "
    "series, so the earliest returns may be left out.",
}
_HINT = (
    "Click a name to open it with its fit and its warnings, and a heading to sort. Under each estimate is its 95% "
    "interval. An estimate in italics is doubtful. Days are those on which each series trades."
)
_STALE = {
    "series": "The series, their dates or the fit's options have changed since these fits were made.",
    "windows": "The data, the windows or the fit's options have changed since these fits were made.",
}


def _step(value: Any) -> float | None:
    return None if STEP.parse(value) == "none" else float(value)


@batch
def many_job(order: Any) -> list[Part]:
    if MODE.parse(mapping("job", order).get("mode")) == "series":
        return series_parts(order)
    return windows_of(order, YEARS.parse(order.get("years")), _step(order.get("step")))


def _batch(question: Question) -> Batch:
    if not question.request.get("batch"):
        raise DataError("There are no fits to download yet. Press Fit all.")
    held = mapping("batch", question.request["batch"])
    rows, running = held.get("rows"), bool(held.get("running"))
    if not isinstance(rows, list) or not 0 < len(rows) <= MAX_BATCH_FITS:
        raise DataError("The fits that this page holds are damaged. Press Fit all.")
    if question[MODE] == "series":
        return Batch(rows, running)
    length = next((row["returns"] for row in rows if "returns" in row), 0)
    years = round(length / number("The periods per year", held.get("periods_per_year"), 1), 2)
    return Batch(rows, running, str(held.get("subject")), years, _step(held.get("step")))


def _answer(question: Question) -> Answer:
    mode, held = question[MODE], question.request.get("batch")
    if not held:
        return Answer({"many-content.children": message(_EMPTY[mode], "empty"), "many-below.children": None})
    fits = _batch(question)
    ordered = fits.in_order(str(held.get("sort")), bool(held.get("descending")))
    stale = message(f"{_STALE[mode]} Press Fit all to bring them up to date.", "caution")
    top = [stale if held.get("stale") else None, many_tab.answer_card(fits)]
    plots = many_tab.plots(fits, ordered)
    above, below = ([*top, many_tab.window_card(fits), *plots], None) if fits.subject else (top, plots)
    return Answer(
        {"many-content.children": above, "many-below.children": below},
        {"table": many_tab.table_cells(fits, ordered)},
    )


def batched_fit(question: Question) -> Answer:
    return Answer(reply={"fit": question.context.batched_fit(question.request.get("key"))})


def _table_to_save(question: Question) -> Any:
    return _batch(question).table.drop(columns=["row", "days_a_year"])


def _latex(question: Question) -> str:
    fits = _batch(question)
    options = [f"{name}: {words}." for name, words in fits.table["options"].items() if words]
    return many_latex(_table_to_save(question), [*fits.notes, *options])


def _about(question: Question) -> str:
    fits = _batch(question)
    return " ".join([fits.names, *(estimator.title for estimator in fits.estimators)])


_DOWNLOADS = (
    Download("many-csv", "CSV", "svdash-fits.csv", lambda q: many_csv(_table_to_save(q)), _about),
    Download("many-tex", "LaTeX", "svdash-fits.tex", _latex, _about),
)


def _body() -> list[Any]:
    windows = html.Div([YEARS.component(), STEP.component()], id="many-windows", hidden=True)
    start = job_button("many", "Fit all", "fitMany")
    limits = html.P(f"{UPLOAD_LIMITS} One batch makes up to {MAX_BATCH_FITS:,} fits.", className="caption")
    chooser = fold(
        html.Span(id="many-chosen"), [html.Div(id="many-series"), limits], id="many-chooser", open=True
    )
    hint: list[Any] = [html.Strong(id="many-length"), _HINT]
    scroller = html.Div(
        id="many-table", className="scroller", tabIndex=0, role="group", **aria(label="The fits")
    )
    saves = [file.component() for file in _DOWNLOADS]
    table = card(
        html.Span("The fits", id="many-title"),
        [scroller, html.P(hint, className="caption")],
        saves,
        id="many-fits",
        hidden=True,
    )
    controls = [MODE.component(), windows, METHOD.component(), start, job_status("many")]
    above, below = (html.Div(id=name, className="stack") for name in ("many-content", "many-below"))
    return [
        html.Div(controls, className="row tab-controls"),
        chooser,
        html.Div([above, table, below], id="many-results", className="stack content"),
    ]


TAB = Tab(
    "many",
    "Compare series",
    _answer,
    reads=("batch",),
    controls=(MODE, METHOD, YEARS, STEP),
    job=Job("Fit all", "batch", many_job, reads=(), keeps_partial=True),
    downloads=_DOWNLOADS,
    body=_body,
    room="forecast",
)
