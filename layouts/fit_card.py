"""The fits to a series in one table, with the correlations of the errors and the notes on each method."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.estimation.derived import reported
from sv_core.estimation.reading.comparison import fit_label, fit_marks, standing, unsettled, why_they_differ
from sv_core.estimation.record import FIXED, UNIDENTIFIED
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import PRIOR
from sv_core.model.catalogue import TABLE_1_AS_PRINTED
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from .figures.maps import correlation_figure
from .parts import (
    button,
    card,
    chart,
    file_button,
    fold,
    message,
    sentences,
    symbol,
    table,
    titled,
    with_subscripts,
)
from .units import signed

DOWNLOADS = {"csv": "Table CSV", "tex": "LaTeX", "json": "Fit JSON", "html": "Report"}

TITLE = "The estimates"
EMPTY = "No fit yet. Press Fit for the outlook, the findings and all seven parameters of the data in use."
_STALE = "The data have changed since this fit, so it is left off the charts. It was made from"
_WHICH_TO_USE = (
    "GMM matches the two curves, so it describes the leverage and the memory as the charts show them. The "
    "Bayesian fit and the likelihood match each return given those before, so use them for time scales, forecasts "
    "and risk. If the model were exactly true, all would agree within their intervals."
)


def fit_card() -> Component:
    saves = [
        button(label, "download", kind, id=f"download-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
    ]
    apply = button("Move sliders here", "applyFit", "chosen", id="apply-fit", className="quiet")
    actions = [
        html.Div(
            [html.Span(id="fit-chosen", className="caption"), apply, *saves],
            id="fit-actions",
            className="actions",
            hidden=True,
        ),
        file_button("open-fit", "Open a saved fit", "quiet"),
    ]
    body = [
        html.Div(message(EMPTY, "empty"), id="fit-verdict"),
        html.Div([html.Div(id="fit-table"), html.Div(id="fit-correlation")], className="fit-body"),
        html.Div(id="fit-others"),
    ]
    return card(titled(TITLE, id="fit-series"), body, actions, id="fit-card")


def staleness(fit: FitResult) -> Component:
    return message(f"{_STALE} {fit.data.origin}. Press Fit for the data in use.", "caution stale")


def estimates(
    ranked: Sequence[FitResult], with_paper: bool = False, truth: Params | None = None
) -> list[Any]:
    """A column for each fit, the best first."""
    beside: dict[str, dict[str, Any]] = {}
    if with_paper:
        beside["Paper's Table 1"] = {
            name: f"{signed(value)} ± {error:g}" for name, (value, error) in TABLE_1_AS_PRINTED.items()
        }
    true_values = [_true_values(truth, fit) for fit in ranked]
    if truth:
        beside["Truth"] = {name: signed(value) for name, value in true_values[0].items()}
    names = [name for name in QUANTITIES if any(name in fit.table.index for fit in ranked)]
    columns: list[dict[str, Any]] = [
        _column(fit, true) for fit, true in zip(ranked, true_values, strict=True)
    ]
    rows = [
        [_name(name), *(column.get(name, "") for column in (*columns, *beside.values()))] for name in names
    ]
    corner = ["Parameter", html.Small("estimate ± standard error, 95% interval")]
    head = [corner, *map(_heading, ranked), *beside]
    return [table("Estimates", head, rows), _method_notes(ranked)]


def _true_values(truth: Params | None, fit: FitResult) -> dict[str, float]:
    if truth is None:
        return {}
    values = reported(truth.as_dict(), fit.options.formula) | {"nu_z": truth.shape_z}
    return {name: value for name, value in values.items() if value is not None}


def _heading(fit: FitResult) -> list[Any]:
    marks = [*fit_marks(fit), *([] if fit.trustworthy else ["not reliable here"])]
    return [html.Strong(fit.estimator.title), *(html.Small(with_subscripts(mark)) for mark in marks)]


def _name(name: str) -> Component:
    quantity = QUANTITIES[name]
    words = html.Span([quantity.title, html.Small(quantity.shown_unit, className="muted")])
    return html.Div([symbol(name), words], className="quantity")


def _column(fit: FitResult, truth: dict[str, float]) -> dict[str, list[Any]]:
    """Only an estimate that the data support is bold."""
    cells, support = {}, fit.support
    for name, row in fit.table.to_dict("index").items():
        value, note = signed(row["estimate"], "#.3g"), row["note"]
        below = [f"{signed(row['lower'], '#.3g')} to {signed(row['upper'], '#.3g')}", note]
        shown: list[Any]
        if words := unsettled(fit, str(name)):
            shown, below = [html.Span(words, className="muted")], below[:1]
        elif note == FIXED:
            shown, below = [value], [note]
        elif note == UNIDENTIFIED:
            shown, below = [html.Span(value, className="muted")], [note]
        else:
            is_firm = fit.trustworthy and support[str(name)] != PRIOR
            error = html.Span(f" ± {signed(row['std_error'], '#.2g')}", className="muted")
            shown = [html.Strong(value) if is_firm else html.Span(value, className="muted"), error]
        if name in truth and not row["lower"] - 1e-12 <= truth[str(name)] <= row["upper"] + 1e-12:
            below.append("the truth is outside")
        cells[str(name)] = [
            *shown,
            html.Small([html.Span(part) for part in below if part], className="muted"),
        ]
    return cells


def _method_notes(ranked: Sequence[FitResult]) -> Component:
    notes: list[Any] = [html.P(_WHICH_TO_USE)] if len(ranked) > 1 else []
    for place, fit in enumerate(ranked):
        about = [fit.method_in_words, fit.errors_in_words]
        if fit.options.formula == "exact" and fit.matched:
            about.append("With the exact leverage, the leverage time is the fast time scale itself.")
        if place:  # the best fit's verdict stands with its answer
            about += [standing(fit, is_best=False), *fit.warnings]
        notes.append(html.Div([html.Strong(with_subscripts(fit_label(fit))), sentences(about)]))
    has_more = any(fit.warnings for fit in ranked[1:])
    return fold("How each was made" + ", and its reservations" * has_more, notes, className="notes")


def comparison(ranked: Sequence[FitResult]) -> Component:
    return html.P(with_subscripts(why_they_differ(ranked)), className="comparison")


def correlation_chart(result: FitResult, name: str = "correlation") -> Component:
    held = [fitted for fitted in result.correlation.columns if result.table["std_error"][fitted] == 0]
    return chart(
        name,
        f"Correlations: {result.estimator.title}",
        correlation_figure(result.correlation, held),
        "Of the estimates' errors. Near ±1, the data cannot tell two parameters apart.",
        "bare square",
    )
