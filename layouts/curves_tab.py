"""The first tab: both curves, their readings and overlays, then the fit and the data."""

from typing import Any

from dash import html

from sv_core.model.quantities import QUANTITIES

from ..service.limits import CHART_LAGS
from .controls import Menu, NumberBox, Switches
from .data_card import data_card
from .figures.curves import Scene
from .figures.live import OVERLAYS
from .fit_card import fit_card
from .parts import button, chart, fold
from .scales import MAIN

TITLES = {"leverage": "Leverage: a return, then volatility", "acf": "Volatility autocorrelation"}
OVERLAY_SWITCHES = Switches("overlays", "Overlays", OVERLAYS)
SWEEP = Menu("sweep", "Sweep", {"none": "Nothing"} | {name: QUANTITIES[name].title for name in MAIN})
MAX_LAG = NumberBox("max-lag", "Last lag", "a year", CHART_LAGS)

_READINGS = {
    "volatility": ("Volatility", "The root of the mean variance."),
    "kurtosis": ("Kurtosis", "Of a short return. A Gaussian has 3."),
    "fast": ("Fast half-life", "How soon half of a shock to Y has gone."),
    "slow": ("Slow half-life", "How soon half of a shock to Z has gone."),
    "distance": ("Distance from the data", "Root-mean-square gap: the leverage, then the autocorrelation."),
}


def curves_tab(download: Any) -> list[Any]:
    charts = [
        chart(curve, title, caption=html.Span(id=f"note-{curve}", className="warning"), size="main")
        for curve, title in TITLES.items()
    ]
    readings = [
        html.Div([html.Dt(label), html.Dd(id=f"reading-{name}")], title=meaning)
        for name, (label, meaning) in _READINGS.items()
    ]
    controls = [
        SWEEP.component(),
        MAX_LAG.component(),
        button("Pin these curves", "pin", id="pin"),
        button("Unpin", "unpin", id="unpin", hidden=True),
        download,
    ]
    overlays = [OVERLAY_SWITCHES.component(), html.Div(controls, className="row")]
    return [
        html.Div(charts, className="pair content"),
        html.Div(id="curves-note", className="message"),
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


def reading_notes(scene: Scene) -> list[str]:
    """What could mislead in these charts."""
    view, notes = scene.view, []
    if scene.fit and scene.fit.params.nu <= 4:
        absent = "neither curve exists" if scene.fit.params.nu <= 3 else "the autocorrelation does not exist"
        notes.append(
            f"The fit has ν = {scene.fit.params.nu:.3g}, at which {absent}: the leverage needs ν > 3, "
            "and the autocorrelation ν > 4."
        )
    elif scene.fit and scene.fit_by_likelihood:
        notes.append(
            "The likelihood does not aim at these curves. With ν near 4 and a very slow factor, the model's "
            "autocorrelation comes from storms too rare for one sample, and lies far above the sample's."
        )
    elif scene.fit and scene.fit_acf_first_lag > 1:
        notes.append(
            f"The fit aims at the autocorrelation from lag {scene.fit_acf_first_lag} on, so it may miss the "
            "shorter lags. The option K′ sets that lag."
        )
    if view.shows("log_value"):
        notes.append(
            "A log axis hides the points of the other sign, so noise around zero looks like a level."
        )
    if view.shows("negative") and view.shows("log_lag"):
        notes.append("A log axis has no negative lags. Switch it off to see them.")
    return notes
