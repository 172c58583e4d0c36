"""A whole fit as text, and as HTML for a notebook."""

from html import escape

import pandas as pd

from ...model.quantities import QUANTITIES, with_shown_units
from ..facts import Bootstrap, JTest, Likelihood, MatchedLags
from ..record import FitRecord
from .comparison import unsettled
from .findings import findings_of
from .verdict import HEADLINES

MEASURES = {"range": "high–low ranges", "realized": "realized variances"}


def errors_in_words(fit: FitRecord) -> str:
    if sampling := fit.sampling:
        pareto = (
            "" if sampling.pareto_k is None else f"Pareto k̂ = {sampling.pareto_k:.2f}, ".replace("-", "−")
        )
        return (
            "Posterior medians and central 95% intervals under weak priors, from draws worth "
            f"{sampling.effective_draws:,.0f} independent ones ({pareto}seed {fit.options.seed})."
        )
    if bootstrap := Bootstrap.among(fit.details):
        summary = (
            "They come from the refits' ranks and inner quantiles, so that no few refits decide them."
            if bootstrap.rank_summary
            else "They come from the refits' mean squares, which a few can decide. Fit again for steadier ones."
        )
        return (
            f"Parametric bootstrap errors ({bootstrap.refits:.0f} refits, seed {fit.options.seed}), "
            f"which are somewhat too small if the slow factor lasts for years. {summary}"
        )
    if not fit.options.iterations:
        return "Asymptotic (sandwich) errors for the paper's conditions, which are too small."
    if not fit.estimator.errors_hold:
        return "The paper's own asymptotic errors, which are far too small."
    return "Asymptotic (sandwich) errors, which tend to be too small."


def lags_in_words(lags: MatchedLags) -> str:
    return (
        f"leverage at lags {lags.leverage_first_lag:.0f}–{lags.leverage_last_lag:.0f}; "
        f"autocorrelation at lags {lags.acf_first_lag:.0f}–{lags.acf_last_lag:.0f}"
    )


def method_in_words(fit: FitRecord) -> str:
    options, likelihood = fit.options, Likelihood.among(fit.details)
    facts = [f"Method {options.method} on {fit.data.count:,} returns"]
    if likelihood and fit.measured:
        facts[0] += f" and {likelihood.measured_periods:,.0f} {MEASURES[fit.measured]}"
    if options.leave_out:
        facts[0] += ", leaving out " + " and ".join(f"{first} to {last}" for first, last in options.leave_out)
    if lags := fit.matched:
        kind = options.formula if options.power == 2 else "absolute-return"
        facts.append(f"{kind} {lags_in_words(lags)}" + ", fading in around the first" * options.smooth_lags)
    if test := JTest.among(fit.details):
        law = "(no χ² law with smooth weights)"
        if test.j_p_value is not None:
            law = f"on {test.j_degrees_of_freedom:.0f} degrees of freedom (p = {test.j_p_value:.2g})"
        facts.append(f"J = {test.j_statistic:.1f} {law}")
    if likelihood:
        facts.append(f"log likelihood {likelihood.log_likelihood:,.1f}")
    return "; ".join(facts) + "."


def _shown_table(fit: FitRecord) -> pd.DataFrame:
    notes = [unsettled(fit, str(name)) or note for name, note in fit.table["note"].items()]
    return with_shown_units(fit.table.assign(note=notes))


def as_text(fit: FitRecord) -> str:
    symbols = {name: QUANTITIES[name].symbol for name in fit.table.index}
    table = _shown_table(fit).rename(index=symbols).to_string(float_format="{:.4g}".format)
    correlation = fit.correlation.rename(index=symbols, columns=symbols).to_string(
        float_format="{:.2f}".format
    )
    notes = "\n".join([HEADLINES[fit.grade], *(f"- {warning}" for warning in fit.warnings)])
    return f"{method_in_words(fit)}\n{errors_in_words(fit)}\n\n{table}\n\n{correlation}\n\n{notes}"


def as_html(fit: FitRecord) -> str:
    """The verdict and the findings first, then the table. All text is escaped."""

    def points(sentences: list[str]) -> str:
        return f"<ul>{''.join(f'<li>{escape(each)}</li>' for each in sentences)}</ul>" if sentences else ""

    labels = {
        name: f"{QUANTITIES[name].symbol}, {QUANTITIES[name].title.lower()}" for name in fit.table.index
    }
    table = _shown_table(fit).rename(index=labels).to_html(float_format="{:.3g}".format, border=0)
    title, findings = escape(fit.data.with_dates(fit.data.name or "A fit")), findings_of(fit)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{title}.</strong> {escape(HEADLINES[fit.grade])}</p>'
        f"{points(fit.warnings)}<p><strong>What the fit says</strong></p>"
        f"{points([finding.sentence for finding in findings])}{table}"
        f"<p><small>{escape(method_in_words(fit))} {escape(errors_in_words(fit))}</small></p></div>"
    )
