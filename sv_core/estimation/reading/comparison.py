"""Several fits to one series in words: what each is called, and how the others stand to the best."""

from collections.abc import Sequence
from typing import Protocol

from ...data.wording import joined
from ...filtering.measurement import fitted_kind
from ...model.powers import POWERS
from ...model.quantities import FITTED, QUANTITIES
from ..estimators import ESTIMATORS
from ..facts import MatchedLags
from ..options import FIT_OPTIONS, FitOptions
from ..record import FitRecord
from ..support import PRIOR, has_two_factors, supports
from .findings import findings_of
from .verdict import HEADLINES, TRUSTED

_MEASURES = {"range": "highs and lows", "realized": "realized variance"}
_MOST_RANGES = 2
_WORDED = (
    "method",
    "formula",
    "power",
    "free",
    "leave_out",
    "fixed",
    "acf_lags",
    "iterations",
    "periods_per_year",
    "bootstrap",
    "seed",
)
"""The options that have words of their own, or that do not change the estimate."""
_OF_SLOW_FACTOR = ("z_inf", "tau_z", "sigma_z2", "nu_z", "rho_xz")
NO_SLOW_FACTOR = "no slow factor"


class Made(Protocol):
    """As much of a fit as its name needs."""

    @property
    def options(self) -> FitOptions: ...
    @property
    def details(self) -> dict[str, float]: ...


def measures_of(fit: Made) -> str:
    """What the fit used beside the returns; empty if nothing."""
    return _MEASURES.get(fitted_kind(fit.details) or "", "")


def qualifiers(fit: Made) -> list[str]:
    """Whatever tells this estimate from another by the same method."""
    options = fit.options
    ranges = [first if first == last else f"{first} to {last}" for first, last in options.leave_out]
    if len(ranges) > _MOST_RANGES:
        ranges = [f"{len(ranges)} spans of dates"]
    worded = {
        "published leverage": options.formula == "published",
        f"{POWERS[options.power]} returns": options.power != FitOptions.power,
        f"with {measures_of(fit)}": measures_of(fit),
        f"{' and '.join(QUANTITIES[name].symbol for name in options.free)} freed": options.free,
        f"without {' and '.join(ranges)}": ranges,
        f"K′ = {options.acf_lags[0]}": options.acf_lags[0],
        f"last lag {options.acf_lags[1]}": options.acf_lags[1],
        f"{options.iterations} iterations": options.iterations != FitOptions.iterations,
    } | {_held(name, value): True for name, value in options.fixed.items()}
    others = [
        declared.label + f" {_in_words(value)}" * (value is not True)
        for name, declared in FIT_OPTIONS.items()
        if name not in _WORDED and (value := getattr(options, name)) != declared.default
    ]
    return [words for words, applies in worded.items() if applies] + others


def _held(name: str, value: float) -> str:
    return "one factor" if (name, value) == ("z_inf", 0) else f"{QUANTITIES[name].symbol} = {value:g}"


def _in_words(value: object) -> str:
    return " to ".join(str(end or "the usual") for end in value) if isinstance(value, tuple) else str(value)


def fit_label(fit: Made) -> str:
    return ", ".join([fit.options.estimator.title, *qualifiers(fit)])


def differences(fits: Sequence[Made]) -> list[list[str]]:
    """For each fit, its qualifiers less those that all the fits by its method share."""
    has_set_lag = any(fit.options.acf_lags[0] for fit in fits)

    def worded(fit: Made) -> list[str]:
        """Beside a K′ that was set, one that the rule chose is named too. They may be equal."""
        lags = MatchedLags.among(fit.details) if has_set_lag and not fit.options.acf_lags[0] else None
        return qualifiers(fit) + ([f"K′ = {lags.acf_first_lag:.0f}"] if lags else [])

    def own(fit: Made) -> list[str]:
        siblings = [worded(other) for other in fits if other.options.method == fit.options.method]
        if not siblings[1:]:
            return qualifiers(fit)
        return [words for words in worded(fit) if not all(words in each for each in siblings)]

    return [*map(own, fits)]


def fit_names(fits: Sequence[Made]) -> list[str]:
    """Each fit's method, and what tells it from the others by that method."""
    pairs = zip(fits, differences(fits), strict=True)
    return [", ".join([fit.options.estimator.title, *own]) for fit, own in pairs]


def unsettled(fit: FitRecord, name: str) -> str:
    """What stands in a table in place of an estimate that would only repeat the prior; else empty."""
    if name in _OF_SLOW_FACTOR[1:] and fit.options.fixed.get("z_inf") == 0:
        return NO_SLOW_FACTOR
    if not (fit.estimator.has_draws and fit.table["std_error"][name] and supports(fit)[name] == PRIOR):
        return ""
    if name in _OF_SLOW_FACTOR and not has_two_factors(fit) and findings_of(fit)[0].support != PRIOR:
        return "no sign of this factor"
    return "too short to tell"


def standing(fit: FitRecord, is_best: bool) -> str:
    """The verdict on a fit. That on a second opinion must not read as a verdict on the answer."""
    if is_best or fit.grade in TRUSTED:
        return HEADLINES[fit.grade]
    return "This method gives no reliable estimate on this series, and the answer does not use it."


def why_they_differ(ranked: Sequence[FitRecord]) -> str:
    """Where the first fit and the second disagree, or that they agree; or why there is no second."""
    best = ranked[0]
    if len(ranked) < 2:
        return _why_alone(best)
    other = ranked[1]
    names = other.estimator.noun, best.estimator.noun
    if names[0] == names[1] or other.options.leave_out != best.options.leave_out:
        return "These fits were made from different data or options, as their headings say."
    if best.grade in TRUSTED and other.grade not in TRUSTED:
        return f"{_capital(names[0])} cannot pin the model down on this series, so the answer rests on {names[1]}."
    rests_on = supports(best), supports(other)
    settled = [name for name in FITTED if all(support[name] != PRIOR for support in rests_on)]
    apart = [name for name in settled if _disagree(best, other, name)]
    both = f"{_capital(names[0])} and {names[1]}"
    if not apart:
        return f"{both} agree within their intervals, wherever both can tell." if settled else ""
    symbols = joined([QUANTITIES[name].symbol for name in apart])
    # Nothing has tested what causes a gap, so this names only what sets the methods apart.
    ways = dict.fromkeys(f"{fit.estimator.noun} {_way(fit)}" for fit in (other, best))
    return f"{both} differ on {symbols}. {_capital(', and '.join(ways))}."


def _why_alone(fit: FitRecord) -> str:
    lacking = [each for each in ESTIMATORS.values() if each.least_returns > fit.data.count]
    if not lacking:
        return ""
    return (
        f"GMM and the other methods need {min(each.least_returns for each in lacking)} returns, and this series "
        f"has {fit.data.count:,}, so {fit.estimator.noun} stands alone."
    )


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _disagree(one: FitRecord, other: FitRecord, name: str) -> bool:
    """Whether either estimate lies outside the other's interval, as a reader of the table would see."""
    rows = one.interval(name), other.interval(name)
    return any(not lower <= value <= upper for (value, _, _), (_, lower, upper) in (rows, rows[::-1]))


def _way(fit: FitRecord) -> str:
    if fit.estimator.matches_curves:
        return f"matches the two curves of {POWERS[fit.options.power]} returns"
    return "weighs every return" + " under weak priors" * fit.estimator.has_draws
