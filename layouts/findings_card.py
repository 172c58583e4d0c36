"""What the best fit says about the series: the outlook, the findings, and how far to trust them."""

import re
from typing import TYPE_CHECKING, Any

from dash import html
from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.data.wording import counted
from sv_core.estimation.reading.comparison import fit_marks, measures_of
from sv_core.estimation.reading.findings import Finding
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import DATA, PARTLY, PRIOR
from sv_core.export.forecasts import headline_volatilities
from sv_core.phrases import between, percent

from .parts import button, card, fold, message, sentences, term, titled, with_subscripts

if TYPE_CHECKING:
    from sv_core.forecasting.conclusion import Conclusion
    from sv_core.forecasting.summary import VolatilitySummary

_SUPPORT = {
    DATA: ("from the data", "The data settle this. What was assumed before seeing them hardly matters."),
    PARTLY: (
        "partly settled",
        "The data narrow this down, but what was assumed before seeing them still matters.",
    ),
}
_NOW = "The volatility after the last return, at a yearly rate."
_AHEAD = (
    "The volatility that the returns will show over that span, at a yearly rate. It is as likely to be higher as "
    "lower, and falls within the band nine times in ten. Over a few returns it tends to lie below the "
    "volatility now, since most short spans hold no large move."
)
_A_YEAR = html.Small(" a year", className="unit")
_RISK = "The next {0}'s loss, in log return, that is exceeded with a chance of {1}."


def findings(
    best: FitResult, conclusion: "Conclusion | None", measures: str | None = None, unfolded: bool = False
) -> Component:
    """Without a `conclusion` it holds what the fit knows by itself. `measures` is what is in use beside the closes."""
    best = conclusion.fit if conclusion else best
    summary = conclusion.summary if conclusion else None
    has_outlook = summary is not None or not (conclusion or unfolded)
    answers = [one for one in best.answers if not (has_outlook and one.topic == "volatility_now")]
    body: list[Any] = [
        None if best.trustworthy else message([html.Strong(best.verdict), sentences(best.warnings[:1])]),
        _other_measures(best, measures),
        _outlook(summary) if summary else _outlook_to_come() if has_outlook else None,
        message(f"There is no outlook. {conclusion.problem}", "caution")
        if conclusion and not summary
        else None,
        message(summary.recent_break.warning, "caution") if summary and summary.recent_break else None,
        html.Dl([_tile(one) for one in answers if one.support != PRIOR], className="answers"),
        _open_questions([one for one in answers if one.support == PRIOR]),
        _reservations(best.warnings[not best.trustworthy :], unfolded),
        sentences(best.findings) if unfolded else None,
    ]
    actions = [_grade(best)] if conclusion else []
    if not unfolded:
        actions += [
            fold("In sentences", [sentences(best.findings)], id="findings-in-full", className="aside"),
            button("Move sliders here", "applyFit", "best", id="apply-best", className="quiet"),
        ]
    about = ", ".join([f"{best.estimator.title} fit", *fit_marks(best)])
    return card(
        titled(best.data.name or "The series", with_subscripts(about)),
        [part for part in body if part is not None],
        actions,
        className="card findings" + " doubtful" * (not best.trustworthy),
    )


def _outlook_to_come() -> Component:
    return html.Div("Working out the outlook and the risk…", className="bands awaited muted")


def _outlook(summary: "VolatilitySummary") -> Component:
    volatilities = headline_volatilities(summary)
    top = max(upper for *_, upper in volatilities)
    tiles, day = [], f" {summary.as_of:%Y-%m-%d}" if summary.as_of else ""
    for place, (label, value, lower, upper) in enumerate(volatilities):
        name: Any = term(label, _AHEAD) if place else [term("Volatility now", _NOW), day]
        band = html.Small(f"90% band {between(lower, upper, percent)}")
        gauge = _gauge(value / top, lower / top, upper / top)
        tiles.append(html.Div([html.Dt(name), html.Dd([html.B(f"{value:.1%}"), _A_YEAR, gauge, band])]))
    risk = summary.risk.sort_values(["horizon", "level"], ascending=[True, False]).iloc[0]
    period, chance = period_name(summary.periods_per_year), 1 - risk["level"]
    name = term(f"{percent(risk['level'])} value at risk", _RISK.format(period, percent(chance)))
    odds = html.Small(f"1 chance in {1 / chance:.0f} of a worse loss in the next {period}")
    loss = html.B(f"{risk['value_at_risk']:.2%}".replace("-", "−"))
    return html.Dl(
        [*tiles, html.Div([html.Dt(name), html.Dd([loss, odds])], className="risk")], className="bands"
    )


def _gauge(value: float, lower: float, upper: float) -> Component:
    """All share one scale from zero, so the bands can be seen to widen."""
    band = html.Span(style={"left": f"{lower:.1%}", "width": f"{upper - lower:.1%}"})
    return html.Div([band, html.I(style={"left": f"{value:.1%}"})], className="gauge")


def _tile(answer: Finding) -> Component:
    """The detail may break between its phrases, but not inside an interval."""
    phrases = re.split(r" (?=\(|against|or more)|(?<=band) ", answer.detail, maxsplit=1)
    detail = html.Small([part for phrase in phrases for part in (html.Span(with_subscripts(phrase)), " ")])
    support = html.Small(term(*_SUPPORT[answer.support]), className=f"support {answer.support}")
    return html.Div(
        [
            html.Dt(term(answer.question, answer.sentence)),
            html.Dd([html.Strong(answer.headline), detail, support]),
        ]
    )


def _open_questions(answers: list[Finding]) -> Component | None:
    """They follow what the series can answer, in small type, and say their shared headline once."""
    groups = []
    for headline in dict.fromkeys(answer.headline for answer in answers):
        questions = [
            html.Span([term(one.question, one.sentence), f" ({one.detail})"])
            for one in answers
            if one.headline == headline
        ]
        groups.append(html.P([html.Span(f"{headline}:", className="support prior"), *questions]))
    return html.Div(groups, className="open-questions") if groups else None


def _reservations(warnings: list[str], unfolded: bool) -> Component | None:
    if not warnings:
        return None
    shown = len(warnings) if unfolded else 2
    more = [fold(f"{len(warnings) - shown} more", [sentences(warnings[shown:])])] if warnings[shown:] else []
    return html.Div([sentences(warnings[:shown]), *more], className="reservations")


def _other_measures(best: FitResult, in_use: str | None) -> Component | None:
    used = measures_of(best)
    if in_use is None or in_use == used or not best.estimator.uses_filter:
        return None
    change = f"used the closes alone. Press Fit to use the {in_use} too"
    if not in_use:
        change = f"used the {used}, now switched off. Press Fit for the closes alone"
    return message(f"This fit {change}.", "caution")


def _grade(result: FitResult) -> Component:
    if not result.warnings:
        return html.Span("✓ No warnings", className="grade sound")
    return html.Span(counted(len(result.warnings), "reservation"), className="grade caution")
