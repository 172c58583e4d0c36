"""The first tab: both curves, the verdict, the table and the matrix. All else follows below the first screen."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from sv_core.estimation.misses import share_in_band
from sv_core.model.powers import CURVES, POWERS
from sv_core.model.quantities import QUANTITIES

from ..service.limits import CHART_LAGS
from .controls import Menu, PeriodsBox, Segments, Switches
from .data_card import data_card
from .figures.curves import CurveCharts
from .figures.lines import OVERLAYS, SCALES, Lines, Typical
from .fit_card import details_card, first_screen
from .parts import button, chart, explanation, fold, live, term, with_subscripts
from .posterior_card import posterior_card
from .scales import MAIN
from .units import sentence_case

TITLES = {"leverage": "Leverage effect", "acf": "Volatility autocorrelation"}
POWER = Segments(
    "power", "The curves of", {str(power): f"{word.capitalize()} returns" for power, word in POWERS.items()}
)
OVERLAY_SWITCHES = Switches("overlays", "Overlays", OVERLAYS | SCALES)
SWEEP = Menu("sweep", "Sweep", {"none": "Nothing"} | {name: QUANTITIES[name].title for name in MAIN})
MAX_LAG = PeriodsBox("max-lag", "Last lag", "a year", CHART_LAGS)

_TYPICAL = (
    "The median curve of samples that are simulated from the model, each as long as the data. With fat tails the "
    "exact curve is set by storms too rare for a sample to hold, so this is the fair comparison with the dots. "
    "A pink band holds 90% of a fit's samples."
)
_READING = {
    "leverage": "Below zero, a fall is followed by larger moves.",
    "acf": "Above zero, large moves are followed by more of them.",
}
_ABOUT_POWER = (
    "Both charts measure volatility by the size of the returns. The paper squares them, but a few crashes dominate "
    "squares, and their autocorrelation needs ν > 4. Absolute returns are steadier, and defined down to ν = 2. "
    "GMM matches whichever is on show."
)


def power_button(power: int, **more: Any) -> Any:
    label = f"Show {POWERS[power]} returns"
    return button(label, "setControl", f"{POWER.id}={power}", className="quiet", **more)


def curves_tab(download: Any) -> list[Any]:
    switch = [
        SWEEP.component(),
        POWER.component(),
        explanation("squared and absolute", _ABOUT_POWER),
    ]
    tools = {"acf": OVERLAY_SWITCHES.annex("Scales", SCALES)}
    charts = [
        chart(curve, title, caption=html.Span(id=f"caption-{curve}"), size="main", tools=tools.get(curve))
        for curve, title in TITLES.items()
    ]
    controls = [
        MAX_LAG.component(),
        button("Pin these curves", "pin", id="pin"),
        button("Unpin", "unpin", id="unpin", hidden=True),
        download,
    ]
    overlays = [OVERLAY_SWITCHES.component(OVERLAYS), html.Div(controls, className="row")]
    return [
        html.Div(switch, className="actions power-row"),
        html.Div(charts, className="pair content"),
        *first_screen(html.Div(id="still-readings", className="card")),
        html.Div(
            [fold("Compare and explore", overlays, id="explore"), html.P(id="curves-note")], className="card"
        ),
        html.Div(id="fit-findings"),
        details_card(),
        posterior_card(),
        data_card(),
    ]


def _why_typical(curve: str, lines: Lines, power: int) -> str:
    reason, p = lines.typical[curve], lines.model.params
    if reason is Typical.UNMATCHED:
        return "Not fitted to this curve"
    if reason is Typical.OFF_THE_CHART:
        return "Exact curve off the chart"
    order = power + 1 if curve == "leverage" else 2 * power
    name = "shock_dof" if p.tail_exponent > order else "nu" if p.nu == p.tail_exponent else "nu_z"
    return f"No exact curve at {QUANTITIES[name].symbol} ≤ {order}"


def chart_note(curve: str, charts: CurveCharts) -> Component:
    """The one line under a chart: why its line is not exact, or else how to read it."""
    fit, sliders, power = charts.fit, charts.sliders, charts.view.power
    lags = fit.lags_matched(power) if fit else None
    words: list[Any] = [_READING[curve]]
    if curve == "acf" and lags and lags.acf_first_lag > 1:
        words = [
            f"By design, GMM fits this curve only from lag {lags.acf_first_lag:.0f} on, and not the shaded lags."
        ]
    if (
        charts.view.shows("log_value")
        and not charts.view.shows("binned")
        and (hidden := np.sum(charts.dots[curve] <= 0))
    ):
        bins = button("Average them in bins", "setControl", "overlays=binned", className="quiet")
        words = [f"The log axis hides {hidden} of {charts.view.max_lag} dots.", bins]
    if sliders and curve in sliders.typical:
        why = with_subscripts(f"{_why_typical(curve, sliders, power)}: ")
        words = [*why, term("typical sample", _TYPICAL), " shown."]
    has_left = (
        sliders and charts.fitted and not np.allclose(sliders.values[curve], charts.fitted.values[curve])
    )
    if fit and fit.misses(curve, power) and not has_left:
        miss = html.Strong("The fit misses it. ", id=f"miss-{curve}", className="miss")
        words = [miss, term("Typical sample", _TYPICAL), " shown."]
    swept = np.array([one.values[curve] for one in charts.sweep])
    if len(swept) > 1 and np.ptp(swept, axis=0).max() < 0.02 * np.abs(swept).max():
        words = with_subscripts(f"This curve is about the same at every {QUANTITIES[charts.swept].symbol}.")
    if sliders and curve in sliders.typical and power == 2:
        words.append(power_button(1, id=f"absolute-{curve}"))
    return live(f"note-{curve}", words, html.Span, id=f"note-{curve}")


def _about_fit(charts: CurveCharts) -> str:
    fit, fitted, sample = charts.fit, charts.fitted, charts.sample
    if not (fit and fitted and fitted.samples):
        return ""
    note = (
        f"{sentence_case(fit.in_words)} did not aim at these curves, so its line is what a sample of this length "
        "typically shows if the fit is true. The pink band holds 90% of such samples at each lag."
    )
    if sample is None:
        return note
    left, right = (share_in_band(curve, fitted.samples.curves[charts.view.power], sample) for curve in CURVES)
    shares = f"{left:.0%} of lags for the leverage, and {right:.0%} for the autocorrelation"
    return f"{note} The data lie inside it at {shares}."


def reading_notes(charts: CurveCharts) -> list[str]:
    """What else could mislead in these charts."""
    view, found = charts.view, [_about_fit(charts)]
    if view.shows("parts") and charts.sliders and (charts.sliders.typical or charts.sliders.model.start):
        found.append("Only an exact curve from a stationary start has exponential parts.")
    if charts.left_out:
        dates = ", ".join(f"{first} to {last}" for first, last in charts.left_out)
        found.append(f"Like the fit, the data's dots leave out {dates}.")
    if view.shows("log_value") and not view.shows("binned"):
        found.append(
            "A log axis hides the points of the other sign, so noise around zero looks like a level."
        )
    if view.shows("negative") and view.shows("log_lag"):
        found.append("A log axis has no negative lags. Switch it off to see them.")
    if view.shows("published") and view.power == 1:
        found.append("The published leverage is for squared returns only.")
    return [note for note in found if note]
