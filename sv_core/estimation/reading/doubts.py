"""Ways in which a series, and a fit to it, may not suit each other."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass

import numpy as np

from ...arrays import Floats
from ...data.false_prints import find_false_prints
from ...data.intake import Observations
from ...data.plausibility import rank_correlation, serial_correlation, smoothing_doubts
from ...errors import SVError, caught_doubts
from ...model.params import Params
from ...model.powers import POWERS
from ...model.quantities import QUANTITIES
from ...phrases import percent
from ..derived import long_run_volatility
from ..estimate import Estimate
from ..facts import RELIABLE_PARETO_K, CurveMisfit
from ..record import FitRecord
from ..series_checks import largest_shift

_SHORT_RETURNS, _SHORT_YEARS = 2500, 10
_CURVE_MISFIT = 2.0
"""In pooled standard errors. Samples from the model itself stay under 1.4."""
_LEVEL_CAUTION, _LEVEL_MISFIT = 1.2, 1.8
"""Ratios between the model's volatility and the sample's."""
_LARGEST, _HEAVY_SHARE, _DECISIVE_SHARE = 5, 0.6, 0.92
"""So many returns, and their share of the highest moment that the curves rest on."""
_MANY_ZEROS = 0.1
_EFFECTS = {
    "leverage": ("leverage", {True: "more leverage", False: "less leverage"}),
    "acf": ("autocorrelation", {True: "a longer memory", False: "a shorter memory"}),
}


@dataclass(frozen=True)
class Evidence:
    """A fit that is not yet judged, with everything needed to judge it."""

    fit: FitRecord
    estimate: Estimate
    data: Observations
    """Without what the fit left out."""
    whole: Observations
    failed_refits: int = 0

    @property
    def returns(self) -> Floats:
        return self.data.values


Doubts = Iterator[tuple[str, str]]
"""Each is the grade that it earns the fit, and a sentence."""


def doubts_about(evidence: Evidence) -> Doubts:
    of_the_fit = _convergence, _held_drift, _shift, _stale_prices, _curves, _level
    for check in (*of_the_fit, _extreme_returns, _recent_break, _length, _misses):
        yield from check(evidence)
    yield from (("caution", doubt) for doubt in (*evidence.data.doubts, *_of_the_method(evidence)))


def _convergence(evidence: Evidence) -> Doubts:
    if not evidence.fit.converged:
        fault = "The optimiser did not converge."
        if sampling := evidence.fit.sampling:
            fault = (
                f"The posterior's draws are worth only {sampling.effective_draws:.0f} independent ones, which is "
                "too few."
            )
        yield "unconverged", f"{fault} Fix a parameter, or try another method or date range."
    elif evidence.fit.sampling and (shape := evidence.fit.sampling.pareto_k or 0) > RELIABLE_PARETO_K:
        yield (
            "caution",
            f"A few of the posterior's draws weigh heavily (Pareto k̂ = {shape:.2f}), so the intervals' ends are "
            "rough. Fit again with another seed, and see whether they move.",
        )


def _held_drift(evidence: Evidence) -> Doubts:
    data, held = evidence.data, evidence.fit.options.fixed.get("mu")
    if held is None:
        return
    own = float(data.values.mean()) / data.dt
    sharpe_gap = abs(held - own) / data.volatility
    if sharpe_gap > max(1, 4 / math.sqrt(len(data) * data.dt)):
        yield (
            "misfit",
            f"The drift μ is held at {held:g}, which is {percent(held)} a year, and the returns' own is "
            f"{percent(own, 2)}. Give it as a decimal, such as 0.08 for 8%, or leave it free.",
        )


def _shift(evidence: Evidence) -> Doubts:
    shift = largest_shift(evidence.returns)
    # Closing a gap can turn a gradual change into a step.
    if evidence.whole.leave_out and not largest_shift(evidence.whole.values).significant:
        return
    change = (
        f"jumps to {shift.ratio:.2g} times" if shift.ratio > 1 else f"falls to {percent(shift.ratio, 2)} of"
    )
    jump = (
        f"Volatility {change} its level near {evidence.data.place(shift.position)} "
        "and stays there. The model always returns to one level, so"
    )
    if shift.plain:
        yield "misfit", f"{jump} it cannot describe a permanent jump. Fit the two parts separately."
    elif shift.significant:
        yield (
            "caution",
            f"{jump} it takes this for one slow swing. If the jump is permanent, the model fails here.",
        )


def _stale_prices(evidence: Evidence) -> Doubts:
    correlation = serial_correlation(evidence.returns)
    # A stormy week can give a year such a correlation, but not its ranks.
    has_cause = abs(rank_correlation(evidence.returns)) > 0.3 or find_false_prints(evidence.returns)
    if has_cause and abs(correlation) > max(0.35, 6 / math.sqrt(len(evidence.returns))):
        yield (
            "misfit",
            f"Successive returns have a correlation of {correlation:.2f}, and the model has none. "
            "Check the series for averaged, stale or mistyped prices.",
        )
    else:
        yield from (("caution", doubt) for doubt in smoothing_doubts(evidence.returns))
    if (zeros := np.mean(evidence.returns == 0)) > 0.35:
        yield (
            "misfit",
            f"{zeros:.0%} of the returns are exactly zero, which the model cannot describe. "
            "Remove filled-in days, or use a lower frequency.",
        )


def misses_a_curve(fit: FitRecord) -> bool:
    return max(astuple(CurveMisfit.among(fit.details) or CurveMisfit(0, 0))) > _CURVE_MISFIT


def _curves(evidence: Evidence) -> Doubts:
    misfit, remedy = CurveMisfit.among(evidence.fit.details) or CurveMisfit(0, 0), "Free any fixed parameter"
    if evidence.fit.is_fully_weighted:
        remedy = (
            "Weights from the conditions' full covariance matrix can do this on fat-tailed returns. Fit with "
            "iterations=0, which weights each condition by its own variance"
        )
    for curve, distance in (
        ("leverage", misfit.leverage_misfit),
        ("volatility autocorrelation", misfit.acf_misfit),
    ):
        if distance > _CURVE_MISFIT:
            yield (
                "misfit",
                f"The fitted {curve} misses the sample's by {distance:.1f} standard errors on average, where "
                f"noise would explain about 1. {remedy}, and look at the chart.",
            )


def _misses(evidence: Evidence) -> Doubts:
    for miss in evidence.fit.misses:
        name, effects = _EFFECTS[miss.curve]
        yield (
            "caution",
            f"The fit misses the {name} of {POWERS[miss.power]} returns: the data show {effects[miss.is_stronger]} "
            f"than its own samples, and lie outside their band at {miss.share_outside:.0%} of lags.",
        )


def _level(evidence: Evidence) -> Doubts:
    model, sample = long_run_volatility(evidence.estimate.values), evidence.data.volatility
    gap = max(model / sample, sample / model)
    levels = (
        f"The model's long-run volatility, as a standard deviation that rare storms lift above its average, is "
        f"{percent(model)} a year, and the sample's {percent(sample)}."
    )
    if (draws := evidence.estimate.draws) is not None:
        # A sample of a few slow swings can lie far from the long-run level, and the posterior knows how far.
        lower, upper = long_run_volatility(draws).quantile([0.025, 0.975])
        if max(lower / sample, sample / upper) <= _LEVEL_CAUTION:
            gap = 1 if gap <= _LEVEL_MISFIT else _LEVEL_MISFIT
    if gap > _LEVEL_MISFIT:
        yield "misfit", f"{levels} Look for errors among the largest returns, and free any fixed parameter."
    elif gap > _LEVEL_CAUTION:
        yield "caution", f"{levels} Distant forecasts tend to the model's figure."


def _extreme_returns(evidence: Evidence) -> Doubts:
    if not evidence.fit.estimator.matches_curves:
        return
    order, ordinal = (4, "fourth") if evidence.fit.options.power == 2 else (2, "second")
    powers = ((evidence.returns - evidence.returns.mean()) / evidence.returns.std()) ** order
    largest = np.argpartition(powers, -_LARGEST)[-_LARGEST:]
    if (share := powers[largest].sum() / powers.sum()) > _HEAVY_SHARE:
        weight = (
            f"The {_LARGEST} largest returns, led by {evidence.data.place(int(powers.argmax()))}, make up {share:.0%} "
            f"of the {ordinal} moment, so they"
        )
        if share > _DECISIVE_SHARE:
            yield (
                "outliers",
                (
                    f"{weight} decide both sample curves. Check them for errors and splits, or use the likelihood "
                    "method, which they sway far less."
                ),
            )
        else:
            yield "caution", f"{weight} weigh heavily on both sample curves."


def _recent_break(evidence: Evidence) -> Doubts:
    if not evidence.fit.estimator.uses_filter:
        return
    from ...filtering.breaks import Break
    from ...filtering.inputs import Inputs

    found = None
    with caught_doubts(), suppress(SVError):  # a fit takes units that are too extreme for the filter
        found = Break.recent(Inputs.of(evidence.fit, evidence.whole))
    if found:
        yield "caution", found.sentence


def _length(evidence: Evidence) -> Doubts:
    count = len(evidence.returns)
    years = count * evidence.fit.options.dt
    # A posterior's intervals allow for a short sample, and each answer says what it rests on.
    if (count < _SHORT_RETURNS or years < _SHORT_YEARS) and not evidence.fit.estimator.has_draws:
        yield (
            "caution",
            (
                f"The sample is short: {count:,} returns over {years:.1f} years. It takes at least "
                f"{_SHORT_RETURNS:,} returns and {_SHORT_YEARS} years to see the slow factor rise and fall a few times."
            ),
        )


def _of_the_method(evidence: Evidence) -> Iterator[str]:
    options = evidence.fit.options
    if not options.iterations:
        yield (
            "These asymptotic errors suit the diagonal weights, but they are still too small: the paper's conditions "
            "have infinite variance unless ν > 8. For honest intervals use the gmm or likelihood method."
        )
    elif not options.estimator.errors_hold:
        yield (
            "These are the paper's own asymptotic errors, and they are far too small: its conditions have infinite "
            "variance unless ν > 8, and on simulated data its 95% intervals miss the truth most of the time. The J "
            "test shares the flaw. For honest intervals use the gmm or likelihood method."
        )
    if evidence.estimate.bimodal:
        yield (
            "The data allow two quite different readings, and the intervals span both. The estimate is the most "
            "probable draw, since the medians would mix the two. Look at the posterior of each parameter."
        )
    if options.estimator.uses_filter and not options.estimator.has_draws:
        yield from maximum_remarks(evidence.fit.params, options.shock, evidence.returns)
    if evidence.failed_refits:
        yield f"{evidence.failed_refits} of the {options.bootstrap} bootstrap refits failed, and are left out."


def maximum_remarks(p: Params, shock: str, returns: Floats) -> Iterator[str]:
    """On the shock that the likelihood's maximum took, and on the exact zeros that it met."""
    from ...filtering.periods import halted

    if p.shock_dof is not None:
        why = (
            "The returns have more one-day jumps than the model allows, so this"
            if shock == "auto"
            else "This"
        )
        yield (
            f"{why} fit uses a Student-t return shock with {p.shock_dof:.1f} degrees of freedom. That is an "
            "addition to the paper's model; a fit with the normal shock keeps to the published one."
        )
        if p.shock_dof < 1.01 * QUANTITIES["shock_dof"].search[0]:
            yield (
                "The shock's degrees of freedom are at their lower bound, so the fitted variance is "
                "unreliable. Look for stale prices, unadjusted splits or other errors in the data."
            )
    if (stale := halted(returns)).any():
        yield (
            f"{stale.sum():,} returns lie in runs of exact zeros. They count as periods without an observation, "
            "and the move that ends such a run counts as spread over it."
        )
    if (share := np.mean(returns[~stale] == 0)) >= _MANY_ZEROS:
        yield (
            f"{share:.1%} of the returns are exactly zero, one or two at a time. The model reads these as very "
            "low volatility. Remove days without trading, or fit a later period."
        )
