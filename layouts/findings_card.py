"""What a fit says about its series, and how far to trust it."""

import re

from dash import html
from dash.development.base_component import Component

from sv_core.estimation.reading.comparison import qualifiers
from sv_core.estimation.reading.findings import Finding
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import DATA, PARTLY, PRIOR

from .parts import button, card, fold, message, sentences, term, titled, with_subscripts

_SUPPORT = {
    DATA: ("from the data", "The data settle this. What was assumed before seeing them hardly matters."),
    PARTLY: (
        "partly settled",
        "The data narrow this down, but what was assumed before seeing them still matters.",
    ),
}


def findings(fit: FitResult) -> Component:
    answers = fit.answers
    body = [
        None if fit.trustworthy else message(html.Strong(fit.verdict)),
        html.Dl([_tile(one) for one in answers if one.support != PRIOR], className="answers"),
        _open_questions([one for one in answers if one.support == PRIOR]),
        html.Div([html.H3("Reservations"), sentences(fit.warnings)], className="reservations")
        if fit.warnings
        else None,
        fold(
            "The findings in sentences", [sentences(fit.findings)], id="findings-in-full", className="notes"
        ),
    ]
    about = ", ".join([fit.data.name or "The series", f"{fit.estimator.title} fit", *qualifiers(fit)])
    return card(
        titled("Findings", with_subscripts(about)),
        [part for part in body if part is not None],
        [button("Move sliders here", "applyFit", id="apply-best", className="quiet")],
        className="card findings" + " doubtful" * (not fit.trustworthy),
    )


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
