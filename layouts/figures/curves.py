"""The leverage and the volatility autocorrelation: the sample, the model, and what is laid over them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, cycle
from typing import Any

import numpy as np
import pandas as pd

from sv_core.arrays import Floats
from sv_core.errors import ParameterError
from sv_core.estimation.reading.comparison import differences, fit_label
from sv_core.model.catalogue import TABLE_1
from sv_core.model.powers import CURVES, POWERS
from sv_core.model.start import Model

from ..point_estimate import PointEstimate
from ..scales import MAIN, Scale
from ..units import period_name, sentence_case, signed
from . import style
from .lines import Lines, Span, View, exact_overlays, leaves
from .style import DATA, FAST, FIT, MARGIN, MODEL, NEUTRAL, SLOW, Figure, Trace, axis, band, dots, faint, line

_PART_STYLES = {
    "Y": ("Fast, Y", FAST, "solid"),
    "Y²": ("Fast, Y²", FAST, "dot"),
    "Z": ("Slow, Z", SLOW, "solid"),
    "Z²": ("Slow, Z²", SLOW, "dot"),
    "YZ": ("Mixed, YZ", NEUTRAL, "dashdot"),
}
"""By part: its entry in the legend, its colour and its dash."""
_SWEEP_COLOURS = ("#19b5c4", "#2b9bd4", "#3f74d8", "#6a58d6", "#9440c4")
"""From the lowest value to the highest."""
_BESIDE_STYLES = (("#8a63d2", "dash"), (NEUTRAL, "dashdot"), ("#d1493b", "dot"), (DATA, "longdash"))
"""Of the fits beside the one in force. None has a factor's colour, and the dashes tell them apart in print."""
_SLIDERS = ("Model (sliders)", "Sliders, typical")
_LEGEND = {"orientation": "h", "x": -0.14, "y": 1, "yanchor": "bottom", "font": {"size": 12}}
"""Above the plot. It starts over the axis's labels, for width. Grouped entries flow, and others stand in columns."""


@dataclass(frozen=True)
class CurveCharts:
    """All that the two charts show."""

    view: View
    sample: pd.DataFrame | None = None
    fit: PointEstimate | None = None
    fitted: Lines | None = None
    """The fit's lines."""
    sliders: Lines | None = None
    pinned: Lines | None = None
    beside: Sequence[tuple[PointEstimate, Lines]] = ()
    """The other fits of the table."""
    band: pd.DataFrame | None = None
    """The typical curves whose band is the sliders' noise."""
    swept: str = ""
    sweep: list[Lines] = field(default_factory=list)
    zoom_epoch: int = 0
    """A new value undoes the user's zoom."""

    @property
    def left_out(self) -> Sequence[tuple[str, str]]:
        """The dates that the fit dropped, and so the sample too."""
        return self.fit.options.leave_out if self.fit else ()

    @cached_property
    def fits(self) -> list[tuple[str, PointEstimate, Lines]]:
        """The fit in force and those beside it, each with a name that is short and tells it from the others."""
        if not (self.fit and self.fitted):
            return []
        fits = [self.fit, *(fit for fit, _ in self.beside)]
        (own, *others), method = differences(fits), self.fit.options.method
        is_alone = all(fit.options.method != method for fit in fits[1:])
        named = [(self.fit.named(*[] if is_alone else own), self.fit, self.fitted)]
        for (fit, lines), words in zip(self.beside, others, strict=True):
            words = [word for word in words if word not in own or fit.options.method != method]
            title = [fit.options.estimator.title] * (fit.options.method != method or not words)
            named.append((sentence_case(", ".join(title + words)), fit, lines))
        return named

    def matched(self, curve: str) -> np.ndarray:
        """For each lag, whether the fit in force aimed at it. All count, if it aimed at none of these."""
        lags = self.view.lags
        is_matched = self.fit.matches(curve, self.view.power, lags) if self.fit else lags > 0
        return is_matched if is_matched.any() else lags > 0

    @cached_property
    def dots(self) -> dict[str, Floats]:
        """The sample's curves at the positive lags, as drawn."""
        if self.sample is None:
            return dict.fromkeys(CURVES, np.array([]))
        return {curve: self.view.drawn(curve, self.sample[curve].to_numpy()) for curve in CURVES}

    def span(self, curve: str) -> Span:
        """Of the linear value axis. It follows from the data alone, so that it holds still during a drag."""
        data = np.array([]) if self.sample is None else self.sample[curve].to_numpy()
        if curve == "acf":
            return min(-0.02, 1.15 * data.min(initial=0)), max(0.36, 1.1 * data.max(initial=0))
        size = np.abs(data).max() if data.size else 30
        ends = np.array(
            [min(1.12 * data.min(initial=0), -0.9 * size), max(1.12 * data.max(initial=0), 0.2 * size)]
        )
        low, high = sorted(self.view.drawn(curve, ends))
        return low, high

    @property
    def data_name(self) -> str:
        if not self.left_out:
            return "Data"
        from sv_core.exploration.stability_words import dates_in_words

        return (
            "Data, with gaps" if len(self.left_out) > 1 else f"Data without {dates_in_words(self.left_out)}"
        )


def curve_figure(curve: str, charts: CurveCharts) -> Figure:
    view = charts.view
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
    if charts.fitted and charts.fitted.samples and not charts.sweep:
        edges = band_of("90%", charts.fitted.samples.curves[view.power], FIT)
        traces += [edge | {"legendrank": 1001} for edge in edges]
    if charts.band is not None:
        traces += band_of("90% noise band", charts.band, MODEL)
    data = np.array([]) if charts.sample is None else on_lags(charts.sample)
    if data.size and view.shows("binned"):
        traces.append(
            dots(
                f"{charts.data_name}, in bins", _binned(lags, view), _binned(data, view), size=8, meta="data"
            )
        )
    elif data.size:
        traces.append(dots(charts.data_name, lags, data, size=4.5, meta="data"))
    span = _value_span(curve, charts, data)
    traces += [*_still_traces(curve, charts), *_sweep_traces(curve, charts)]
    if negative:
        width = style.sliders_width(bool(charts.fit))
        traces.append(line("Model", [-view.max_lag, 0], [0, 0], MODEL, width, showlegend=False))
    if charts.sliders:
        traces += sliders_traces(curve, charts.sliders, view, bool(charts.fit))

    log_lag, log_value = view.shows("log_lag"), view.shows("log_value")
    x = axis(
        f"Lag ({period_name(view.periods_per_year)}s)",
        log_lag,
        (0.9 if log_lag else -1.01 * view.max_lag if negative else -0.01 * view.max_lag, 1.01 * view.max_lag),
    )
    title = f"{'−' if log_value else ''}Leverage (1 / return)" if curve == "leverage" else "Correlation"
    y = axis(title, log_value, span)
    for each in (x, y):
        each["title"] |= {"standoff": 4, "font": {"size": 14}}
    return style.figure(
        traces,
        x,
        y,
        uirevision=str((x, y, view.power, charts.zoom_epoch)),
        legend=_LEGEND | {"tracegroupgap": 0} | ({"traceorder": "grouped"} if charts.beside else {}),
        legend2={"x": 1.01, "y": 1, "font": {"size": 12}},  # a sweep's, on the right
        margin=MARGIN | {"t": 41, "b": 44},
        shapes=_unmatched_shapes(charts.matched(curve)),
        meta={"subtitle": f"{POWERS[view.power]} returns", "names": printed_names(curve, charts)},
    )


def _binned(values: np.ndarray, view: View) -> Floats:
    """Any negative lags come first."""
    before, after = np.split(values, [len(values) - view.max_lag])
    return np.r_[view.in_bins(before[::-1])[::-1] if before.size else [], view.in_bins(after)]


def _unmatched_shapes(is_matched: np.ndarray) -> list[dict[str, Any]]:
    lags = np.flatnonzero(is_matched) + 1
    look = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    look |= {"fillcolor": faint(DATA, 0.14), "name": "Lags that were not matched"}
    spans = (0.5, int(lags[0]) - 0.5), (int(lags[-1]) + 0.5, len(is_matched) + 0.5)
    return [look | {"x0": first, "x1": last} for first, last in spans if first < last]


def printed_names(curve: str, charts: CurveCharts) -> dict[str, str | None]:
    """What each line is called away from the page, by its name on it. None is for one that a fit's line covers."""
    names: dict[str, str | None] = {
        _fit_name(curve, charts, name, fit, lines): style.marked_up(
            fit_label(fit) + ", not reliable" * (not fit.trustworthy)
        )
        + ", typical" * (curve in lines.typical)
        for name, fit, lines in charts.fits
    }
    if sliders := charts.sliders:
        p, is_typical = sliders.model.params, curve in sliders.typical
        values = ", ".join(f"{style.symbol(name)} = {signed(getattr(p, name))}" for name in MAIN)
        name = "The paper's Table 1" if replace(p, mu=TABLE_1.mu) == TABLE_1 else f"Model with {values}"
        is_covered = any(np.allclose(sliders.values[curve], lines.values[curve]) for *_, lines in charts.fits)
        names[_SLIDERS[is_typical]] = None if is_covered else name + ", typical" * is_typical
    return names


def _value_span(curve: str, charts: CurveCharts, data: Floats) -> Span:
    """It holds all the dots, and widens only for a line that would otherwise leave it."""
    low, high = charts.span(curve)
    held = [data, *(lines.values[curve] for lines in (charts.fitted, charts.sliders) if lines)]
    for values in (values for values in held if values is data or leaves(values, (low, high))):
        low, high = min(low, 1.05 * values.min(initial=0)), max(high, 1.05 * values.max(initial=0))
    return (high / 400, 1.3 * high) if charts.view.shows("log_value") else (low, high)


def _still_traces(curve: str, charts: CurveCharts) -> list[Trace]:
    """The fit stands back during a sweep."""
    lags, traces = charts.view.lags, []
    if pinned := charts.pinned:
        name = "Pinned" + ", typical" * (curve in pinned.typical)
        traces.append(line(name, lags, pinned.values[curve], faint(MODEL, 0.35), 5, meta="pinned"))
    own = faint(FIT, 0.5) if charts.sweep else FIT, "solid"
    for (name, fit, lines), (colour, dash) in zip(
        charts.fits, chain([own], cycle(_BESIDE_STYLES)), strict=False
    ):
        name, width = _fit_name(curve, charts, name, fit, lines), 4.5 if fit is charts.fit else 2.5
        traces.append(line(name, lags, lines.values[curve], colour, width, dash, legendgroup=name))
    return traces


def _fit_name(curve: str, charts: CurveCharts, name: str, fit: PointEstimate, lines: Lines) -> str:
    is_matched = curve == "leverage" and fit is charts.fit and bool(fit.lags_matched(charts.view.power))
    is_published = is_matched and fit.options.formula == "published" and "published" not in name
    return style.marked_up(name) + ", published" * is_published + ", typical" * (curve in lines.typical)


def _sweep_traces(curve: str, charts: CurveCharts) -> list[Trace]:
    traces = []
    for one, colour in zip(charts.sweep, _SWEEP_COLOURS, strict=False):
        name = f"{style.symbol(charts.swept)} = {signed(getattr(one.model.params, charts.swept))}"
        dash = _dash(curve, one)
        traces.append(line(name, charts.view.lags, one.values[curve], colour, 2.5, dash, legend="legend2"))
    return traces


def _dash(curve: str, lines: Lines) -> str:
    return "dash" if curve in lines.typical else "solid"


def sliders_traces(curve: str, sliders: Lines, view: View, beside_fit: bool) -> list[Trace]:
    """Every trace that a drag may need. One with nothing to show is hidden, and so leaves the legend."""
    is_exact, overlays = curve not in sliders.typical, []
    if view.shows("parts"):
        overlays += [
            line(entry, view.lags, [], colour, 2, dash, meta=part)
            for part, (entry, colour, dash) in _PART_STYLES.items()
        ]
        marks = dots("Time scale", [], [], NEUTRAL, 9, "diamond", meta="scales")
        overlays.append(
            marks | {"mode": "markers+text", "textposition": "top right", "textfont": {"size": 13}}
        )
    if view.shows("published"):
        overlays.append(line("Published", view.lags, [], MODEL, 2.5, "dot", meta="published"))
    points = exact_overlays(curve, sliders.model, view) if is_exact else {}
    name = _SLIDERS[not is_exact]
    width, dash = style.sliders_width(beside_fit), _dash(curve, sliders)
    drawn = [
        trace | points.get(trace["meta"], {}) | {"visible": trace["meta"] in points} for trace in overlays
    ]
    return [*drawn, line(name, view.lags, sliders.values[curve], MODEL, width, dash, meta="model")]


def swept(model: Model, name: str, power: int) -> list[Model]:
    """The model across one slider, at those values that the other parameters allow."""
    fan = []
    scale = Scale.where_curves_exist(name, power)
    for value in scale.around(getattr(model.params, name), len(_SWEEP_COLOURS)):
        with suppress(ParameterError):
            fan.append(replace(model, params=replace(model.params, **{name: float(f"{value:.3g}")})))
    return fan
