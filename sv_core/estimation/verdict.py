"""How far to trust a fit, in plain words."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..model.catalogue import QUANTITIES
from .estimate import Estimate, SearchSpace, as_vector
from .options import FITTED, FitOptions
from .series_checks import lasting_shift, serial_correlation, shows_clustering

FIXED, UNIDENTIFIED, LOOSE = "fixed", "not identified", "barely constrained"
AT_LOWER, AT_UPPER = "at its lower bound", "at its upper bound"

HEADLINES = {
    "sound": "The fit converged, and raised no doubt.",
    "caution": "The fit converged. Read the notes before you use it.",
    "unconverged": "The fit did not converge: do not rely on these numbers.",
    "unidentified": "The data cannot identify this model: do not rely on these numbers.",
    "misfit": "The model does not describe this series: do not rely on these numbers.",
}

_SHORT_RETURNS, _SHORT_YEARS = 2500, 10
_NEGLIGIBLE_SHARE = 0.02
_LOOSE_RATIO = 25
_CURVE_MISFIT = 2.0
"""In pooled standard errors. Samples from the model itself stay under 1.4."""


@dataclass(frozen=True)
class Verdict:
    grade: str
    """A key of `HEADLINES`."""
    warnings: list[str]
    marks: dict[str, str]
    """A few words on each parameter that is not an ordinary estimate."""


@dataclass(frozen=True)
class Evidence:
    """A point estimate, with everything needed to judge it."""

    returns: Floats
    labels: pd.Index
    options: FitOptions
    space: SearchSpace
    estimate: Estimate


def judge(evidence: Evidence, table: pd.DataFrame) -> Verdict:
    marks = dict.fromkeys(evidence.options.fixed, FIXED)
    misfits = _misfits(evidence)
    clustered = shows_clustering(evidence.returns)
    warnings = [*misfits]
    if not evidence.estimate.converged:
        warnings.append(
            "The optimiser did not converge. Fix a parameter, or try another method or date range."
        )
    if clustered:
        warnings += _missing_factor(evidence, table, marks)
        warnings += _bounds(evidence, marks) + _loose(table, marks)
    else:
        marks = dict.fromkeys(FITTED[1:], UNIDENTIFIED) | marks
        warnings.append(
            "The returns show no volatility clustering: they look like white noise. Only the drift and the "
            "total level y∞ + z∞ mean anything; the data cannot identify the time scales, ρ_XY, ν or the "
            "split between the factors."
        )
    warnings += _short_sample(evidence) + _dominant_return(evidence) + list(evidence.estimate.warnings)
    grades = {
        "misfit": bool(misfits),
        "unidentified": not clustered,
        "unconverged": not evidence.estimate.converged,
        "caution": bool(warnings),
        "sound": True,
    }
    return Verdict(next(grade for grade, holds in grades.items() if holds), warnings, marks)


def _place(evidence: Evidence, position: int) -> str:
    label = evidence.labels[position]
    return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else f"return number {position + 1:,}"


def _misfits(evidence: Evidence) -> list[str]:
    returns, found = evidence.returns, []
    if shift := lasting_shift(returns):
        found.append(
            f"Volatility jumps to {shift.ratio:.2g} times its level near {_place(evidence, shift.position)} and "
            "stays there. The model always returns to one level, so it cannot describe a permanent jump. "
            "Fit the two parts separately."
        )
    if abs(correlation := serial_correlation(returns)) > 0.35:
        found.append(
            f"Successive returns have a correlation of {correlation:.2f}, and the model has none. "
            "Check the series for averaged, stale or mistyped prices."
        )
    if (zeros := np.mean(returns == 0)) > 0.35:
        found.append(
            f"{zeros:.0%} of the returns are exactly zero, which the model cannot describe. "
            "Remove filled-in days, or use a lower frequency."
        )
    for key, curve in (("leverage_misfit", "leverage"), ("acf_misfit", "volatility autocorrelation")):
        if (distance := evidence.estimate.details.get(key, 0)) > _CURVE_MISFIT:
            found.append(
                f"The fitted {curve} misses the sample's by {distance:.1f} standard errors on average, where "
                "noise would explain about 1. Free any fixed parameter, and look at the chart."
            )
    return found


def _missing_factor(evidence: Evidence, table: pd.DataFrame, marks: dict[str, str]) -> list[str]:
    p = evidence.estimate.params
    negligible = _NEGLIGIBLE_SHARE * (p.y_inf + p.z_inf)
    if p.y_inf < negligible and "y_inf" not in marks:
        marks |= {name: UNIDENTIFIED for name in ("tau_y", "rho_xy") if name not in marks}
        return ["The fit found no fast factor (y∞ is about 0), so τ_Y and ρ_XY are not identified."]
    if p.z_inf < negligible:
        marks.setdefault("tau_z", UNIDENTIFIED)
        if "z_inf" in marks:
            return []
        marks["z_inf"] = AT_LOWER if p.z_inf == 0 else LOOSE
        return [
            "The fit found no second factor (z∞ is at or near its bound of 0), so τ_Z is not identified. "
            "The one-factor model describes these data as well."
        ]
    if "z_inf" not in marks and table["lower"]["z_inf"] < negligible:
        marks.setdefault("tau_z", LOOSE)
        return [
            "The interval of z∞ reaches 0, so there may be no second factor, and τ_Z may not be identified."
        ]
    return []


def _bounds(evidence: Evidence, marks: dict[str, str]) -> list[str]:
    found, space = [], evidence.space
    for name, value, lower, upper in zip(
        FITTED, as_vector(evidence.estimate.params), space.lower, space.upper, strict=True
    ):
        if marks.get(name, LOOSE) != LOOSE:
            continue
        symbol = QUANTITIES[name].symbol
        if name in evidence.estimate.floored:
            marks[name] = AT_LOWER
            found.append(
                f"{symbol} is at its lower bound: the data do not separate it from the fast time scale."
            )
        elif math.isclose(value, lower, rel_tol=1e-4) or math.isclose(value, upper, rel_tol=1e-4):
            marks[name] = AT_LOWER if value - lower < upper - value else AT_UPPER
            reason = _BOUND_READINGS.get(
                (name, marks[name]), "the data would take it further, so read it as a limit"
            )
            found.append(f"{symbol} is {marks[name]} of {value:.3g}: {reason}.")
    return found


_BOUND_READINGS = {
    ("nu", AT_LOWER): "the data want tails at least this fat. That is usual for markets, and not a failure",
    ("nu", AT_UPPER): "the tails are about as thin as a Gaussian's",
    ("tau_z", AT_UPPER): "the slow factor is too slow for this sample to time",
    ("rho_xy", AT_LOWER): "the data's leverage is as strong as the model can make it, or stronger",
}


def _loose(table: pd.DataFrame, marks: dict[str, str]) -> list[str]:
    found = []
    for name in ("tau_y", "tau_z"):
        lower, upper = table["lower"][name], table["upper"][name]
        if name not in marks and upper > _LOOSE_RATIO * lower:
            marks[name] = LOOSE
            found.append(
                f"The data barely constrain {QUANTITIES[name].symbol}: anything from {lower:.2g} to "
                f"{upper:.3g} years would do."
            )
    if "rho_xy" not in marks and table["lower"]["rho_xy"] < 0 < table["upper"]["rho_xy"]:
        found.append("The interval of ρ_XY holds 0: the data show no clear leverage effect.")
    return found


def _short_sample(evidence: Evidence) -> list[str]:
    count = len(evidence.returns)
    years = count * evidence.options.dt
    if count >= _SHORT_RETURNS and years >= _SHORT_YEARS:
        return []
    return [
        f"The sample is short: {count:,} returns over {years:.1f} years. It takes at least {_SHORT_RETURNS:,} "
        f"returns and {_SHORT_YEARS} years to see the slow factor rise and fall a few times."
    ]


def _dominant_return(evidence: Evidence) -> list[str]:
    if evidence.options.method == "likelihood":
        return []
    fourth = ((evidence.returns - evidence.returns.mean()) / evidence.returns.std()) ** 4
    if (share := fourth.max() / fourth.sum()) < 0.5:
        return []
    return [
        f"One return ({_place(evidence, int(fourth.argmax()))}) makes up {share:.0%} of the fourth moment, "
        "so it weighs heavily on both sample curves."
    ]
