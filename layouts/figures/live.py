"""What follows the sliders during a drag: the model's curves, their parts, and the readings."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sv_core.arrays import Floats
from sv_core.errors import ParameterError
from sv_core.model.curves import leverage, volatility_acf
from sv_core.model.exponentials import Exponential, acf_parts, leverage_parts, sigma_moment
from sv_core.model.params import Params
from sv_core.model.powers import why_undefined
from sv_core.model.shock import absolute_moment
from sv_core.model.start import Model

from ..units import duration, in_symbols, period_name, signed
from .style import plain

CURVES = ("leverage", "acf")
OVERLAYS = {
    "parts": "Exponential parts",
    "band": "Noise band",
    "one_factor": "One-factor model, refitted",
    "published": "Published leverage",
    "log_lag": "Log lag axis",
    "log_value": "Log value axis",
    "negative": "Negative lags",
}
_NO_FOURTH_MOMENT = "The sliders' curve is 0: with a shock of d ≤ 4, squared returns have infinite variance."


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

    def drawn(self, curve: str, values: Floats) -> Floats:
        """The leverage is negative, so a log axis shows it with its sign turned."""
        return -values if curve == "leverage" and self.shows("log_value") else values


def model_curve(curve: str, model: Model, view: View, formula: str = "exact") -> Floats:
    p, start, elapsed = model.params, model.start, model.elapsed
    if curve == "leverage":
        return view.drawn(
            curve, leverage(p, view.years, formula, power=view.power, start=start, elapsed=elapsed)
        )
    return volatility_acf(p, view.years, power=view.power, start=start, elapsed=elapsed)


def live_state(model: Model, view: View) -> dict[str, Any]:
    """For each chart, the new data of its live traces by their `meta`, and why any of them is missing."""
    p, charts = model.params, {}
    for curve in CURVES:
        traces: dict[str, dict[str, Any]] = {}
        note, absolute_helps = "", False
        try:
            traces["model"] = {"y": plain(model_curve(curve, model, view))}
            if curve == "leverage" and view.shows("published") and view.power == 2:
                traces["published"] = {"y": plain(model_curve(curve, model, view, "published"))}
            if view.shows("parts") and model.start is None:
                parts = leverage_parts if curve == "leverage" else acf_parts
                traces |= _parts(curve, parts(p, power=view.power), view)
            elif view.shows("parts"):
                note = "The parts are drawn for a stationary start only."
        except ParameterError as error:
            undefined = None if model.start else why_undefined(p, curve, view.power)
            note, absolute_helps = (
                f"No curve for the sliders. {undefined.replace('; got', ', and they have')}"
                if undefined
                else str(error),
                bool(undefined),
            )
        if curve == "acf" and view.power == 2 and not note and math.isinf(absolute_moment(p, 4)):
            note, absolute_helps = _NO_FOURTH_MOMENT, True
        charts[curve] = {"traces": traces, "note": in_symbols(note), "absolute_helps": absolute_helps}
    return {"charts": charts, "readings": readings(p, view.periods_per_year)}


def _parts(curve: str, parts: list[Exponential], view: View) -> dict[str, dict[str, Any]]:
    times = [view.periods_per_year / part.rate for part in parts]
    marks = {
        "x": plain(times),
        "y": plain(view.drawn(curve, np.array([part.amplitude / math.e for part in parts]))),
        "text": [f"{time:.{0 if time > 3 else 1}f} {period_name(view.periods_per_year)}s" for time in times],
    }
    return {part.name: {"y": plain(view.drawn(curve, part(view.years)))} for part in parts} | {
        "scales": marks
    }


def readings(p: Params, periods_per_year: float) -> dict[str, str]:
    variance = sigma_moment(p, 2)
    kurtosis = absolute_moment(p, 4) * sigma_moment(p, 4) / variance**2
    fast, slow = sorted([p.tau_y, p.tau_z]) if p.z_inf else (p.tau_y, 0)
    return {
        "average": f"{signed(100 * (p.y_inf + p.z_inf))}% a year",
        "volatility": f"{signed(100 * math.sqrt(variance))}% a year",
        "kurtosis": signed(kurtosis) if math.isfinite(kurtosis) else "infinite",
        "fast": duration(fast, periods_per_year),
        "slow": duration(slow, periods_per_year) if p.z_inf else "no slow factor",
    }
