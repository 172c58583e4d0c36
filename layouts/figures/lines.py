"""A model's lines on the two main charts: its exact curves, or else what its samples typically show."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sv_core.arrays import Floats
from sv_core.errors import ParameterError
from sv_core.model.curves import leverage, volatility_acf
from sv_core.model.exponentials import acf_parts, leverage_parts
from sv_core.model.params import Params
from sv_core.model.powers import CURVES
from sv_core.model.shock import absolute_moment
from sv_core.model.start import Model

from ..units import period_name
from .style import plain

if TYPE_CHECKING:
    from sv_core.estimation.typical_curves import TypicalSamples

Span = tuple[float, float]
Sampler = Callable[[Params], "TypicalSamples"]
OVERLAYS = {
    "parts": "Exponential parts",
    "band": "Noise band",
    "one_factor": "One-factor fit",
    "published": "Published leverage",
    "negative": "Negative lags",
}
SCALES = {"log_lag": "Log x", "log_value": "Log y", "binned": "Bins"}
"""The overlays whose switches stand by the charts."""
_BINS = 24


@dataclass(frozen=True)
class View:
    """How the two curves are drawn."""

    periods_per_year: float
    max_lag: int
    overlays: frozenset[str] = frozenset()
    power: int = 2
    """2 for the curves of squared returns, 1 for those of absolute returns."""

    def shows(self, overlay: str) -> bool:
        return overlay in self.overlays

    @property
    def lags(self) -> np.ndarray:
        return np.arange(1, self.max_lag + 1)

    @property
    def years(self) -> Floats:
        return self.lags / self.periods_per_year

    def in_bins(self, values: Floats) -> Floats:
        """The mean over each bin of lags. The bins grow with the lag, so they are even on a log axis."""
        starts = np.unique(np.rint(np.geomspace(1, self.max_lag + 1, _BINS + 1)).astype(int)) - 1
        return np.add.reduceat(values, starts[:-1]) / np.diff(starts)

    def drawn(self, curve: str, values: Floats) -> Floats:
        """The leverage is negative, so a log axis shows it with its sign turned."""
        return -values if curve == "leverage" and self.shows("log_value") else values


class Typical(Enum):
    """Why a line is a typical sample's."""

    UNDEFINED, OFF_THE_CHART, UNMATCHED = range(3)


@dataclass(frozen=True, eq=False)
class Lines:
    model: Model
    values: dict[str, Floats]
    """By curve, as drawn."""
    typical: dict[str, Typical]
    """Those that are not exact."""
    samples: "TypicalSamples | None"
    """What those come from."""


def exact_curve(curve: str, model: Model, view: View, formula: str = "exact") -> Floats:
    p, start, elapsed = model.params, model.start, model.elapsed
    if curve == "leverage":
        return view.drawn(
            curve, leverage(p, view.years, formula, power=view.power, start=start, elapsed=elapsed)
        )
    return volatility_acf(p, view.years, power=view.power, start=start, elapsed=elapsed)


def leaves(values: Floats, span: Span) -> bool:
    """Whether a line is mostly outside an axis, or further out anywhere than the axis is long."""
    excess = np.maximum(span[0] - values, values - span[1])
    return bool(np.median(excess) > 0 or excess.max() > span[1] - span[0])


def lines_of(
    model: Model,
    view: View,
    sampler: Sampler,
    spans: Mapping[str, Span] | None = None,
    unmatched: bool = False,
    formula: str = "exact",
) -> Lines:
    """`unmatched` asks for typical lines. With the linear axes' `spans`, they also stand in for curves that leave."""
    samples = cache(partial(sampler, model.params))

    def typical(curve: str) -> Floats:
        return view.drawn(curve, samples().curves[view.power][curve].to_numpy())

    def line(curve: str) -> tuple[Floats, Typical | None]:
        try:
            exact = exact_curve(curve, model, view, formula)
        except ParameterError:
            return typical(curve), Typical.UNDEFINED
        if curve == "acf" and math.isinf(absolute_moment(model.params, 2 * view.power)):
            return typical(curve), Typical.UNDEFINED  # the shock's infinite variance makes the formula 0
        if model.start:  # samples start in the long-run state
            return exact, None
        if unmatched:
            return typical(curve), Typical.UNMATCHED
        # Only fat tails set the two apart. Otherwise the axis must make room.
        if spans and leaves(exact, spans[curve]) and abs(typical(curve)).max() < abs(exact).max() / 1.5:
            return typical(curve), Typical.OFF_THE_CHART
        return exact, None

    drawn = {curve: line(curve) for curve in CURVES}
    reasons = {curve: reason for curve, (_, reason) in drawn.items() if reason}
    values = {curve: heights for curve, (heights, _) in drawn.items()}
    return Lines(model, values, reasons, samples() if reasons else None)


def exact_overlays(curve: str, model: Model, view: View) -> dict[str, dict[str, Any]]:
    """The points of the published leverage and of the exponential parts, by their traces' `meta`."""
    found = {}
    if curve == "leverage" and view.shows("published") and view.power == 2:
        found["published"] = {"y": plain(exact_curve(curve, model, view, "published"))}
    if view.shows("parts") and model.start is None:
        parts = (leverage_parts if curve == "leverage" else acf_parts)(model.params, power=view.power)
        times = [view.periods_per_year / part.rate for part in parts]
        period = period_name(view.periods_per_year)
        found |= {part.name: {"y": plain(view.drawn(curve, part(view.years)))} for part in parts}
        found["scales"] = {
            "x": plain(times),
            "y": plain(view.drawn(curve, np.array([part.amplitude / math.e for part in parts]))),
            "text": [f"{time:.{0 if time > 3 else 1}f} {period}s" for time in times],
        }
    return found
