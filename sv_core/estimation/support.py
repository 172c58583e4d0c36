"""What each estimate rests on, judged by how far the data have narrowed the prior's 95% interval.

A method without priors is measured against those of the Bayesian fit.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..filtering.drift import drift_share
from .derived import DERIVED
from .likelihood.second_factor import PROBABLE
from .options import FitOptions
from .record import FIXED, LOOSE, UNIDENTIFIED, FitRecord
from .space import search_space

if TYPE_CHECKING:
    from .likelihood.priors import Prior

DATA, PARTLY, PRIOR = "data", "partly", "prior"

NEGLIGIBLE_SHARE = 0.02
"""A factor with less of the level than this is as good as absent."""

Interval = tuple[float, float, float]
"""An estimate, and the ends of its 95% interval."""

_USUAL_LEVERAGE = -0.5
"""An interval that holds both this and 0 cannot tell an ordinary stock from one without leverage."""
_MOST_WIDTH = {DATA: 0.5, PARTLY: 0.5**0.5}
"""As a share of the prior's. The data have then removed three quarters of its variance, or half."""
_SCALES: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("y_inf", "z_inf", "tau_y", "tau_z"), lambda x: np.log(np.maximum(x, 1e-300))),
    **dict.fromkeys(("nu", "nu_z"), lambda x: np.log(np.maximum(x - 2, 1e-300))),
    "shock_dof": lambda x: 1 / x,
}
"""On which an interval's width is measured, where that is not the parameter itself."""


def prior_of(options: FitOptions, volatility: float) -> "Prior":
    from .likelihood.priors import Prior

    return Prior(search_space(volatility, options), volatility)


def supports(fit: FitRecord) -> dict[str, str]:
    """For each row of the table. A held parameter is an assumption, and so counts as "prior"."""
    slow = time_scales(fit)[1]
    notes, found = fit.table["note"], {}
    for name in _prior_widths(fit.options.periods_per_year).keys() & {*notes.index}:
        _, lower, upper = interval = fit.interval(name)
        support = _narrowing(fit, name, interval)
        if (
            not fit.estimator.errors_hold
            or notes[name] in (FIXED, UNIDENTIFIED)
            or (name == slow and not has_two_factors(fit))
        ):
            support = PRIOR
        elif name == "mu":  # what is left of the prior that the forecasts put on it
            width = math.sqrt(1 - drift_share(fit))
            support = next((word for word, most in _MOST_WIDTH.items() if width <= most), PRIOR)
        elif name.startswith("rho"):  # what matters first is its sign
            if lower * upper > 0:
                support = DATA if support == DATA else PARTLY
            elif lower < _USUAL_LEVERAGE:
                support = PRIOR
        found[name] = PARTLY if support == DATA and notes[name] == LOOSE else support
    return {str(name): found[DERIVED.get(name, name)] for name in notes.index}


def _narrowing(fit: FitRecord, name: str, interval: Interval) -> str:
    value, *ends = interval
    if name.startswith("tau") and 2 * value > fit.data.count * fit.options.dt:
        return PRIOR  # a sample cannot time what it has not seen come and go
    share = _width(name, np.array(ends)) / _prior_widths(fit.options.periods_per_year)[name]
    return next((word for word, most in _MOST_WIDTH.items() if share <= most), PRIOR)


class TimeScale(NamedTuple):
    name: str
    interval: Interval
    support: str
    is_relabelled: bool = False


def told_times(fit: FitRecord, supports: dict[str, str]) -> list[TimeScale]:
    """The faster and the slower: the table's rows, unless those are vague only because either may be the faster."""
    told = [TimeScale(name, fit.interval(name), supports[name]) for name in time_scales(fit)]
    if fit.draws is None or not has_two_factors(fit):
        return told
    times = fit.draws[["tau_y", "tau_z"]].to_numpy()
    if not 0.025 < np.mean(times[:, 0] > times[:, 1]) < 0.975:
        return told
    by_speed = np.quantile(np.sort(times), [0.5, 0.025, 0.975], axis=0).T.tolist()
    return [
        TimeScale(own.name, tuple(interval), DATA, is_relabelled=True)
        if own.support == PRIOR and _narrowing(fit, own.name, interval) == DATA
        else own
        for own, interval in zip(told, by_speed, strict=True)
    ]


def time_scales(fit: FitRecord) -> list[str]:
    """The names of the faster and the slower. Only the leverage tells Y from Z, and Y may be the slower."""
    return sorted(
        ("tau_y", "tau_z"), key=lambda name: (fit.table["note"][name] == UNIDENTIFIED, fit.interval(name))
    )


def fattest_tail(fit: FitRecord) -> str:
    """The name of the lower tail exponent, which sets the tails of the volatility."""
    return min(("nu", "nu_z"), key=lambda name: fit.table["estimate"].get(name, np.inf))


def has_two_factors(fit: FitRecord) -> bool:
    """Whether the fit found a second factor, or was told to assume one."""
    if fit.second_factor_p is not None:
        return fit.second_factor_p <= PROBABLE
    if fit.estimator.has_draws and not fit.options.fixed.keys() & {"y_inf", "z_inf"}:
        return False
    if "z_inf" in fit.options.fixed:
        return fit.params.z_inf > 0
    if fit.has_narrow_errors:
        return False
    identified = UNIDENTIFIED not in (fit.table["note"]["tau_y"], fit.table["note"]["tau_z"])
    return identified and fit.interval("z_inf")[1] >= NEGLIGIBLE_SHARE * (fit.params.y_inf + fit.params.z_inf)


def _width(name: str, ends: Any) -> float:
    return float(np.ptp(_SCALES.get(name, np.asarray)(ends)))


@lru_cache(maxsize=16)
def _prior_widths(periods_per_year: float) -> dict[str, float]:
    """At a volatility of 1."""
    options = FitOptions("bayes", periods_per_year=periods_per_year, free=("nu_z", "rho_xz"))
    general = prior_of(options, 1.0).draws(4000)
    return {
        str(name): _width(str(name), np.quantile(drawn, [0.025, 0.975])) for name, drawn in general.items()
    }
