"""The first tab: the two main charts, with their notes and their readings."""

import re
from contextlib import suppress
from typing import Any

import pandas as pd

from sv_core.errors import ParameterError
from sv_core.export.tables import to_csv
from sv_core.model.powers import CURVES

from ...layouts import curves_tab
from ...layouts.curves_tab import MAX_LAG, OVERLAY_SWITCHES, POWER, SWEEP, chart_note
from ...layouts.figures.curves import curve_figure, sliders_traces
from ...layouts.figures.lines import exact_curve
from ...layouts.readings import readings_table, sliders_cells
from ..curve_charts import draft_charts, whole_charts
from ..question import Answer, Question
from ..tab import Download, Draft, Tab


def _answer(question: Question) -> Answer:
    charts, problems = whole_charts(question)
    props: dict[str, Any] = {
        "still-readings.children": readings_table(charts, question.series.values),
        "curves-note.children": " ".join(curves_tab.reading_notes(charts)),
    }
    for curve in CURVES:
        props[f"graph-{curve}.figure"] = curve_figure(curve, charts)
        props[f"caption-{curve}.children"] = chart_note(curve, charts)
    return Answer(props, {"problem": " ".join(problems)})


def _draft(question: Question) -> Draft:
    charts = draft_charts(question)
    assert charts.sliders
    traces = {curve: sliders_traces(curve, charts.sliders, charts.view, bool(charts.fit)) for curve in CURVES}
    return Draft(traces, [*sliders_cells(charts), *(chart_note(curve, charts) for curve in CURVES)])


def _curves_csv(question: Question) -> str:
    """The plain values, whatever the axes show. An exact curve that does not exist has no column."""
    charts, _ = whole_charts(Question(question.context, question.request | {"overlays": []}))
    view, fits = (
        charts.view,
        {"fit" if fit is charts.fit else _column(name): (fit, lines) for name, fit, lines in charts.fits},
    )
    drawn = {"model": charts.sliders, "fit": charts.fitted, "pinned": charts.pinned}
    drawn |= {f"{charts.swept}={getattr(one.model.params, charts.swept):g}": one for one in charts.sweep}
    drawn |= {name: lines for name, (_, lines) in fits.items()}
    columns: dict[str, Any] = {"lag": view.lags, "lag_years": view.years}
    typical: dict[str, Any] = {}
    for curve in CURVES:
        if charts.sample is not None:
            columns[f"{curve}_data"] = charts.dots[curve]
        for name, lines in ((name, lines) for name, lines in drawn.items() if lines):
            own = fits[name][0].options if name in fits else None
            with suppress(ParameterError):
                columns[f"{curve}_{name}"] = exact_curve(
                    curve, lines.model, view, own.formula if own else "exact"
                )
            if lines.samples and curve in lines.typical:
                bands, owner = lines.samples.curves[view.power], own.method if own and name == "fit" else name
                typical |= {
                    f"{curve}_{owner}_typical{end}": bands[curve + end].to_numpy()
                    for end in ("", "_lower", "_upper")
                }
    matched = {
        f"{curve}_{name}_matched": fit.matches(curve, view.power, view.lags).astype(int)
        for curve in CURVES
        for name, (fit, _) in fits.items()
    }
    return to_csv(pd.DataFrame(columns | typical | {"power": view.power} | matched))


def _column(name: str) -> str:
    """A fit's name for a header, as in "one_factor" or "k=1"."""
    return re.sub(r"[^\w=.]+", "_", name.replace("′", "").replace(" = ", "=").lower())


CSV = Download("curves", "Curves CSV", "svdash-curves.csv", _curves_csv)

TAB = Tab(
    "curves",
    "Curves and fit",
    _answer,
    reads=("selection", "params", "pinned", "zoomEpoch", "estimate", "beside", "inLesson"),
    controls=(POWER, OVERLAY_SWITCHES, SWEEP, MAX_LAG),
    draft=_draft,
    downloads=(CSV,),
    body=lambda: curves_tab.curves_tab(CSV.component()),
    is_main=True,
    charts=CURVES,
)
