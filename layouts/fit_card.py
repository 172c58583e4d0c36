"""A fit on the page: the verdict, the table, the correlations, and other methods beside it."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.estimation.derived import reported
from sv_core.estimation.record import FIXED, UNIDENTIFIED
from sv_core.estimation.result import FitResult
from sv_core.model.catalogue import TABLE_1_AS_PRINTED
from sv_core.model.params import Params
from sv_core.model.quantities import FITTED, QUANTITIES

from .figures.maps import correlation_figure
from .fit_outline import fit_label
from .parts import button, card, chart, file_button, message, sentences, symbol, table
from .units import duration, signed

DOWNLOADS = {"csv": "Table CSV", "tex": "LaTeX", "json": "Fit JSON", "html": "Report"}

EMPTY = "No fit yet. Press Fit to estimate all seven parameters from the data in use."
_STALE = "The data have changed since this fit, so it is left off the charts. It was made from"
_WHICH_TO_USE = (
    "GMM matches the two curves, so it describes the leverage and the memory as the charts show them. The "
    "Bayesian fit and the likelihood match each return given those before, so use them for time scales, forecasts "
    "and risk. If the model were exactly true, all would agree within their intervals."
)
POSTERIOR_TITLE = "The Bayesian fit"


def fit_body(table: Any, correlation: Any) -> Component:
    return html.Div([html.Div(table), correlation], className="fit-body")


def fit_card() -> Component:
    saves = [
        button(label, "download", kind, id=f"download-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
    ]
    actions = [
        html.Div(
            [button("Move sliders to the fit", "applyFit", "chosen", id="apply-fit"), *saves],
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
    return card("The fit", body, actions, id="fit-card")


def posterior_card() -> Component:
    saves = [
        button(label, "downloadPosterior", kind, id=f"download-posterior-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
        if kind != "html"
    ]
    actions = [button("Move sliders to this fit", "applyFit", "posterior", id="apply-posterior"), *saves]
    content = html.Div(id="posterior-content", className="stack")
    return card(POSTERIOR_TITLE, [content], actions, id="posterior-card", hidden=True)


def verdict(result: FitResult, stale: bool = False) -> list[Any]:
    tone = result.grade if result.trustworthy else "problem"
    origin = result.data.origin
    return [
        *([message(f"{_STALE} {origin}. Press Fit for the data in use.", "caution stale")] if stale else []),
        message([html.Strong(f"{fit_label(result)}. {result.verdict}"), sentences(result.warnings)], tone),
    ]


def _interval(row: Any) -> str:
    return (
        "–" if row["note"] == FIXED else f"{signed(row['lower'], '#.3g')} to {signed(row['upper'], '#.3g')}"
    )


def _name(name: str) -> Component:
    quantity = QUANTITIES[name]
    words = html.Span([quantity.title, html.Small(quantity.shown_unit, className="muted")])
    return html.Div([symbol(name), words], className="quantity")


def parameter_table(result: FitResult, with_paper: bool = False, truth: Params | None = None) -> list[Any]:
    beside: dict[str, dict[str, str]] = {}
    if with_paper:
        beside["Paper's Table 1"] = {
            name: f"{signed(value)} ± {error:g}" for name, (value, error) in TABLE_1_AS_PRINTED.items()
        }
    if truth:
        true_values = [
            value
            for value in map(
                (reported(truth.as_dict(), result.options.formula) | {"nu_z": truth.shape_z}).get,
                map(str, result.table.index),
            )
            if value is not None
        ]
        beside["Truth"] = {
            str(name): signed(value)
            + ("" if row["lower"] - 1e-12 <= value <= row["upper"] + 1e-12 else " (outside)")
            for (name, row), value in zip(result.table.iterrows(), true_values, strict=False)
        }
    rows = []
    for name, row in result.table.to_dict("index").items():
        estimate: list[Component] = [
            html.Strong(
                signed(row["estimate"], "#.3g"), className="muted" if row["note"] == UNIDENTIFIED else ""
            )
        ]
        if row["note"]:
            estimate.append(html.Small(row["note"], className="mark"))
        elif row["unit"] == "years":
            estimate.append(
                html.Small(duration(row["estimate"], result.options.periods_per_year), className="muted")
            )
        error = "–" if row["note"] in (FIXED, UNIDENTIFIED) else signed(row["std_error"], "#.2g")
        others = [column.get(str(name), "") for column in beside.values()]
        rows.append([_name(str(name)), estimate, error, _interval(row), *others])
    head = ["Parameter", "Estimate", "Std. error", "95% interval", *beside]
    about: list[Any] = [html.Strong(result.errors_in_words), " ", result.method_in_words]
    if result.options.formula == "exact" and "acf_first_lag" in result.details:
        about.append(" With the exact leverage, the leverage time is the fast time scale itself.")
    return [table("Estimates", head, rows), html.P(about, className="caption")]


def correlation_chart(result: FitResult, name: str = "correlation") -> Component:
    held = [fitted for fitted in FITTED if result.table["std_error"][fitted] == 0]
    caption = "Near ±1, the data cannot tell two parameters apart."
    return chart(
        name,
        "Correlations",
        correlation_figure(result.correlation, held),
        caption,
        "bare square",
    )


def side_by_side(results: list[FitResult]) -> list[Any]:
    if len(results) < 2:
        return []

    def cell(row: Any) -> list[Any]:
        return [
            html.Strong(signed(row["estimate"])),
            " ",
            html.Span(
                f"({row['note'] if row['note'] in (FIXED, UNIDENTIFIED) else _interval(row)})",
                className="muted",
            ),
        ]

    rows = [[_name(name), *(cell(result.table.loc[name]) for result in results)] for name in FITTED]
    rows.append(["Errors", *(result.uncertainty for result in results)])
    rows.append(["Verdict", *(result.verdict for result in results)])
    return [
        html.H3("The methods side by side"),
        table("Estimates by method", ["Estimate (95% interval)", *map(fit_label, results)], rows),
        html.P(_WHICH_TO_USE, className="caption"),
    ]
