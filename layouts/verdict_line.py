"""A fit's verdict in one line, with the next step that would help."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted, joined
from sv_core.estimation.reading.comparison import (
    measures_of,
)
from sv_core.estimation.reading.doubts import misses_a_curve
from sv_core.estimation.record import AT_LOWER, AT_UPPER, LOOSE
from sv_core.estimation.result import FitResult
from sv_core.estimation.support import PARTLY, PRIOR

from .estimates import awaits_bootstrap
from .parts import (
    button,
    term,
    with_subscripts,
)


def verdict_line(fit: FitResult, pending: bool, stale: str, measures: str | None) -> Component:
    """`stale` names the series in use, if the fit is of other returns. `measures` is in use beside the closes."""
    words: list[Any]
    if stale:
        tone = "caution stale"
        remedy = (
            "Go back to those dates, or press Fit for these"
            if stale == fit.data.name
            else "Upload its file, or choose it under Data"
        )
        words = [f"This fit is of {fit.data.origin}, so it is left off the charts. {remedy}."]
    elif pending:
        tone = ""
        rest = (
            "Its intervals and correlations follow from the bootstrap."
            if awaits_bootstrap(fit, pending)
            else "Testing one factor against two…"
            if fit.uncertainty == "bootstrap"
            else "Checking its curves…"
        )
        words = [f"The fit is drawn in pink, and marked on the sliders. {rest}"]
    elif fit.is_fully_weighted and misses_a_curve(fit):
        remedy_step = _step("To mend it, fit with 0 iterations", "iterations=0")
        missed = html.Strong("The paper's full weights miss the data's curve: do not rely on these numbers.")
        tone, words = "problem", [missed, remedy_step, _to_findings("See why")]
    elif not fit.trustworthy:
        tone, words = "problem", [html.Strong(fit.verdict), _to_findings("See why")]
    elif measures is not None and fit.estimator.uses_filter and measures != (used := measures_of(fit)):
        change = (
            f"the closes alone. Press Fit to use the {measures} too"
            if measures
            else f"the {used}, now switched off. Press Fit for the closes alone"
        )
        tone, words = "caution", [f"This fit used {change}."]
    else:
        tone, state = _state(fit)
        words = [_headline(fit), " ", *state]
        words += [
            _to_findings(counted(len(fit.warnings), "reservation") if fit.warnings else "What it found")
        ]
    return html.Div(words, className=f"message {tone}")


def _headline(fit: FitResult) -> Component:
    """The answer to the paper's claim, where a test has given one."""
    answer = fit.answers[0]
    if fit.second_factor_p is None or answer.support == PRIOR:
        return html.Strong("The fit converged.")
    evidence = term(f"({answer.detail.removesuffix(' against one')})", answer.sentence)
    return html.Span(
        [html.Strong(f"{answer.question} {answer.headline}"), " ", evidence, "."], id="second-factor"
    )


def _to_findings(label: str) -> Component:
    return button(f"{label} ↓", "reveal", "fit-findings", className="quiet onward")


def _state(fit: FitResult) -> tuple[str, list[Any]]:
    """With its tone. A ν at its floor and a loose τ_Z are the normal state on an index, and one step helps."""
    if not fit.estimator.errors_hold:
        return "caution", [
            "Its intervals are too narrow, as the paper's are.",
            _step("For sound ones, fit by GMM", "method=gmm"),
        ]
    notes, is_gmm = fit.table["note"], fit.estimator.matches_curves
    is_floored = notes["nu"] == AT_LOWER and fit.options.highest_moment == 4
    is_loose = is_gmm and notes["tau_z"] in (LOOSE, AT_UPPER)
    usual = ["ν is at its floor"] * is_floored + ["τ_Z is loose"] * is_loose
    if usual:
        words = html.Span(with_subscripts(f"As usual, {joined(usual)}."), className="clipped")
        if is_gmm and fit.options.power == 2 and fit.second_factor_p and fit.answers[0].support == PARTLY:
            return "sound", [_step("To settle it, fit absolute returns", "power=1"), words]
        if is_gmm and is_floored:
            return "sound", [words, _step("To free ν, fit absolute returns", "power=1")]
        goal = "a firmer answer" if is_loose else "a free ν"
        return "sound", [words, _step(f"For {goal}, try the Bayesian fit", "method=bayes")]
    if fit.warnings:
        return "caution", [
            html.Span(with_subscripts(fit.warnings[0]), className="clipped", title=fit.warnings[0])
        ]
    return "sound", ["It raised no doubt."]


def _step(label: str, change: str) -> Component:
    return button(label, "fitBy", change, id="next-step", className="quiet")
