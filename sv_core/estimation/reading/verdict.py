"""How far to trust a fit, in plain words."""

import math
from dataclasses import dataclass

import pandas as pd

from ...model.quantities import FITTED, QUANTITIES
from ..derived import DERIVED
from ..record import AT_LOWER, AT_UPPER, FIXED, LOOSE, UNIDENTIFIED, FitRecord
from ..series_checks import ENOUGH_FOR_CLUSTERING, shows_clustering
from ..support import NEGLIGIBLE_SHARE, PRIOR, has_two_factors, supports
from .doubts import Evidence, doubts_about

HEADLINES = {
    "misfit": "The fitted model does not describe this series: do not rely on these numbers.",
    "unidentified": "The data cannot identify this model: do not rely on these numbers.",
    "outliers": "A few extreme returns decide this fit: do not rely on these numbers.",
    "unconverged": "The fit did not converge: do not rely on these numbers.",
    "caution": "The fit converged, with the reservations that follow.",
    "sound": "The fit converged, and raised no doubt.",
}
"""By grade, worst first."""
TRUSTED = ("sound", "caution")

_WHITE_NOISE = (
    "The returns show no volatility clustering: they look like white noise. Only the drift and the total level "
    "y∞ + z∞ mean anything; the data cannot identify the time scales, ρ_XY, ν or the split between the factors."
)
_TOO_SHORT = (
    "The series is too short for its volatility clustering to show, so this method cannot identify the time scales, "
    "ρ_XY, ν or the split between the factors. The Bayesian fit answers what a short series can."
)
_USUAL_FOR_GMM = " That is usual for GMM. The Bayesian fit times the slow factor better."
_LOOSE_RATIO = 25


@dataclass(frozen=True)
class Verdict:
    grade: str
    """A key of `HEADLINES`."""
    warnings: list[str]
    notes: dict[str, str]
    """A few words on each parameter that is not an ordinary estimate."""


def judge(evidence: Evidence) -> Verdict:
    fit = evidence.fit
    notes, long_enough = dict.fromkeys(fit.options.fixed, FIXED), fit.data.count >= ENOUGH_FOR_CLUSTERING
    if (fit.estimator.has_draws and not long_enough) or shows_clustering(evidence.data):
        doubts = [("caution", remark) for remark in _remarks(evidence, notes)]
    else:
        notes = dict.fromkeys(FITTED[1:] + fit.options.free, UNIDENTIFIED) | notes
        doubts = [("unidentified", _WHITE_NOISE if long_enough else _TOO_SHORT)]
    doubts = sorted([*doubts, *doubts_about(evidence)], key=lambda doubt: list(HEADLINES).index(doubt[0]))
    notes |= {
        name: notes[source] for name, source in DERIVED.items() if notes.get(source) in (UNIDENTIFIED, LOOSE)
    }
    notes = {str(name): FIXED for name, error in fit.table["std_error"].items() if error == 0} | notes
    return Verdict(doubts[0][0] if doubts else "sound", [sentence for _, sentence in doubts], notes)


def _remarks(evidence: Evidence, notes: dict[str, str]) -> list[str]:
    fit, table = evidence.fit, evidence.fit.table
    if not fit.estimator.has_draws:
        remarks = _missing_factor(evidence, table, notes) + _bounds(evidence, notes) + _loose(fit, notes)
        return remarks + _no_leverage(table, notes) + _swapped(fit, notes)
    # What a posterior leaves open shows on each answer, and is no fault of the fit.
    if fit.options.fixed.get("z_inf") == 0:
        notes.setdefault("tau_z", UNIDENTIFIED)
    notes |= {
        name: LOOSE
        for name, support in supports(fit).items()
        if support == PRIOR and name not in notes and table["std_error"][name]
    }
    return _swapped(fit, notes) if has_two_factors(fit) else []


def _missing_factor(evidence: Evidence, table: pd.DataFrame, notes: dict[str, str]) -> list[str]:
    p = evidence.estimate.params
    negligible = NEGLIGIBLE_SHARE * (p.y_inf + p.z_inf)
    if p.y_inf < negligible and "y_inf" not in notes:
        notes |= {name: UNIDENTIFIED for name in ("tau_y", "rho_xy") if name not in notes}
        return ["The fit found no fast factor (y∞ is about 0), so τ_Y and ρ_XY are not identified."]
    if p.z_inf < negligible:
        notes.setdefault("tau_z", UNIDENTIFIED)
        if "z_inf" in notes:
            return []
        notes["z_inf"] = AT_LOWER if p.z_inf == 0 else LOOSE
        return [
            "The fit found no second factor (z∞ is at or near its bound of 0), so τ_Z is not identified. "
            "That does not rule one out: GMM, above all, often misses a very slow factor."
        ]
    if "z_inf" not in notes and table["lower"]["z_inf"] < negligible:
        notes.setdefault("tau_z", LOOSE)
        return ["The interval of z∞ reaches 0, so the slow factor's size and its τ_Z are uncertain."]
    return []


def _bounds(evidence: Evidence, notes: dict[str, str]) -> list[str]:
    found, estimate = [], evidence.estimate
    for name in FITTED + evidence.fit.options.free:
        value, (lower, upper) = estimate.values[name], estimate.space.bounds[name]
        if notes.get(name, LOOSE) != LOOSE:
            continue
        symbol = QUANTITIES[name].symbol
        if name in evidence.estimate.floored:
            notes[name] = AT_LOWER
            found.append(
                f"{symbol} is at its lower bound of {value:.3g}, which the first stage set at twice the leverage "
                "time: the autocorrelation cannot tell the factors apart below that."
            )
        elif math.isclose(value, lower, rel_tol=1e-4) or math.isclose(value, upper, rel_tol=1e-4):
            notes[name] = AT_LOWER if value - lower < upper - value else AT_UPPER
            reason = _BOUND_READINGS.get(
                (name, notes[name]), "the data would take it further, so read it as a limit"
            )
            if (name, notes[name], evidence.fit.options.highest_moment) == ("nu", AT_LOWER, 4):
                freer = (
                    "GMM on absolute returns" if evidence.fit.estimator.matches_curves else "The Bayesian fit"
                )
                reason += f". {freer} lets ν go lower"
            found.append(f"{symbol} is {notes[name]} of {value:.3g}: {reason}.")
    return found


_BOUND_READINGS = {
    ("nu", AT_LOWER): "the data want tails at least this fat. That is usual for markets, and not a failure",
    ("nu", AT_UPPER): "the tails are about as thin as a Gaussian's",
    ("tau_z", AT_UPPER): "the slow factor is too slow for this sample to time",
    ("rho_xy", AT_LOWER): "the data's leverage is as strong as the model can make it, or stronger",
}


def _loose(fit: FitRecord, notes: dict[str, str]) -> list[str]:
    found, table = [], fit.table
    for name in ("tau_y", "tau_z"):
        lower, upper = table["lower"][name], table["upper"][name]
        if name not in notes and upper > _LOOSE_RATIO * lower:
            notes[name] = LOOSE
            found.append(
                f"The data barely constrain {QUANTITIES[name].symbol}: anything from {lower:.2g} to "
                f"{upper:.3g} years would do."
                + _USUAL_FOR_GMM
                * (name == "tau_z" and fit.estimator.matches_curves)
            )
    return found


def _no_leverage(table: pd.DataFrame, notes: dict[str, str]) -> list[str]:
    if "rho_xy" not in notes and table["lower"]["rho_xy"] < 0 < table["upper"]["rho_xy"]:
        return ["The interval of ρ_XY holds 0: the data show no clear leverage effect."]
    return []


def _swapped(fit: FitRecord, notes: dict[str, str]) -> list[str]:
    p = fit.params
    if p.tau_y <= p.tau_z or UNIDENTIFIED in (notes.get("tau_y"), notes.get("tau_z")):
        return []
    return [
        "τ_Z is shorter than τ_Y, so the factors have swapped roles: Y, which carries the leverage, is the "
        "slow one. Read “fast” and “slow” the other way round, or fix τ_Z."
    ]
