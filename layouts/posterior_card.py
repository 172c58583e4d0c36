"""The Bayesian fit on the page: each parameter's posterior beside its prior."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sv_core.estimation.result import FitResult
from sv_core.model.quantities import QUANTITIES

from .figures.posterior import prior_and_posterior
from .parts import GRAPH_CONFIG, aria, fold, sentences, symbol
from .units import signed

_CAPTION = (
    "Grey is the prior, what was assumed before seeing any returns. Pink is the posterior. The narrower it is "
    "beside the grey, the more the data added; where the two are alike, the answer is mostly the prior. "
    "Both are drawn to the same height."
)


def _panel(name: str, result: FitResult, prior: Any, posterior: Any) -> Component:
    quantity = QUANTITIES[name]
    graph = dcc.Graph(
        id=f"graph-posterior-{name}",
        figure=prior_and_posterior(name, prior.to_numpy(), posterior.to_numpy()),
        config=GRAPH_CONFIG | {"staticPlot": True},
        responsive=True,
        className="graph",
    )
    interval = " to ".join(signed(result.table[end][name]) for end in ("lower", "upper"))
    return html.Div(
        [
            html.Div([symbol(name), " ", quantity.title.removesuffix(" (an addition)")]),
            html.Small(f"{interval} {quantity.shown_unit}", className="muted"),
            html.Div(
                graph, className="frame", role="img", **aria(label=f"Prior and posterior: {quantity.title}")
            ),
        ]
    )


def priors_and_posteriors(result: FitResult) -> list[Any]:
    from sv_core.estimation.reading.priors import PRIORS_IN_WORDS

    draws, priors = result.draws, result.prior_draws()
    if draws is None or priors is None:
        return []
    free = [
        name for name in draws if name in priors and name in result.table.index and draws[name].nunique() > 1
    ]
    stated = [f"{QUANTITIES[name].symbol}: {PRIORS_IN_WORDS[name]}." for name in map(str, free)]
    return [
        html.H3("What the data added"),
        html.Div([_panel(str(n), result, priors[n], draws[n]) for n in free], className="posteriors"),
        html.P(_CAPTION, className="caption"),
        fold("The priors", [sentences(stated)]),
    ]
