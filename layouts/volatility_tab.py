"""The Volatility tab: what the volatility is, what it will be, and the risk that follows."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.data.wording import counted
from sv_core.estimation.result import FitResult
from sv_core.phrases import percent

from .figures import volatility
from .figures.style import FIT, MODEL
from .fit_outline import FitOutline, measures_of
from .outlook import outlook_tiles
from .parts import card, chart, fold, message, sentences, table

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics
    from sv_core.forecasting.summary import VolatilitySummary

_FEWEST_TO_RANK = 100
_BRIEF_DAYS, _WILD_NU = 5, 2.6
"""Below either, real series often brought only half the variance that was forecast for the next quarter."""


@dataclass(frozen=True, eq=False)
class Results:
    """The core's results for one series and one set of parameters."""

    fit: FitResult | None
    """None for the sliders."""
    measures: str
    """What the filter read beside the closes, in words; empty if nothing."""
    periods_per_year: float
    summary: "VolatilitySummary"
    filtered: pd.DataFrame
    forecast: pd.DataFrame
    risk: pd.DataFrame
    calibrated: pd.DataFrame
    checks: "Diagnostics"

    @property
    def period(self) -> str:
        return period_name(self.periods_per_year)

    @property
    def as_of(self) -> str:
        last = self.filtered.index[-1]
        return f"{last.day} {last:%B %Y}" if isinstance(last, pd.Timestamp) else f"return {last:,}"


def content(outlook: Results) -> list[Any]:
    colour, period = FIT if outlook.fit else MODEL, outlook.period
    fan = volatility.forecast_figure(outlook.filtered, outlook.forecast, outlook.periods_per_year, colour)
    fan_caption = (
        f"The volatility in each {period} ahead. Rare storms lift the expected level above the median."
    )
    path_caption = (
        "Each value uses the data up to its own date, and none after. Drag across the chart to zoom."
    )
    residuals = [
        chart("quantiles", "Residuals: QQ plot", volatility.quantile_figure(outlook.checks, colour)),
        chart(
            "residual-acf",
            "Residuals: clustering left over",
            volatility.residual_acf_figure(outlook.checks, colour, period),
        ),
    ]
    return [
        _answer(outlook),
        html.Div(
            [chart("forecast", "Forecast", fan, fan_caption, size="square"), _risk(outlook)], className="pair"
        ),
        chart(
            "volatility",
            "Filtered volatility",
            volatility.path_figure(outlook.filtered, colour),
            path_caption,
        ),
        card("Do the residuals look right?", [sentences(outlook.checks.reading)]),
        html.Div(residuals, className="pair"),
    ]


def _answer(outlook: Results) -> Component:
    # The volatility now is the root of a forecast variance, so it is ranked among those.
    history = (outlook.filtered["variance"] * outlook.periods_per_year) ** 0.5
    now = outlook.summary.now
    opening = "On" if isinstance(history.index, pd.DatetimeIndex) else "At"
    words = (
        f"{opening} {outlook.as_of} the volatility was {now.value:.1%} a year, or "
        f"{percent(now.value / math.sqrt(outlook.periods_per_year), 2)} a {outlook.period}."
    )
    if len(history) >= _FEWEST_TO_RANK:
        below = float((history < now.value).mean())
        side, share = ("higher", below) if below >= 0.5 else ("lower", 1 - below)
        words += f" That is {side} than on {min(math.floor(100 * share), 99)}% of the {outlook.period}s in this series."
    recent = outlook.summary.recent_break
    body = [
        html.P(words, className="headline"),
        outlook_tiles(outlook.summary),
        *([message(recent.warning, "problem")] if recent else []),
        *(message(doubt, "caution") for doubt in (long_range_doubts(outlook.fit) if outlook.fit else [])),
        _provenance(outlook),
    ]
    return html.Section(body, className="card", id="volatility-answer")


def long_range_doubts(fit: FitResult) -> list[str]:
    """Why the fit's expected volatility may be too high far ahead."""
    frequency, doubts = fit.options.periods_per_year, []
    # So brief a factor describes the ranges' own noise, whose variance the returns never show.
    if measures_of(fit) and period_name(frequency) == "day" and fit.params.tau_y * frequency < _BRIEF_DAYS:
        doubts.append(
            f"This fit's fast factor fades within {_BRIEF_DAYS} days, as is common with the highs and lows of "
            "currencies and crypto-assets. Such fits tend to forecast too high beyond a few days. Set it beside a "
            "fit to the closes only."
        )
    if fit.params.nu < _WILD_NU:
        doubts.append(
            f"With ν as low as {fit.params.nu:.1f}, the expected volatility months ahead rests on storms rarer than "
            "any in the data, and can be much too high. The bands and the chart's median depend on them far less."
        )
    return doubts


def _tile(label: str, value: float, lower: float, upper: float) -> Component:
    band = html.Small(f"90% band: {percent(lower, 2)} to {percent(upper, 2)}", className="muted")
    return html.Div([html.Dt(label), html.Dd([html.Strong(f"{value:.1%}"), band])])


def _provenance(outlook: Results) -> Component:
    """Whose numbers these are."""
    fit = outlook.fit
    inputs = f"the closes and the {outlook.measures}" if outlook.measures else "the closes only"
    if fit is None:
        return message(
            f"These figures follow the sliders, and use {inputs}. Only a fit makes them a forecast of this series.",
            "caution",
        )
    text = f"These figures follow {FitOutline.of(fit).in_words}, and use {inputs}. {fit.verdict}"
    if fit.options.method not in ("bayes", "likelihood"):
        text += " For forecasts and risk, a Bayesian or likelihood fit is better."
    reasons = [fold("The fit's reservations", [sentences(fit.warnings)])] if fit.warnings else []
    parts = [html.P(text), *reasons]
    return html.Div(parts, className="caption provenance") if fit.trustworthy else message(parts, "problem")


def _risk_table(label: str, risk: pd.DataFrame, period: str) -> Component:
    rows = [
        [counted(row["horizon"], period), percent(row["level"], 6)]
        + [f"{row[measure]:.2%}".replace("-", "−") for measure in ("value_at_risk", "expected_shortfall")]
        for row in risk.to_dict("records")
    ]
    return table(label, ["Horizon", "Level", "Value at risk", "Expected shortfall"], rows)


def _calibrated(outlook: Results) -> list[Any]:
    from sv_core.forecasting.calibration import WINDOW  # loads Numba

    factor = float(outlook.calibrated["factor"].iloc[-1])
    if factor == 1:
        return []
    title = f"Calibrated on the last {counted(min(len(outlook.filtered), WINDOW), outlook.period)}"
    note = (
        "To be breached at the right rate over that time, the model's "
        f"{percent(outlook.calibrated['level'].iloc[-1], 6)} value at risk had to be multiplied by {factor:.2f}. "
        "These figures carry that correction, as the backtest's do."
    )
    return [
        html.H3(title),
        _risk_table(title, outlook.calibrated, outlook.period),
        html.P(note, className="caption"),
    ]


def _risk(outlook: Results) -> Component:
    level = float(outlook.risk["level"].max())
    known = "carry the uncertainty of the parameters"
    if outlook.fit is None or outlook.fit.draws is None:
        known = "take the parameters as known"
    body = [_risk_table("Risk", outlook.risk, outlook.period)]
    if recent := outlook.summary.recent_break:
        lasting, one_off = "If the move was not a one-off", "If the move was a one-off"
        assumed, other = (lasting, one_off) if recent.adapted else (one_off, lasting)
        other_risk = recent.risk_if_one_off if recent.adapted else recent.risk_if_lasting
        body = [html.H3(assumed), *body, html.H3(other), _risk_table(other, other_risk, outlook.period)]
    note = (
        f"Losses in log return. If the model is right, the {percent(level, 6)} value at risk is exceeded "
        f"{percent(1 - level)} of the time, and the expected shortfall is the mean loss then. "
        f"These figures and the bands {known}."
    )
    body += [html.P(note, className="caption"), *_calibrated(outlook)]
    return card(f"Risk as of {outlook.as_of}", body, id="volatility-risk")
