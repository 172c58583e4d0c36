"""Refits, and what they show, in plain words."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ..data.wording import joined, listed
from ..errors import SVError
from ..estimation.record import AT_LOWER, AT_UPPER, FIXED
from ..estimation.result import FitResult
from ..model.powers import POWERS
from ..model.quantities import QUANTITIES
from ..phrases import between, decimals, percent, rounded, time_span, time_unit
from .refits import CLOSES, FIRST_LAGS, FIT, HALVES, LAST_LAGS, MATCHED, NU_Z, OTHER_POWER, WITHOUT, Obstacle
from .stability import CHANGED, LONG_RUN, MOVES, STANDS, UNTOLD, Interval, Stability

NOUNS = {
    "fast_time": "the length of a burst",
    "slow_time": "the length of the slow swings",
    "leverage": "the leverage",
    "tails": "the tail exponent",
    LONG_RUN: "the long-run level",
}
STEPS = {
    NU_Z: "with a ν_Z of its own",
    CLOSES: "with the closes alone",
    WITHOUT: "without the stormiest month",
    HALVES[0]: "on the first half",
    HALVES[1]: "on the second half",
    **dict(zip(FIRST_LAGS, ("with half of K′", "with twice K′"), strict=True)),
    **dict(zip(LAST_LAGS, ("with half the last lag", "with twice the last lag"), strict=True)),
    OTHER_POWER: "with the other power of the returns",
}
RULE = "An answer moves if a refit's 95% interval leaves out the fit's estimate."
RULE_FOR_LAGS = "A time scale also moves if other lags, or the other power, halve or double it."
RULE_FOR_HALVES = "It has changed over time if the two halves' intervals do not meet."


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def dates_in_words(ranges: Sequence[tuple[str, str]]) -> str:
    def one(ends: tuple[str, str]) -> str:
        first, last = map(pd.Timestamp, ends)
        if first.is_month_start and last == first + pd.offsets.MonthEnd():
            return f"{first.month_name()} {first.year}"
        return ends[0] if first == last else " to ".join(ends)

    return listed(ranges, one, most=3)


def condition(name: str, fits: Mapping[str, FitResult]) -> str:
    """How a refit differs, as in "without October 1987"."""
    if name == WITHOUT:
        added = [ends for ends in fits[name].options.leave_out if ends not in fits[FIT].options.leave_out]
        return f"without {dates_in_words(added)}"
    if name in MATCHED and (lags := fits[name].matched):
        if name == OTHER_POWER:
            return f"with {POWERS[fits[name].options.power]} returns"
        return (
            f"with K′ = {lags.acf_first_lag:.0f}"
            if name in FIRST_LAGS
            else f"with lags up to {lags.acf_last_lag:.0f}"
        )
    return STEPS.get(name, "as fitted")


def label(name: str, fits: Mapping[str, FitResult]) -> str:
    """Short enough for an axis."""
    if name == WITHOUT:
        words = capital(condition(name, fits))
        return "Without the dates" if "-" in words or " and " in words else words
    if name in MATCHED:
        return capital(condition(name, fits).removeprefix("with "))
    if name in HALVES and (first := fits[name].data.first_date) and (last := fits[name].data.last_date):
        width = 4 if fits[name].data.count * fits[name].options.dt >= 3 else 7
        if first[:width] != last[:width]:
            return f"{first[:width]} to {last[:width]}"
    others = {FIT: "The fit", NU_Z: "Its own ν_Z", CLOSES: "Closes alone"}
    return others.get(name) or capital(name.replace("_", " "))


def symbol(interval: Interval) -> str:
    return "y∞ + z∞" if interval.name == LONG_RUN else QUANTITIES[interval.name].symbol


def unit(interval: Interval, periods_per_year: float) -> tuple[str, float]:
    """The unit in which to draw it, and how many of those make 1."""
    if interval.name.startswith("tau"):
        name, size = time_unit(interval.estimate, periods_per_year)
        return f"{name}s", size
    return ("% a year", 100.0) if interval.name == LONG_RUN else ("", 1.0)


def figures(interval: Interval, periods_per_year: float) -> tuple[str, str]:
    """The estimate and its interval, as in "22 trading days" and "17 to 28"."""
    value, lower, upper = interval.estimate, interval.lower, interval.upper
    if interval.name.startswith("tau"):
        worded = time_span(value, lower, upper, periods_per_year)
    elif interval.name == LONG_RUN:
        worded = percent(value), between(lower, upper, percent)
    elif interval.name == "rho_xy":
        worded = decimals(value), between(lower, upper, decimals)
    else:
        worded = rounded(value), between(lower, upper)
    return worded if lower < upper < float("inf") else (worded[0], "no interval")


def sentence(answer: Stability, fits: Mapping[str, FitResult]) -> str:
    fit, own = fits[FIT], answer.intervals[FIT]
    subject = f"{capital(NOUNS[answer.topic])} ({symbol(own)})"

    def value(name: str) -> str:
        return "{} ({})".format(*figures(answer.intervals[name], fit.options.periods_per_year))

    def having(verdict: str) -> list[str]:
        return [name for name, word in answer.verdicts.items() if word == verdict and name not in HALVES]

    def values(names: list[str]) -> str:
        return joined([f"{value(name)} {condition(name, fits)}" for name in names])

    if (note := fit.table["note"].get(own.name)) == FIXED:
        return f"{subject} was held fixed, so no refit can test it."
    if answer.verdict == UNTOLD and not own.firm:
        told = [name for name in having(UNTOLD) if answer.intervals[name].firm]
        cause = "comes from a doubtful fit" if own.told else "is left open by this fit"
        cause = f"lies {note}" if note in (AT_LOWER, AT_UPPER) else cause
        return f"{subject} {cause}, so it is not judged." + f" It is {values(told)}." * bool(told)
    if answer.verdict == UNTOLD:
        return f"{subject} is {value(FIT)}, but no refit is sure enough of it to test that."

    halves = answer.verdicts.get(HALVES[0])
    steady = [condition(name, fits) for name in having(STANDS)] + ["between the halves"] * (halves == STANDS)
    if moved := having(MOVES):
        parts = [f"{subject} moves from {value(FIT)} to {values(moved)}."]
    elif steady and len(answer.verdicts) == 1:
        parts = [f"{subject} stands: it is {value(FIT)} in the fit, and {values(having(STANDS))}."]
    elif steady:
        parts = [f"{subject} stands {joined(steady)}. The fit gives {value(FIT)}."]
    else:
        parts = [f"{subject} is {value(FIT)}."]
    if halves == CHANGED:
        first, second = map(value, HALVES)
        parts.append(f"Over time it changed, from {first} in the first half to {second} in the second.")
    if own.firm and (lost := [condition(name, fits) for name in having(UNTOLD)]):
        parts.append(f"{capital(joined(lost, 'or'))}, the refit cannot tell it.")
    return " ".join(parts)


def summary(answers: Sequence[Stability], fits: Mapping[str, FitResult], skipped: int = 0) -> str:
    """All the verdicts at once, the most surprising first."""

    def clause(chosen: list[Stability], one: str, several: str) -> list[str]:
        nouns = [NOUNS[answer.topic] for answer in chosen]
        return [f"{capital(joined(nouns))} {one if len(nouns) == 1 else several}."] if nouns else []

    parts = []
    if not fits[FIT].trustworthy:
        mended = [
            condition(name, fits) for name, fit in fits.items() if fit.trustworthy and name not in HALVES
        ]
        parts.append(
            f"The fit is doubtful, but it can be relied on {joined(mended, 'or')}."
            if mended
            else "The fit is doubtful."
        )
    by_cause: dict[str, list[Stability]] = {}
    for answer in answers:
        if causes := [condition(name, fits) for name, verdict in answer.verdicts.items() if verdict == MOVES]:
            by_cause.setdefault(joined(causes), []).append(answer)
    for how, moved in by_cause.items():
        parts += clause(moved, f"moves {how}", f"move {how}")
    changed = [answer for answer in answers if CHANGED in answer.verdicts.values()]
    steady = [a for a in answers if a.verdict == STANDS]
    if not (parts or changed or steady):
        return "No answer is sure enough for the refits to test it."
    if not (parts or changed) and skipped > (made := len(fits) - 1):
        return (
            f"Only {made} of the {made + skipped} refits could be made, which is too few to say that the answers "
            f"stand. They hold {joined([condition(name, fits) for name in fits if name != FIT])}."
        )
    if not (parts or changed):
        parts = [
            f"No answer moves {condition(WITHOUT, fits)}."
            if [*fits] == [FIT, WITHOUT]
            else "No answer moves."
        ]
    if len(steady) < len(answers) or changed:
        parts += clause(steady, "stands", "stand")
    parts += clause([a for a in answers if a.verdict == UNTOLD], "is not judged", "are not judged")
    if changed:
        parts.append(f"Between the halves, {joined([NOUNS[answer.topic] for answer in changed])} changed.")
    return " ".join(parts)


def doubts(fits: Mapping[str, FitResult]) -> list[str]:
    if not (estimator := fits[FIT].estimator).errors_hold:
        return [f"The intervals of {estimator.noun} are too narrow to judge by. Use the Bayesian fit."]
    return [
        f"{'The fit itself' if name == FIT else f'The refit {condition(name, fits)}'} is doubtful. {fit.verdict}"
        for name, fit in fits.items()
        if not fit.trustworthy
    ]


def why_skipped(name: str, cause: Obstacle | SVError, fit: FitResult) -> str:
    estimator, able = fit.estimator, "GMM" if name == OTHER_POWER else "the Bayesian fit"
    reasons = {
        Obstacle.METHOD: f"{estimator.noun} cannot make one, though {able} can.",
        Obstacle.ALREADY: "the fit has one already." if name == NU_Z else "the fit used nothing else.",
        Obstacle.ONE_FACTOR: "the fit was held to one factor.",
        Obstacle.NO_ROOM: "the fit's lags leave no room for that.",
        Obstacle.UNDATED: "the returns have no dates.",
        Obstacle.TOO_SHORT: f"{estimator.noun} needs {estimator.least_returns} returns, and fewer would be left.",
    }
    if not isinstance(cause, Obstacle):
        return f"The refit {STEPS[name]} failed. {cause}"
    return f"There is no refit {'on each half' if name in HALVES else STEPS[name]}: {reasons[cause]}"
