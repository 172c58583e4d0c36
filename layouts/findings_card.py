"""What the best fit says about the series: the answer, before any table."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted
from sv_core.estimation.answer import why_they_differ
from sv_core.estimation.result import FitResult

from .fit_outline import FitOutline, measures_of
from .parts import button, card, fold, message, sentences, term, with_subscripts


def waiting() -> Component:
    text = "The first table is ready below. The findings follow in a moment, from the Bayesian fit."
    return card("What the fit finds", [html.P(text, className="muted")], className="card findings waiting")


def findings(
    best: FitResult, fits: Sequence[FitResult], unfolded: bool = False, measures: str | None = None
) -> Component:
    """`fits` are those on show, with `best` among them. `measures` is what is now in use beside the closes."""
    tiles = [
        html.Div(
            [
                html.Dt(term(one.question, one.sentence)),
                html.Dd([html.Strong(one.headline), _detail(one.detail)]),
            ],
        )
        for one in best.answers
    ]
    in_full = [sentences(best.findings)]
    body: list[Any] = [
        None if best.trustworthy else message([html.Strong(best.verdict), sentences(best.warnings[:1])]),
        html.Dl(tiles, className="answers" if best.trustworthy else "answers doubtful"),
        *(in_full if unfolded else []),
        *(
            _other_measures(best, measures)
            or [html.P(with_subscripts(why_they_differ(fits)), className="caption")]
        ),
    ]
    actions = [
        _grade(best),
        None if unfolded else fold("In sentences", in_full, id="findings-in-full", className="aside"),
        button("Move sliders here", "applyFit", "best", id="apply-best", className="quiet"),
    ]
    source = measures_of(best)
    title = [
        f"What {FitOutline.of(best).in_words} finds",
        html.Small(f" with {source}; 95% intervals" if source else " with 95% intervals"),
    ]
    return card(title, body, [action for action in actions if action is not None], className="card findings")


def _other_measures(best: FitResult, in_use: str | None) -> list[Component]:
    used = measures_of(best)
    if in_use is None or in_use == used or FitOutline.of(best).acf_first_lag is not None:
        return []
    change = f"used the closes alone. Press Fit to use the {in_use} too"
    if not in_use:
        change = f"used the {used}, now switched off. Press Fit for the closes alone"
    return [message(f"This fit {change}.", "caution")]


def _detail(text: str) -> Component:
    """It may break between its phrases, but not inside an interval."""
    phrases = re.split(r" (?=\(|against|or more)|(?<=band) ", text, maxsplit=1)
    return html.Small([part for phrase in phrases for part in (html.Span(phrase), " ")])


def _grade(result: FitResult) -> Component:
    if not result.warnings:
        return html.Span("✓ No warnings", className="grade sound")
    place = "fit-card" if result.draws is None else "posterior-card"
    target: dict[str, Any] = {"data-action": "reveal", "data-value": place}
    return html.A(
        counted(len(result.warnings), "warning"), href=f"#{place}", className="grade caution", **target
    )
