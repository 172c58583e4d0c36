"""Files to take away. Their names are fixed, so no user's text reaches a file system."""

from contextlib import suppress
from functools import partial

import pandas as pd
from dash import Dash, html

from sv_core.checks import one_of
from sv_core.errors import ParameterError
from sv_core.estimation.result import FitResult
from sv_core.estimation.sample_curves import sample_curves
from sv_core.export.saved_fit import fit_from_dict, fit_to_json
from sv_core.export.tables import table_csv, table_latex, to_csv
from sv_core.model.start import Model

from ..layouts.curves_tab import TITLES, reading_notes
from ..layouts.figures.curves import Scene, curve_figure
from ..layouts.figures.live import CURVES, model_curve
from ..layouts.parts import card, chart, message
from ..layouts.report import report
from ..service.inputs import mapping, model_from_page
from .context import Context
from .curves import build_scene, series_view
from .jobs import fit_sections
from .wiring import Answer, Request, answer

_FILE_NAMES = {
    "csv": "svdash-table.csv",
    "tex": "svdash-table.tex",
    "json": "svdash-fit.json",
    "html": "svdash-report.html",
    "curves": "svdash-curves.csv",
}
_WRITERS = {"csv": table_csv, "tex": table_latex, "json": fit_to_json}


def register(app: Dash, context: Context) -> None:
    answer(app, "download", ["download.data"], partial(_download, context))


def _download(context: Context, request: Request) -> Answer:
    kind = one_of("The download", request.get("kind"), _FILE_NAMES)
    if kind == "curves":
        content = _curves_csv(context, request)
    else:
        result = fit_from_dict(request.get("shown"))
        content = _report(context, request, result) if kind == "html" else _WRITERS[kind](result)
    return Answer([{"filename": _FILE_NAMES[kind], "content": content}])


def _curves_csv(context: Context, request: Request) -> str:
    """The plain values, whatever the axes show. A curve that does not exist has no column."""
    scene, _ = build_scene(context, request | {"overlays": [], "sweep": "none"})
    view = scene.view
    models = (
        ("model", model_from_page(request.get("params")), "exact"),
        ("fit", scene.fit, scene.fit_formula),
        ("pinned", scene.ghost, "exact"),
    )
    columns = {"lag": view.lags, "lag_years": view.years}
    for curve in CURVES:
        if scene.sample is not None:
            columns[f"{curve}_data"] = scene.sample[curve].to_numpy()
        for name, shown, formula in models:
            with suppress(ParameterError):
                if shown is not None:
                    columns[f"{curve}_{name}"] = model_curve(curve, shown, view, formula)
    return to_csv(pd.DataFrame(columns))


def _report(context: Context, request: Request, result: FitResult) -> str:
    verdict, table, correlation, others = fit_sections(request | {"stale": False})
    sections = [
        card("The fit", [verdict, html.Div([html.Div(table), correlation], className="fit-body"), others])
    ]
    if request.get("stale"):
        sections.append(
            message("The fitted returns were no longer loaded, so this report has no curves.", "empty")
        )
        return report(result, [], sections)
    selection = mapping("series", request.get("selection"))
    series = context.series(selection)
    view = series_view(series)
    scene = Scene(
        view,
        sample_curves(series.returns, view.max_lag),
        fit=Model(result.params),
        fit_formula=result.options.formula,
        fit_by_likelihood=result.options.method == "likelihood",
        fit_acf_first_lag=int(result.details.get("acf_first_lag", 1)),
    )
    sections.append(
        html.Div(
            [chart(curve, TITLES[curve], curve_figure(curve, scene)) for curve in CURVES], className="pair"
        )
    )
    sections.append(html.P(" ".join(reading_notes(scene))))
    return report(result, [str(note) for note in selection.get("notes", [])], sections)
