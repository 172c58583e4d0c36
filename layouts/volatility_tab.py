"""The Volatility tab: what the volatility is, what it will be, and the risk that follows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.data.wording import joined
from sv_core.estimation.result import FitResult
from sv_core.exploration.stability_words import dates_in_words
from sv_core.model.quantities import QUANTITIES
from sv_core.phrases import percent

from .figures import volatility
from .figures.style import FIT, MODEL, Trace
from .outlook import outlook_tiles, risk_table
from .parts import card, chart, fold, live, message, sentences, with_subscripts

if TYPE_CHECKING:
    from sv_core.forecasting.diagnostics import Diagnostics
    from sv_core.forecasting.scenario import Scenario
    from sv_core.forecasting.summary import VolatilitySummary

_FEWEST_TO_RANK = 100


@dataclass(frozen=True, eq=False)
class Forecasts:
    """What a drag redraws: the scenario on show, and those that it is compared with."""

    series: str
    last: Any
    """The last return's date or number."""
    on_fit: bool
    """Or else on the sliders."""
    shown: "Scenario"
    fitted: "Scenario | None"
    """The Bayesian fit's, where the sliders' is on show."""
    what_if: float | None
    before: "Scenario | None"
    """Without the what-if."""

    @property
    def colour(self) -> str:
        return FIT if self.on_fit else MODEL

    @property
    def period(self) -> str:
        return period_name(self.shown.summary.periods_per_year)

    @property
    def as_of(self) -> str:
        last = self.last
        return f"{last.day} {last:%B %Y}" if isinstance(last, pd.Timestamp) else f"return {last:,}"

    @property
    def whose(self) -> str:
        """The room says once that its forecasts are the Bayesian fit's."""
        return f"{self.series}. " if self.on_fit else f"{self.series}, by the sliders. "

    @property
    def actual(self) -> "Scenario":
        return self.before or self.shown

    @property
    def beside(self) -> dict[str, "VolatilitySummary"]:
        others = {"before": self.before, "fit": self.fitted}
        return {label: other.summary for label, other in others.items() if other}


def moving_parts(view: Forecasts) -> dict[str, Component]:
    """The words and numbers that follow the sliders."""
    summary, others = view.shown.summary, view.beside
    spans = summary.ahead[summary.ahead["periods"] > 1]
    expected = ", ".join(f"{value:.1%} over the {span}" for span, value in spans["expected"].items())
    risks = {label: other.risk for label, other in others.items()}
    parts: dict[str, Any] = {
        "headline": _headline(view),
        "tiles": outlook_tiles(summary, others),
        "risk": risk_table(summary.risk, summary.periods_per_year, beside=risks),
        "expected": expected and f"The expected volatility is {expected}.",
    }
    return {
        name: live(name, part, html.Span if isinstance(part, str) else html.Div)
        for name, part in parts.items()
    }


def moving_traces(view: Forecasts, dates: pd.Index) -> dict[str, list[Trace]]:
    """By chart. `dates` are those of the periods ahead, from a what-if's own on."""
    ahead, news = dates[bool(view.before) :][: len(view.shown.fan)], view.actual.news
    fan = volatility.fan_traces(view.shown.fan, ahead, view.colour)
    impact = volatility.news_traces(news, view.actual.summary.now.value, view.colour)
    if view.before:
        fan.insert(-2, volatility.median_before(view.before.fan, dates[:-1]))
        impact.append(volatility.what_if_trace(view.what_if or 0, view.shown.summary.now.value, view.colour))
    if view.fitted:
        fan.insert(-2, volatility.fits_trace(ahead, view.fitted.fan["q50"]))
        if not view.before:
            impact.insert(0, volatility.fits_trace(100 * news.index, view.fitted.news))
    return {"forecast": fan, "news": impact}


def ahead(
    view: Forecasts,
    dates: pd.Index,
    filtered: pd.DataFrame,
    calibrated: pd.DataFrame,
    fit: FitResult | None,
    measures: str,
    doubts: Sequence[str],
) -> list[Any]:
    """`fit` is the one that the parameters are or were moved from, `measures` what the filter read, and
    `doubts` those about the returns themselves.
    """
    parts, traces, period = moving_parts(view), moving_traces(view, dates), view.period
    answer = [
        html.P([parts["headline"], _rank(view, filtered)], className="headline"),
        parts["tiles"],
        html.P(with_subscripts(_method(view, fit, measures)), className="caption"),
        *_cautions(view, fit),
        *(message(doubt, "caution") for doubt in doubts if fit is None or doubt in fit.warnings),
    ]
    fan = volatility.forecast_chart(filtered, traces["forecast"], len(view.shown.fan))
    each = f"{view.whose}Each single {period} ahead, where the headline's figures cover whole spans. "
    impact = f"{view.whose}The news impact curve. With leverage, it is higher on the side of the falls."
    news = volatility.news_chart(traces["news"], period)
    charts = [
        chart("forecast", "Forecast", fan, [each, parts["expected"]]),
        chart("news", f"What the next {period}'s return will do", news, impact),
    ]
    top = [
        html.Section(answer, className="card", id="volatility-answer"),
        _risk(view, parts, calibrated, fit),
    ]
    return [html.Div([*top, *charts], className="pair")]


def past(view: Forecasts, path: pd.DataFrame, hindsight: bool, checks: "Diagnostics | None") -> list[Any]:
    title, how = (
        ("Volatility in hindsight", "Each value uses the whole series, so nobody could have known it then.")
        if hindsight
        else ("Volatility as known then", "Each value uses the data up to its own date, and none after.")
    )
    caption = (
        f"{view.whose}{how} The line is the level of Y + Z. The headline's figure differs a little from its end: that "
        f"is the standard deviation of the next {view.period}'s return. Drag across the chart to zoom."
    )
    history = chart("volatility", title, volatility.path_figure(path, view.colour), caption)
    if checks is None:
        return [history]
    plots = [
        chart("quantiles", "Residuals: QQ plot", volatility.quantile_figure(checks, view.colour), view.whose),
        chart(
            "residual-acf",
            "Residuals: clustering left over",
            volatility.residual_acf_figure(checks, view.colour, view.period),
            view.whose,
        ),
    ]
    body = [
        sentences(checks.reading),
        html.P(view.whose, className="caption"),
        fold("The residuals' charts", [html.Div(plots, className="pair")], className="aside"),
    ]
    return [history, card("Do the residuals look right?", body)]


def _headline(view: Forecasts) -> str:
    summary = view.actual.summary
    now, after = summary.now.value, view.shown.summary.now.value
    if view.what_if is not None:
        return (
            f"If the next {view.period}'s log return is {percent(view.what_if, 4)}, "
            f"the volatility goes from {now:.1%} to {after:.1%} a year."
        )
    when = f"{'On' if isinstance(view.last, pd.Timestamp) else 'At'} {view.as_of}"
    each = percent(now / math.sqrt(summary.periods_per_year), 2)
    return f"{when} the volatility was {now:.1%} a year, or {each} a {view.period}."


def _rank(view: Forecasts, filtered: pd.DataFrame) -> str:
    if view.before or len(filtered) < _FEWEST_TO_RANK:
        return ""
    # The volatility now is the root of a forecast variance, so it is ranked among those.
    summary = view.shown.summary
    below = float((filtered["variance"] * summary.periods_per_year < summary.now.value**2).mean())
    side, share = ("higher", below) if below >= 0.5 else ("lower", 1 - below)
    return f" That is {side} than on {min(math.floor(100 * share), 99)}% of the {view.period}s."


def _method(view: Forecasts, fit: FitResult | None, measures: str) -> str:
    words = f"{view.series}. These figures follow the {'Bayesian fit' if view.on_fit else 'sliders'}"
    words += f", and use the closes {f'and the {measures}' if measures else 'only'}"
    if fit and (held := fit.options.fixed):
        words += ". The fit held " + joined(
            [f"{QUANTITIES[name].symbol} at {held[name]:.3g}" for name in held]
        )
    if fit and fit.options.leave_out:
        words += (
            f". The parameters were fitted without {dates_in_words(fit.options.leave_out)}, but today's volatility "
            "allows for all that happened, except false prints"
        )
    return (
        f"{words}. Ahead, each is the median of what the returns will show over that span. It can lie below "
        "today's figure, since most short spans hold no large move."
    )


def _cautions(view: Forecasts, fit: FitResult | None) -> list[Component]:
    found = []
    if recent := view.shown.summary.recent_break:
        found.append(message("In this what-if: " * bool(view.before) + recent.warning, "problem"))
    if fit is None:
        found.append(
            message("These are the sliders' values, so this is no forecast of the series.", "caution")
        )
    elif not fit.trustworthy:
        found.append(message([fit.verdict, fold("Why", [sentences(fit.warnings)], className="aside")]))
    elif not view.on_fit:
        found.append(message("These are the sliders' values. For a forecast, switch them off.", "caution"))
    return found


def _risk(
    view: Forecasts, parts: dict[str, Component], calibrated: pd.DataFrame, fit: FitResult | None
) -> Component:
    summary = view.shown.summary
    body = [parts["risk"]]
    if recent := summary.recent_break:
        lasting, one_off = "If the move was not a one-off", "If the move was a one-off"
        assumed, other = (lasting, one_off) if recent.adapted else (one_off, lasting)
        other_risk = recent.risk_if_one_off if recent.adapted else recent.risk_if_lasting
        body = [
            html.H3(assumed),
            *body,
            html.H3(other),
            risk_table(other_risk, summary.periods_per_year, other),
        ]
    level, uncertain = float(summary.risk["level"].max()), fit is not None and fit.draws is not None
    note = (
        f"Losses of a long position, in log return; a large one has its share of the position in brackets. "
        f"The {percent(level, 6)} value at risk should be exceeded {percent(1 - level)} of "
        "the time, and the expected shortfall is the mean loss then. These figures and the bands "
        f"{'carry the uncertainty of the parameters' if uncertain else 'take the parameters as known'}. "
        "They know nothing of scheduled news: on stocks' earnings days, the 99% figure was exceeded one time in five."
    )
    body += [html.P(view.whose + note, className="caption"), *_calibrated(view, calibrated)]
    title = (
        f"Risk after a return of {percent(view.what_if or 0, 4)}"
        if view.before
        else f"Risk as of {view.as_of}"
    )
    return card(title, body, id="volatility-risk")


def _calibrated(view: Forecasts, calibrated: pd.DataFrame) -> list[Component]:
    level, factor = calibrated[["level", "factor"]].iloc[-1]
    if factor == 1:
        return []
    note = (
        f"To be exceeded at the right rate in the recent past, the {percent(level, 6)} value at risk had to be "
        f"multiplied by {factor:.2f}. Prefer these figures for a stock index at 99%, or where the backtest finds "
        "too many losses beyond the model's own. Otherwise the correction mostly adds noise."
    )
    table = risk_table(calibrated, view.shown.summary.periods_per_year, "Calibrated risk")
    title = "A second opinion, calibrated on past losses"
    return [fold(title, [table, html.P(note, className="caption")], className="aside")]
