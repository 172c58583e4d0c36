"""Ways in which a series, and a fit to it, may not suit each other."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...data.intake import Observations
from ...data.plausibility import serial_correlation
from ...model.moments import return_moment
from ..derived import long_run_volatility
from ..estimate import Estimate, SearchSpace
from ..options import FitOptions
from ..series_checks import largest_shift, shows_clustering

_SHORT_RETURNS, _SHORT_YEARS = 2500, 10
_CURVE_MISFIT = 2.0
"""In pooled standard errors. Samples from the model itself stay under 1.4."""
_LEVEL_CAUTION, _LEVEL_MISFIT = 1.2, 1.8
"""Ratios between the model's volatility and the sample's."""
_LARGEST, _HEAVY_SHARE, _DECISIVE_SHARE = 5, 0.6, 0.92
"""So many returns, and their share of the highest moment that the curves rest on."""


@dataclass(frozen=True)
class Evidence:
    """A point estimate, with everything needed to judge it."""

    data: Observations
    options: FitOptions
    space: SearchSpace
    estimate: Estimate

    @property
    def returns(self) -> Floats:
        return self.data.values


Doubts = Iterator[tuple[str, str]]
"""Each is the grade that it earns the fit, and a sentence."""


def doubts_about(evidence: Evidence) -> Doubts:
    for check in (_convergence, _shift, _stale_prices, _curves, _level, _extreme_returns, _length):
        yield from check(evidence)
    yield from (("caution", doubt) for doubt in evidence.data.doubts)


def _convergence(evidence: Evidence) -> Doubts:
    if not evidence.estimate.converged:
        fault = "The optimiser did not converge."
        if effective := evidence.estimate.details.get("effective_draws"):
            fault = (
                f"The posterior's draws are worth only {effective:.0f} independent ones, which is too few."
            )
        yield "unconverged", f"{fault} Fix a parameter, or try another method or date range."


def _shift(evidence: Evidence) -> Doubts:
    shift = largest_shift(evidence.returns)
    sides = np.split(evidence.returns, [shift.position])
    # The posterior's slow factor can absorb a step with no parameter at a bound, so it needs the keener test.
    keen = evidence.estimate.draws is not None and (
        shift.suspect
        or (
            shows_clustering(evidence.returns) and shift.t_ratio > 3 and not any(map(shows_clustering, sides))
        )
    )
    if shift.marked or keen:
        jump = (
            f"Volatility jumps to {shift.ratio:.2g} times its level near {evidence.data.place(shift.position)} "
            "and stays there. The model always returns to one level, so"
        )
        if shift.plain:
            yield "misfit", f"{jump} it cannot describe a permanent jump. Fit the two parts separately."
        else:
            yield (
                "caution",
                f"{jump} it takes this for one slow swing. If the jump is permanent, the model fails here.",
            )


def _stale_prices(evidence: Evidence) -> Doubts:
    if abs(correlation := serial_correlation(evidence.returns)) > 0.35:
        yield (
            "misfit",
            (
                f"Successive returns have a correlation of {correlation:.2f}, and the model has none. "
                "Check the series for averaged, stale or mistyped prices."
            ),
        )
    if (zeros := np.mean(evidence.returns == 0)) > 0.35:
        yield (
            "misfit",
            (
                f"{zeros:.0%} of the returns are exactly zero, which the model cannot describe. "
                "Remove filled-in days, or use a lower frequency."
            ),
        )


def _curves(evidence: Evidence) -> Doubts:
    for key, curve in (("leverage_misfit", "leverage"), ("acf_misfit", "volatility autocorrelation")):
        if (distance := evidence.estimate.details.get(key, 0)) > _CURVE_MISFIT:
            yield (
                "misfit",
                (
                    f"The fitted {curve} misses the sample's by {distance:.1f} standard errors on average, where "
                    "noise would explain about 1. Free any fixed parameter, and look at the chart."
                ),
            )


def _level(evidence: Evidence) -> Doubts:
    model = math.sqrt(return_moment(evidence.estimate.params, 2, 1))
    sample = evidence.returns.std() / math.sqrt(evidence.options.dt)
    gap = max(model / sample, sample / model)
    levels = (
        f"The model's long-run volatility is {100 * model:.3g}% a year, and the sample's {100 * sample:.3g}%."
    )
    if (draws := evidence.estimate.draws) is not None:
        # A sample of a few slow swings can lie far from the long-run level, and the posterior knows how far.
        lower, upper = long_run_volatility(draws["y_inf"], draws["z_inf"], draws["nu"]).quantile(
            [0.025, 0.975]
        )
        if max(lower / sample, sample / upper) <= _LEVEL_CAUTION:
            gap = 1 if gap <= _LEVEL_MISFIT else _LEVEL_MISFIT
    if gap > _LEVEL_MISFIT:
        yield "misfit", f"{levels} Look for errors among the largest returns, and free any fixed parameter."
    elif gap > _LEVEL_CAUTION:
        yield "caution", f"{levels} Distant forecasts tend to the model's figure."


def _extreme_returns(evidence: Evidence) -> Doubts:
    if "log_likelihood" in evidence.estimate.details:
        return
    order, ordinal = (4, "fourth") if evidence.options.power == 2 else (2, "second")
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


def _length(evidence: Evidence) -> Doubts:
    count = len(evidence.returns)
    years = count * evidence.options.dt
    if count < _SHORT_RETURNS or years < _SHORT_YEARS:
        yield (
            "caution",
            (
                f"The sample is short: {count:,} returns over {years:.1f} years. It takes at least "
                f"{_SHORT_RETURNS:,} returns and {_SHORT_YEARS} years to see the slow factor rise and fall a few times."
            ),
        )
