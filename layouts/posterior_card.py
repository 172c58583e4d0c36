"""The Bayesian fit on the page: each parameter's posterior beside its prior."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sv_core.estimation.result import FitResult
from sv_core.model.quantities import QUANTITIES

from .figures.posterior import prior_and_posterior
from .fit_card import DOWNLOADS, matrix_card
from .parts import GRAPH_CONFIG, aria, button, card, fold, sentences, symbol, titled

TITLE = "The Bayesian fit"
_CAPTION = (
    "Grey is the prior, what was assumed before seeing any returns. Pink is the posterior. The narrower it is "
    "beside the grey, the more the data added; where the two are alike, the answer is mostly the prior. "
    "Both are drawn to the same height."
)


def posterior_card() -> Component:
    saves = [
        button(label, "downloadPosterior", kind, id=f"download-posterior-{kind}", className="quiet")
        for kind, label in DOWNLOADS.items()
        if kind != "html"
    ]
    apply = button("Move sliders here", "usePosterior", id="apply-posterior", className="quiet")
    content = html.Div(id="posterior-content", className="stack")
    folded = fold("What the data added to each prior", [content], id="posterior-fold", className="notes")
    return card(
        titled(TITLE, id="posterior-series"), [folded], [apply, *saves], id="posterior-card", hidden=True
    )


def _panel(name: str, prior: Any, posterior: Any) -> Component:
    quantity = QUANTITIES[name]
    graph = dcc.Graph(
        id=f"graph-posterior-{name}",
        figure=prior_and_posterior(name, prior.to_numpy(), posterior.to_numpy()),
        config=GRAPH_CONFIG | {"staticPlot": True},
        responsive=True,
        className="graph",
    )
    return html.Div(
        [
            html.Div([symbol(name), " ", quantity.title.removesuffix(" (an addition)")]),
            html.Small(quantity.shown_unit or "\u00a0", className="muted"),
            html.Div(
                graph, className="frame", role="img", **aria(label=f"Prior and posterior: {quantity.title}")
            ),
        ]
    )


def priors_and_posteriors(result: FitResult, with_correlations: bool) -> list[Any]:
    from sv_core.estimation.reading.priors import PRIORS_IN_WORDS

    draws, priors = result.draws, result.prior_draws()
    if draws is None or priors is None:
        return []
    free = [
        name for name in draws if name in priors and name in result.table.index and draws[name].nunique() > 1
    ]
    stated = [f"{QUANTITIES[name].symbol}: {PRIORS_IN_WORDS[name]}." for name in map(str, free)]
    panels = html.Div([_panel(str(n), priors[n], draws[n]) for n in free], className="posteriors")
    plots = html.Div([panels, html.P(_CAPTION, className="caption")], className="stack")
    if with_correlations:
        plots = html.Div([plots, matrix_card(result, "posterior-correlation")], className="pair")
    return [plots, html.H3("The priors"), sentences(stated)]
