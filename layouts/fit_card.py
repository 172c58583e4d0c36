"""Where a fit stands on the page, and its matrix."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.estimation.result import FitResult
from sv_core.model.catalogue import TABLE_1_CORRELATIONS

from .estimates import awaits_bootstrap
from .figures.correlations import Matrix, correlation_figure
from .figures.style import Figure
from .parts import (
    button,
    card,
    chart,
    file_button,
    titled,
)

DOWNLOADS = {"csv": "Table CSV", "tex": "LaTeX", "json": "Fit JSON", "html": "Report"}
_READING = "Near ±1, the data cannot tell two parameters apart."


def first_screen(readings: Component) -> list[Component]:
    """Until there is a fit, the sliders' readings take the table's place."""
    introduction = html.P(
        [
            "Move the sliders to bring the blue lines onto the grey dots, or press Fit.",
            button("New to the model? Start here", "lesson", "start", id="start-here", className="quiet"),
            button("The paper's result", "lesson", "paper", id="papers-result", className="quiet"),
        ],
        id="introduction",
    )
    awaited = html.Div(
        [
            html.H2("No fit yet"),
            html.P("Fit puts its estimates with their intervals on the left, and their correlations here."),
        ],
        id="fit-awaited",
        className="card",
    )
    matrix = chart(
        "correlation",
        "Correlations of the errors",
        caption=html.Span(id="correlation-meaning", role="status"),
        size="matrix",
    )
    results = [
        html.Div(id="fit-table", className="card"),
        html.Div(matrix, id="fit-correlation"),
        html.Div(id="paper-correlation"),
    ]
    return [
        html.Div([introduction, html.Div(id="fit-verdict", role="status")], className="verdict-line"),
        html.Div([*results, html.Div(id="forecast-line"), readings, awaited], className="fit-body"),
    ]


def details_card() -> Component:
    saves = [
        button(label, "download", kind, id=f"download-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
    ]
    apply = button("Move sliders here", "applyFit", id="apply-fit", className="quiet")
    actions = [
        html.Div([apply, *saves], id="fit-actions", className="actions"),
        file_button("open-fit", "Open a saved fit", "quiet"),
    ]
    return card(
        titled("The fit in full", id="fit-chosen"), [html.Div(id="fit-others")], actions, id="fit-card"
    )


def matrix(fit: FitResult, pending: bool = False) -> tuple[Figure, str]:
    """With its caption."""
    blank, grey = awaits_bootstrap(fit, pending), " A grey one cannot be told from zero."
    caption = f"{_READING} Click a cell for its meaning.{grey * bool(fit.correlation_noise)}"
    awaited = f"They come from {fit.options.bootstrap} refits to simulated samples, which are under way."
    return correlation_figure(Matrix.of(fit), blank), awaited if blank else caption


def papers_matrix() -> Component:
    values = pd.DataFrame(TABLE_1_CORRELATIONS, [*TABLE_1_CORRELATIONS])
    caption = "The levels and ν are as tightly linked as in ours, but ν's two links have the opposite sign."
    return chart(
        "paper-correlation", "The paper's correlations", correlation_figure(Matrix(values)), caption, "matrix"
    )


def matrix_card(fit: FitResult, name: str = "correlation") -> Component:
    """Where no cell can be clicked."""
    caption = _READING + " A grey cell cannot be told from zero." * bool(fit.correlation_noise)
    return chart(
        name,
        f"Correlations: {fit.estimator.title}",
        correlation_figure(Matrix.of(fit)),
        caption,
        "bare square",
    )
