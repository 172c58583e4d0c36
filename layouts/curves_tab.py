"""The first tab: both curves, their readings and overlays, then the fit and the data."""

from typing import Any

from dash import html

from sv_core.model.catalogue import QUANTITIES

from .data_card import data_card
from .figures.live import OVERLAYS
from .fit_card import fit_card
from .parts import box, button, chart, choice, field, fold, switches
from .scales import MAIN

TITLES = {"leverage": "Leverage: a return, then volatility", "acf": "Volatility autocorrelation"}
SWEEPS = {"none": "Nothing"} | {name: QUANTITIES[name].title for name in MAIN}

_READINGS = {
    "volatility": ("Volatility", "The root of the mean variance."),
    "kurtosis": ("Kurtosis", "Of a short return. A Gaussian has 3."),
    "fast": ("Fast half-life", "How soon half of a shock to Y has gone."),
    "slow": ("Slow half-life", "How soon half of a shock to Z has gone."),
    "distance": ("Distance from the data", "Root-mean-square gap: the leverage, then the autocorrelation."),
}


def curves_tab() -> list[Any]:
    charts = [
        chart(curve, title, caption=html.Span(id=f"note-{curve}", className="warning"), size="main")
        for curve, title in TITLES.items()
    ]
    readings = [
        html.Div([html.Dt(label), html.Dd(id=f"reading-{name}")], title=meaning)
        for name, (label, meaning) in _READINGS.items()
    ]
    controls = [
        field("Sweep", choice("sweep", SWEEPS, "controlChanged"), "wide"),
        field("Last lag", box("max-lag", placeholder="a year")),
        button("Pin these curves", "pin", id="pin"),
        button("Unpin", "unpin", id="unpin", hidden=True),
        button("Curves CSV", "download", "curves", id="download-curves", className="quiet"),
    ]
    overlays = [switches("overlays", OVERLAYS, "controlChanged"), html.Div(controls, className="row")]
    return [
        html.Div(charts, className="pair content"),
        html.Div(id="curves-note", className="message caution"),
        html.Div(
            [
                html.Dl(readings, className="facts readings"),
                fold("Compare and explore", overlays, id="explore"),
            ],
            className="card",
        ),
        fit_card(),
        data_card(),
    ]
