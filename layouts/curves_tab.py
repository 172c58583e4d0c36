"""The first tab: the findings, both curves with their readings and overlays, then the fits and the data."""

from typing import Any

import pandas as pd
from dash import html

from sv_core.estimation.misses import share_in_band
from sv_core.model.powers import POWERS, why_undefined
from sv_core.model.quantities import QUANTITIES

from ..service.limits import CHART_LAGS
from .controls import Menu, NumberBox, Segments, Switches
from .data_card import data_card
from .figures.curves import DrawnFit, Scene
from .figures.live import CURVES, OVERLAYS
from .fit_card import fit_card
from .parts import button, chart, explanation, fold
from .posterior_card import posterior_card
from .readings import readings_table
from .scales import MAIN
from .units import sentence_case

TITLES = {"leverage": "Leverage effect", "acf": "Volatility autocorrelation"}
POWER = Segments(
    "power", "The curves of", {str(power): f"{word.capitalize()} returns" for power, word in POWERS.items()}
)
OVERLAY_SWITCHES = Switches("overlays", "Overlays", OVERLAYS)
SWEEP = Menu("sweep", "Sweep", {"none": "Nothing"} | {name: QUANTITIES[name].title for name in MAIN})
MAX_LAG = NumberBox("max-lag", "Last lag", "a year", CHART_LAGS)
MISSED = "The fit misses this curve: most dots lie outside its band."

_INTRODUCTION = "Do falls raise volatility, and how long does it last?"
_ABOUT_POWER = (
    "Both charts measure volatility by the size of the returns. The paper squares them, but a few crashes dominate "
    "squares, and their autocorrelation needs ν > 4. Absolute returns are steadier, and defined down to ν = 2. "
    "GMM matches whichever is on show."
)


def power_button(power: int, **more: Any) -> Any:
    return button(
        f"Show {POWERS[power]} returns", "setControl", f"{POWER.id}={power}", className="quiet", **more
    )


def curves_tab(download: Any) -> list[Any]:
    def missing(curve: str) -> Any:
        remedy = power_button(1, id=f"absolute-{curve}", hidden=True)
        note = html.Span([html.Span(id=f"note-{curve}"), remedy], className="chart-note", role="status")
        return [note, html.Strong(id=f"miss-{curve}", className="miss")]

    start = button("Start here", "lesson", "start", id="start-here", className="quiet")
    switch = html.Div(
        [SWEEP.component(), POWER.component(), explanation("squared and absolute", _ABOUT_POWER)],
        className="actions",
    )
    charts = [chart(curve, title, caption=missing(curve), size="main") for curve, title in TITLES.items()]
    controls = [
        MAX_LAG.component(),
        button("Pin these curves", "pin", id="pin"),
        button("Unpin", "unpin", id="unpin", hidden=True),
        download,
    ]
    overlays = [OVERLAY_SWITCHES.component(), html.Div(controls, className="row")]
    return [
        html.Div(id="fit-findings"),
        html.Div([html.P([_INTRODUCTION, start], id="introduction"), switch], className="power-row"),
        html.Div(charts, className="pair content"),
        html.Div(id="curves-note", className="message"),
        html.Div([readings_table(), fold("Compare and explore", overlays, id="explore")], className="card"),
        fit_card(),
        posterior_card(),
        data_card(),
    ]


def _about_fit(drawn: DrawnFit, power: int) -> str:
    fit = drawn.fit
    subject = sentence_case(fit.in_words)
    if drawn.typical is None:
        first = fit.acf_first_lag or 1
        if first == 1:
            return ""
        return (
            f"{subject} aims at the autocorrelation from lag {first:.0f} on, so it may miss the shorter lags."
        )
    aim = "does not aim at these curves"
    if fit.acf_first_lag is not None:
        aim = f"matched the curves of {POWERS[fit.options.power]} returns"
    note = f"{subject} {aim}, so its line is what a sample of this length typically shows if the fit is true."
    if why_undefined(fit.params, "acf", power):
        note += f" At its ν of {fit.params.nu:.3g} the autocorrelation does not exist beyond a finite sample."
    return note


def _about_band(typical: pd.DataFrame, sample: pd.DataFrame | None) -> str:
    note = "The pink band holds 90% of such samples at each lag"
    if sample is None:
        return f"{note}."
    left, right = (share_in_band(curve, typical, sample) for curve in CURVES)
    shares = f"{left:.0%} of lags for the leverage, and {right:.0%} for the autocorrelation"
    return f"{note}. The data lie inside it at {shares}."


def reading_notes(scene: Scene) -> list[str]:
    """What could mislead in these charts."""
    view = scene.view
    found = [_about_fit(drawn, view.power) for drawn in scene.fits]
    if len(scene.fits) == 2 and all(drawn.typical is not None for drawn in scene.fits):
        found[1] = f"The dashed line is the typical sample of {scene.fits[1].fit.in_words}."
    for place, drawn in enumerate(scene.fits):
        if drawn.typical is not None and not scene.sweep:
            found.insert(place + 1, _about_band(drawn.typical, scene.sample))
            if scene.live:
                found.append(
                    "The sliders' line is exact, so even at a fit's values it differs from the typical one."
                    + " It appears once you move a slider." * (view.power == 2)
                )
            break
    if scene.left_out:
        dates = ", ".join(f"{first} to {last}" for first, last in scene.left_out)
        found.append(f"Like the fit, the data's dots leave out {dates}.")
    if view.shows("log_value"):
        found.append(
            "A log axis hides the points of the other sign, so noise around zero looks like a level."
        )
    if view.shows("negative") and view.shows("log_lag"):
        found.append("A log axis has no negative lags. Switch it off to see them.")
    if view.shows("published") and view.power == 1:
        found.append("The published leverage is for squared returns only.")
    return [note for note in found if note]


def notes(scene: Scene, problems: list[str]) -> list[Any]:
    text = " ".join([*problems, *reading_notes(scene)])
    clearer = any(why_undefined(drawn.fit.params, "acf", scene.view.power) for drawn in scene.fits)
    return [text, power_button(1)] if clearer else [text] if text else []
