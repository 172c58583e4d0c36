"""A fit's verdict in one line, with the next step that would help."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.data.wording import counted, joined
from sv_core.estimation.reading.comparison import (
    measures_of,
)
from sv_core.estimation.record import AT_LOWER, AT_UPPER, LOOSE
from sv_core.estimation.result import FitResult

from .estimates import awaits_bootstrap
from .parts import (
    button,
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
            else "Checking its curves…"
        )
        words = [f"The fit is drawn in pink, and marked on the sliders. {rest}"]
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
        words = [html.Strong("The fit converged."), " ", *state]
        words += [
            _to_findings(counted(len(fit.warnings), "reservation") if fit.warnings else "What it found")
        ]
    return html.Div(words, className=f"message {tone}")


def _to_findings(label: str) -> Component:
    return button(f"{label} ↓", "reveal", "fit-findings", className="quiet onward")


def _state(fit: FitResult) -> tuple[str, list[Any]]:
    """With its tone. A ν at its floor and a loose τ_Z are the normal state on an index, and one step helps."""
    if not fit.estimator.errors_hold:
        return "caution", [
            "Its intervals are the paper's own, and far too narrow.",
            _step("For sound ones, fit by GMM", "method=gmm"),
        ]
    notes, is_gmm = fit.table["note"], fit.estimator.matches_curves
    is_floored = notes["nu"] == AT_LOWER and fit.options.highest_moment == 4
    is_loose = is_gmm and notes["tau_z"] in (LOOSE, AT_UPPER)
    usual = ["ν is as low as it may go"] * is_floored + ["τ_Z is uncertain"] * is_loose
    if usual:
        words = html.Span(
            with_subscripts(f"As usual for {fit.estimator.noun}, {joined(usual)}."), className="clipped"
        )
        step = (
            ("To free ν, fit absolute returns", "power=1")
            if is_gmm and is_floored
            else (
                f"For {'a firmer answer' if is_loose else 'a free ν'}, try the Bayesian fit",
                "method=bayes",
            )
        )
        return "sound", [words, _step(*step)]
    if fit.warnings:
        return "caution", [
            html.Span(with_subscripts(fit.warnings[0]), className="clipped", title=fit.warnings[0])
        ]
    return "sound", ["It raised no doubt."]


def _step(label: str, change: str) -> Component:
    return button(label, "fitBy", change, id="next-step", className="quiet")
