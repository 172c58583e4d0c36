"""The Distribution tab: fat tails, their fading with the horizon, and the factors behind them."""

import math
from functools import partial
from typing import Any

import pandas as pd
from dash import html

from sv_core.arrays import Floats
from sv_core.data.wording import counted
from sv_core.model.densities import ReturnLaw
from sv_core.model.moments import Infinite, factor_moment, return_moment
from sv_core.model.shock import return_tail_exponent

from .figures import distribution
from .figures.distribution import Drawn
from .parts import card, chart, table
from .units import period_name, signed

_HORIZONS = (1, 20, 250)


def _moment(value: float) -> str:
    return signed(value) if math.isfinite(value) else "∞"


def _moments_card(drawn: Drawn, periods_per_year: float) -> Any:
    p, start, elapsed = drawn.model.params, drawn.model.start, drawn.model.elapsed
    period = period_name(periods_per_year)
    moments = {
        k: [
            return_moment(p, k, h / periods_per_year, start, periods_per_year=periods_per_year)
            for h in _HORIZONS
        ]
        for k in range(2, 7)
    }
    reasons = {value.reason for row in moments.values() for value in row if isinstance(value, Infinite)}
    returns = [[["E[X", html.Sup(str(order)), "]"], *map(_moment, row)] for order, row in moments.items()]
    factors = [
        [f"m = {m}", *(_moment(factor_moment(p, m, n, start, elapsed)) for n in range(4))] for m in range(4)
    ]
    joint = ["E[Y", html.Sup("m"), "Z", html.Sup("n"), "]"]
    return card(
        f"{drawn.name}: exact moments",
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


def _about_moment(models: list[Drawn], order: int, periods_per_year: float, usual: str) -> str:
    notes = []
    for drawn in models:
        moment = return_moment(
            drawn.model.params, order, 1, drawn.model.start, periods_per_year=periods_per_year
        )
        if drawn.typical:
            infinite = " Its exact value is infinite." if isinstance(moment, Infinite) else ""
            notes.append(f"The fit's line is what a sample of this length typically shows.{infinite}")
        elif isinstance(moment, Infinite):
            notes.append(f"{drawn.name} has no line, since this moment is infinite: {moment.reason}.")
        elif drawn.model.start:
            notes.append(
                f"{drawn.name} is from the start given under Advanced; the data average over all starts."
            )
    return " ".join(notes) or usual


def content(
    returns: Floats, periods_per_year: float, models: list[Drawn], filtered: list[pd.DataFrame], series: str
) -> list[Any]:
    """`models` ends with the sliders', and `filtered` has the factors that each sees in the returns."""
    named = partial(chart, about=series)
    laws = [(drawn, ReturnLaw.of(drawn.model.params, 1 / periods_per_year)) for drawn in models]
    skewness, kurtosis = distribution.shape_figures(returns, periods_per_year, models)
    slopes = " and ".join(f"−{return_tail_exponent(d.model.params):.3g} for {d.name}" for d in models)
    banded = " The pink band holds 90% of samples of this length from the fit." if models[0].typical else ""
    cards = [
        named(
            "density",
            "Density of one return",
            distribution.density_figure(returns, laws),
            f"On this axis a Gaussian is a parabola. Lines are exact stationary laws.{banded}",
        ),
        named(
            "tails",
            "The tails",
            distribution.tail_figure(returns, laws),
            f"A straight line is a power law. The slope tends to {slopes}.",
        ),
        named(
            "skewness",
            "Skewness by horizon",
            skewness,
            _about_moment(
                models, 3, periods_per_year, "The leverage builds it up over weeks; then it fades."
            ),
        ),
        named(
            "kurtosis",
            "Kurtosis by horizon",
            kurtosis,
            _about_moment(
                models, 4, periods_per_year, "With ν near 4, a sample usually shows less than its model."
            ),
        ),
    ]
    for drawn, factors in zip(models, filtered, strict=True):
        cards += [
            named(
                "factor-laws" if drawn is models[-1] else "fitted-factor-laws",
                f"{drawn.name}: the factors' laws",
                distribution.factor_law_figure(drawn.model.params, factors),
                "Each law is an inverse gamma. Filtered factors are estimates, so they vary less than the laws do.",
            ),
            _moments_card(drawn, periods_per_year),
        ]
    return [html.Div(cards, className="pair")]
