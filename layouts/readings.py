"""A few numbers under the main charts, in a row each for the data, the fits and the sliders."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from sv_core.arrays import Floats
from sv_core.model.shape import sample_shape

from .figures.curves import DrawnFit, Scene
from .figures.live import CURVES, readings
from .parts import aria, term
from .units import signed

_MISS = "How far the {} line typically lies from the dots (the root mean square, in the chart's units)."
_DISTANCES = dict(zip(("distance", "distance-acf"), CURVES, strict=True))
_ESTIMATED = ("average", "fast", "slow")
"""The findings and the table give these for a fit, and say how sure they are."""
_COLUMNS = {
    "average": (
        "Mean volatility",
        "The volatility's long-run mean, y∞ + z∞. Data never show their volatility itself.",
    ),
    "volatility": (
        "Std. deviation",
        "The returns' standard deviation. With ν near 2, storms rarer than any sample lift a model's.",
    ),
    "kurtosis": (
        "Kurtosis",
        "How fat the tails of one return are. A Gaussian has 3. A sample's is finite even where the model's is not.",
    ),
    "fast": (
        "Fast time",
        "The faster factor's time scale: a shock to it fades to about a third in this time.",
    ),
    "slow": (
        "Slow time",
        "The slower factor's time scale: a shock to it fades to about a third in this time.",
    ),
    "distance": ("Leverage gap", _MISS.format("leverage")),
    "distance-acf": ("Autocorr. gap", _MISS.format("autocorrelation")),
}


def _row(owner: str, tone: str, cells: list[Any]) -> Component:
    return html.Tr([html.Th(owner, scope="row", className=f"owner {tone}"), *cells])


def readings_table() -> Component:
    """live.js fills the sliders' row."""
    head = [html.Th(term(label, meaning), scope="col") for label, meaning in _COLUMNS.values()]
    sliders = _row("Sliders", "of-sliders", [html.Td(id=f"reading-{name}") for name in _COLUMNS])
    parts = [html.Thead(html.Tr([html.Td(), *head])), html.Tbody(id="still-readings"), html.Tbody(sliders)]
    table = html.Table(parts, className="readings")
    return html.Div(table, className="scroller", tabIndex=0, role="group", **aria(label="Readings"))


def _distance(drawn: DrawnFit, scene: Scene, curve: str) -> str:
    if scene.sample is None:
        return "–"
    gap = drawn.curve(curve, scene.view) - scene.view.drawn(curve, scene.sample[curve].to_numpy())
    return signed(float(np.sqrt(np.mean(gap**2))), "#.3g")


def still_rows(scene: Scene, returns: Floats) -> list[Component]:
    frequency = scene.view.periods_per_year
    data = {"volatility": f"{signed(100 * returns.std() * frequency**0.5)}% a year"}
    if scene.sample is not None:
        data["kurtosis"] = signed(sample_shape(returns, 1)[1])
    rows = [("Data", "of-data", data)] + [
        (
            drawn.fit.name,
            "of-fit",
            readings(drawn.fit.params, frequency)
            | dict.fromkeys(_ESTIMATED, "")
            | {name: _distance(drawn, scene, curve) for name, curve in _DISTANCES.items()},
        )
        for drawn in scene.fits
    ]
    return [_row(owner, tone, [html.Td(row.get(name, "")) for name in _COLUMNS]) for owner, tone, row in rows]
