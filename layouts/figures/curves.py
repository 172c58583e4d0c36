"""The leverage and the volatility autocorrelation: the sample, the model, and what is laid over them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sv_core.arrays import Floats
from sv_core.errors import ParameterError
from sv_core.model.start import Model

from ..fit_outline import FitOutline
from ..scales import Scale
from ..units import period_name, signed
from .live import View, model_curve
from .style import (
    FAST,
    FIT,
    MARGIN,
    MODEL,
    NEUTRAL,
    SLOW,
    Figure,
    Trace,
    axis,
    band,
    dots,
    faint,
    figure,
    line,
    plain,
    sliders_width,
    symbol,
)

_PART_STYLES = {
    "Y": ("Fast, Y", FAST, "solid"),
    "Y²": ("Fast, Y²", FAST, "dot"),
    "Z": ("Slow, Z", SLOW, "solid"),
    "Z²": ("Slow, Z²", SLOW, "dot"),
    "YZ": ("Mixed, YZ", NEUTRAL, "dashdot"),
}
"""By part: its entry in the legend, its colour and its dash."""
_LINEAR_PARTS = ("Y", "Z")
"""All that the curves of absolute returns have."""
_SWEEP_COLOURS = ("#19b5c4", "#2b9bd4", "#3f74d8", "#6a58d6", "#9440c4")
"""From the lowest value to the highest."""
_MOST_IN_A_CORNER = 7
_LEGEND_SHARE, _LEGEND_SHARE_WITH_FITS = 0.33, 0.45
"""Of the plot's height. Fits lengthen the legend, and their findings shorten the plot."""


@dataclass(frozen=True)
class DrawnFit:
    fit: FitOutline
    typical: pd.DataFrame | None = None
    """From `typical_curves`, for a fit that did not aim at the curves in view. The others show their exact ones."""

    def curve(self, curve: str, view: View) -> Floats:
        if self.typical is None:
            return model_curve(curve, Model(self.fit.params), view, self.fit.options.formula)
        return view.drawn(curve, self.typical[curve].to_numpy())

    def name(self, curve: str) -> str:
        if self.typical is not None:
            return f"{self.fit.name}, typical"
        published = curve == "leverage" and self.fit.options.formula == "published"
        return self.fit.name + ", published" * published


@dataclass(frozen=True)
class Scene:
    view: View
    sample: pd.DataFrame | None = None
    live: dict[str, Any] | None = None
    """From `live_state`; without it, the chart has no curve that follows the sliders."""
    fits: list[DrawnFit] = field(default_factory=list)
    """The best first."""
    zoom_epoch: int = 0
    """A new value undoes the user's zoom."""
    ghost: Model | None = None
    one_factor: Model | None = None
    band: pd.DataFrame | None = None
    swept: str = ""
    sweep: list[Model] = field(default_factory=list)
    left_out: Sequence[tuple[str, str]] = ()
    """The dates that the best fit dropped, and so the sample too."""

    @property
    def data_name(self) -> str:
        if not self.left_out:
            return "Data"
        from sv_core.exploration.stability_words import dates_in_words

        return (
            "Data, with gaps" if len(self.left_out) > 1 else f"Data without {dates_in_words(self.left_out)}"
        )


def curve_figure(curve: str, scene: Scene) -> Figure:
    view = scene.view
    negative = curve == "leverage" and view.shows("negative") and not view.shows("log_lag")
    lags = np.r_[-view.lags[::-1], view.lags] if negative else view.lags

    def on_lags(columns: pd.DataFrame, end: str = "") -> Floats:
        values = columns[curve + end].to_numpy()
        if negative:
            values = np.r_[columns["reverse_leverage" + end].to_numpy()[::-1], values]
        return view.drawn(curve, values)

    def band_of(name: str, typical: pd.DataFrame, colour: str) -> list[Trace]:
        edges = np.sort([on_lags(typical, "_lower"), on_lags(typical, "_upper")], axis=0)
        lower, upper = np.maximum(edges, 1e-9) if view.shows("log_value") else edges
        return band(name, lags, lower, upper, colour)

    traces: list[Trace] = []
    typical = [drawn.typical for drawn in scene.fits if drawn.typical is not None]
    if typical and not scene.sweep:
        # Only the right chart has room for this entry.
        entry = {"legendrank": 1001} if curve == "acf" else {"showlegend": False}
        traces += [edge | entry for edge in band_of("90% of the fit's samples", typical[0], FIT)]
    if scene.band is not None:
        traces += band_of("90% noise band", scene.band, MODEL)
    data = np.array([]) if scene.sample is None else on_lags(scene.sample)
    if data.size:
        traces.append(dots(scene.data_name, lags, data, meta="data"))
    traces += _still_curves(curve, scene)
    traces += _fit_curves(curve, scene)
    span = _value_span(curve, data, view.shows("log_value"), bool(scene.fits))
    traces += _sweep_curves(curve, scene, span)
    if negative:
        traces.append(
            line(
                "Model", [-view.max_lag, 0], [0, 0], MODEL, sliders_width(bool(scene.fits)), showlegend=False
            )
        )
    if scene.live:
        traces += _live_curves(curve, scene.live["charts"][curve]["traces"], view, bool(scene.fits))

    log_lag, log_value = view.shows("log_lag"), view.shows("log_value")
    x = axis(
        f"Lag ({period_name(view.periods_per_year)}s)",
        log_lag,
        (0.9 if log_lag else -1.01 * view.max_lag if negative else -0.01 * view.max_lag, 1.01 * view.max_lag),
    )
    title = f"{'−' if log_value else ''}Leverage (1 / return)" if curve == "leverage" else "Correlation"
    y = axis(title, log_value, span)
    return figure(
        traces,
        x,
        y,
        uirevision=str((x, y, view.power, scene.zoom_epoch)),
        legend=_legend(curve, sum(trace.get("showlegend", True) for trace in traces), log_value),
        margin=MARGIN | {"t": 8},
    )


def _legend(curve: str, entries: int, log_value: bool) -> dict[str, Any]:
    """In the corner that the curve leaves empty, or above the plot where it would cover the data."""
    style = {"font": {"size": 13 if entries < 4 else 11}, "traceorder": "normal", "tracegroupgap": 0}
    if log_value or entries > _MOST_IN_A_CORNER:
        return style | {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    y, anchor = (0, "bottom") if curve == "leverage" else (1, "top")
    return style | {"x": 1, "xanchor": "right", "y": y, "yanchor": anchor, "bgcolor": "rgba(255,255,255,0.8)"}


def _value_span(curve: str, data: Floats, log: bool, fitted: bool) -> tuple[float, float]:
    """From the data alone, so that the axes hold still while the sliders move."""
    if curve == "acf":
        top = max(0.36, 1.1 * data.max(initial=0))
        return (top / 500, top * 1.3) if log else (min(-0.02, 1.15 * data.min(initial=0)), top)
    size = np.abs(data).max() if data.size else 30
    if log:
        return size / 300, 1.6 * size
    top = max(1.12 * data.max(initial=0), 0.2 * size)
    # Where the data have no leverage, their noise would fill the corner that the legend stands in.
    noise = float(np.quantile(data[len(data) // 2 :], 0.02)) if data.size else 0
    share = _LEGEND_SHARE_WITH_FITS if fitted else _LEGEND_SHARE
    return min(1.12 * data.min(initial=0), -0.9 * size, (noise - share * top) / (1 - share)), top


def _still_curves(curve: str, scene: Scene) -> list[Trace]:
    named = [
        ("Pinned", scene.ghost, "exact", faint(MODEL, 0.35), 5, "solid"),
        ("One factor", scene.one_factor, "exact", FAST, 2.5, "dash"),
    ]
    traces = []
    for name, shown, formula, colour, width, dash in named:
        with suppress(ParameterError):  # the page says elsewhere which curves do not exist
            if shown is not None:
                traces.append(
                    line(
                        name,
                        scene.view.lags,
                        model_curve(curve, shown, scene.view, formula),
                        colour,
                        width,
                        dash,
                    )
                )
    return traces


def _fit_curves(curve: str, scene: Scene) -> list[Trace]:
    """They stand back during a sweep."""
    view, colour = scene.view, faint(FIT, 0.5) if scene.sweep else FIT
    traces = [
        line(drawn.name(curve), view.lags, drawn.curve(curve, view), colour, *style)
        for drawn, style in zip(scene.fits, ((3.5, "solid"), (2.5, "dash")), strict=False)
    ]
    if scene.live and not scene.sweep and scene.fits and scene.fits[0].typical is not None:
        # The sliders' line is exact, so once they move it needs the fit's exact line beside it: see live.js.
        with suppress(ParameterError):
            exact = plain(model_curve(curve, Model(scene.fits[0].fit.params), view))
            start = line("Fit, exact", view.lags, [np.nan], FIT, 1.75, "dot", meta="start", customdata=exact)
            traces.append(start | {"showlegend": curve == "leverage"})
    return traces


def _sweep_curves(curve: str, scene: Scene, span: tuple[float, float]) -> list[Trace]:
    """Each is labelled where it stands furthest from the others, since a legend of five would crowd the plot."""
    view, lines = scene.view, {}
    for model, colour in zip(scene.sweep, _SWEEP_COLOURS, strict=False):
        with suppress(ParameterError):  # the page says elsewhere which curves do not exist
            lines[signed(getattr(model.params, scene.swept)), colour] = model_curve(curve, model, view)
    if not lines:
        return []
    name, values = symbol(scene.swept), np.array(list(lines.values()))
    traces = [
        line(f"{name} = {value}", view.lags, heights, colour, 2.5, showlegend=False)
        for (value, colour), heights in lines.items()
    ]
    texts = [f"{name} = {value}" if place == 0 else value for place, (value, _) in enumerate(lines)]
    if len(lines) > 1 and np.allclose(values, values[0]):
        texts, values = [f"the same at every {name}"], values[:1]
    places = _label_places(values, view, span)
    labels = dots("Sweep", view.lags[places], values[np.arange(len(places)), places], showlegend=False)
    return [*traces, labels | {"mode": "text", "text": texts, "textfont": {"size": 13}, "hoverinfo": "skip"}]


def _label_places(values: Floats, view: View, span: tuple[float, float]) -> list[int]:
    """For each row of `values`, a lag's position: inside the plot, and clear of other lines and labels."""
    across = np.log(view.lags) / np.log(view.max_lag) if view.shows("log_lag") else view.lags / view.max_lag
    heights, (low, high) = (
        (np.log(np.maximum(values, 1e-300)), np.log(span)) if view.shows("log_value") else (values, span)
    )
    up = (heights - low) / (high - low)
    places: list[int] = []
    for row, own in enumerate(up):
        gap = np.abs(np.delete(up, row, axis=0) - own).min(axis=0, initial=0.15)
        # A label is wide, so it needs a flat stretch.
        room = gap / np.hypot(1, np.gradient(own, across)) - 0.02 * across
        for other, place in enumerate(places):
            room -= (np.abs(across - across[place]) < 0.17) & (np.abs(own - up[other, place]) < 0.1)
        outside = (own < 0.05) | (own > 0.95) | (across < (0.12 if row == 0 else 0.05)) | (across > 0.9)
        places.append(int(np.argmax(room - 2 * outside)))
    return places


def _live_curves(curve: str, live: dict[str, dict[str, Any]], view: View, fitted: bool) -> list[Trace]:
    """Every trace that a drag may fill, so that a drag never has to add one."""
    traces = []
    if view.shows("parts"):
        for part, (entry, colour, dash) in _PART_STYLES.items():
            if view.power == 1 and part not in _LINEAR_PARTS:
                continue
            traces.append(line(entry, view.lags, [], colour, 2, dash, meta=part))
        marks = dots("Time scale", [], [], NEUTRAL, 9, "diamond", meta="scales")
        traces.append(marks | {"mode": "markers+text", "textposition": "top right", "textfont": {"size": 13}})
    if curve == "leverage" and view.shows("published") and view.power == 2:
        traces.append(line("Published", view.lags, [], MODEL, 2.5, "dash", meta="published"))
    traces.append(line("Model (sliders)", view.lags, [], MODEL, sliders_width(fitted), meta="model"))
    # Plotly drops a trace without points, and could not bring it back during a drag.
    return [
        trace | {"y": [None], "x": trace["x"] or [None]} | live.get(trace["meta"], {}) for trace in traces
    ]


def swept(model: Model, name: str, power: int) -> list[Model]:
    """The model across one slider, at those values that the other parameters allow."""
    fan = []
    scale = Scale.where_curves_exist(name, power)
    for value in scale.around(getattr(model.params, name), len(_SWEEP_COLOURS)):
        with suppress(ParameterError):
            fan.append(replace(model, params=replace(model.params, **{name: float(f"{value:.3g}")})))
    return fan
