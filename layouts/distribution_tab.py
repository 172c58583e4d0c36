"""The Distribution tab: fat tails, their fading with the horizon, and the factors behind them."""

import math
from typing import Any

import pandas as pd
from dash import html

from sv_core.arrays import Floats
from sv_core.data.wording import counted
from sv_core.model.densities import ReturnLaw
from sv_core.model.moments import Infinite, factor_moment, return_moment
from sv_core.model.params import Params
from sv_core.model.start import Model, Start

from .figures import distribution
from .parts import card, chart, table
from .units import period_name, signed

_HORIZONS = (1, 20, 250)


def _moment(value: float) -> str:
    return signed(value) if math.isfinite(value) else "∞"


def _moments_card(p: Params, start: Start, elapsed: float, periods_per_year: float) -> Any:
    period = period_name(periods_per_year)
    moments = {k: [return_moment(p, k, h / periods_per_year, start) for h in _HORIZONS] for k in range(2, 7)}
    reasons = {value.reason for row in moments.values() for value in row if isinstance(value, Infinite)}
    returns = [[["E[X", html.Sup(str(order)), "]"], *map(_moment, row)] for order, row in moments.items()]
    factors = [
        [f"m = {m}", *(_moment(factor_moment(p, m, n, start, elapsed)) for n in range(4))] for m in range(4)
    ]
    joint = ["E[Y", html.Sup("m"), "Z", html.Sup("n"), "]"]
    return card(
        "Exact moments",
        [
            table(
                "Moments of the return",
                ["Return over", *(counted(h, period) for h in _HORIZONS)],
                returns,
            ),
            html.P(" ".join(f"∞: {reason}." for reason in sorted(reasons)), className="caption"),
            table("Joint moments of the factors", [joint, *(f"n = {n}" for n in range(4))], factors),
        ],
    )


def content(returns: Floats, periods_per_year: float, model: Model, filtered: pd.DataFrame) -> list[Any]:
    p, start, elapsed = model.params, model.start, model.elapsed
    law = ReturnLaw.of(p, 1 / periods_per_year)
    skewness, kurtosis = distribution.shape_figures(returns, periods_per_year, p, start)

    def about_moment(order: int, usual: str) -> str:
        if start:
            return "From the start given under Advanced; the data average over all starts."
        moment = return_moment(p, order, 1)
        return f"The model's is infinite: {moment.reason}." if isinstance(moment, Infinite) else usual

    cards = [
        chart(
            "density",
            "Density of one return",
            distribution.density_figure(returns, law),
            "On this axis a Gaussian is a parabola. The model's law is stationary, for a short return.",
        ),
        chart(
            "tails",
            "The tails",
            distribution.tail_figure(returns, law),
            f"A straight line is a power law. The model's slope tends to −{p.tail_exponent:.3g}.",
        ),
        chart(
            "skewness",
            "Skewness by horizon",
            skewness,
            about_moment(3, "The leverage builds it up over weeks; then it fades."),
        ),
        chart(
            "kurtosis",
            "Kurtosis by horizon",
            kurtosis,
            about_moment(4, "With ν near 4, a sample almost always shows less than the model's."),
        ),
        chart(
            "factor-laws",
            "The factors' inverse-gamma laws",
            distribution.factor_law_figure(p, filtered),
            "Filtered factors are estimates, so they spread less than the laws do.",
        ),
        _moments_card(p, start, elapsed, periods_per_year),
    ]
    return [html.Div(cards, className="pair")]
