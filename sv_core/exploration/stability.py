"""Which of a fit's answers stand when it is made again, and which move.

An answer moves if a refit's 95% interval leaves out the fit's estimate. Each refit has more freedom than the fit, or
fewer data, so under the model it lies nearer to the fit than to the truth (Hausman's argument), and its interval
holds the fit's estimate more often than 95% of the time. The halves are independent, so they are set against each
other: an answer has changed if their intervals do not meet, which for equal normal errors is a test at 0.6%.

A refit on other lags has the same data, so its distance from the fit is not chance, however wide its interval is. A
time scale also moves if such a refit halves or doubles it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ..estimation.record import AT_LOWER, AT_UPPER, UNIDENTIFIED
from ..estimation.result import FitResult
from ..estimation.support import PRIOR, fattest_tail, told_times
from .refits import FIT, HALVES, MATCHED

STANDS, MOVES, CHANGED, UNTOLD = "stands", "moves", "changed", "untold"
LONG_RUN = "long_run"
TOPICS = ("fast_time", "slow_time", "leverage", "tails", LONG_RUN)
"""Those of a fit's `answers` that have a 95% interval."""


@dataclass(frozen=True)
class Interval:
    """One fit's answer to one question."""

    name: str
    """The parameter that gives it, or "long_run"."""
    estimate: float
    lower: float
    upper: float
    told: bool
    """Whether the data have a say in it, and not only the prior, a bound or a held value."""
    trusted: bool
    """Whether the fit, and its method's intervals, can be relied on."""
    identified: bool = True

    @property
    def firm(self) -> bool:
        return self.told and self.trusted

    def excludes(self, lower: float, upper: float) -> bool:
        """Asymptotic errors can give an estimate at its bound an interval of no width, which excludes nothing."""
        return self.trusted and self.lower < self.upper and (upper < self.lower or self.upper < lower)


@dataclass(frozen=True)
class Stability:
    """One answer under every refit."""

    topic: str
    intervals: dict[str, Interval]
    """By refit, after the fit's own."""
    verdicts: dict[str, str]
    """By refit. The halves share theirs."""

    @property
    def verdict(self) -> str:
        """ "moves" with an assumption, "changed" between the halves, "stands", or "untold"."""
        return next((word for word in (MOVES, CHANGED, STANDS) if word in self.verdicts.values()), UNTOLD)


def intervals_of(fit: FitResult) -> dict[str, Interval]:
    """By topic. The time scales go by their speed, since either factor may be the faster in a refit."""
    told = {answer.topic for answer in fit.answers if answer.support != PRIOR}
    trusted, intervals = fit.trustworthy and fit.estimator.errors_hold, {}
    found = [
        *((time.name, time.interval) for time in told_times(fit, fit.support)),
        *((name, fit.interval(name)) for name in ("rho_xy", fattest_tail(fit))),
        (LONG_RUN, fit.average_volatility),
    ]
    for topic, (name, interval) in zip(TOPICS, found, strict=True):
        value, lower, upper = map(float, interval)
        note = fit.table["note"].get(name)
        free = lower < upper and note not in (AT_LOWER, AT_UPPER)
        intervals[topic] = Interval(
            name, value, lower, upper, topic in told and free, trusted, note != UNIDENTIFIED
        )
    return intervals


def stabilities(fits: Mapping[str, FitResult]) -> list[Stability]:
    """`fits` holds the fit itself, and each refit, by name."""
    by_fit = {name: intervals_of(fit) for name, fit in fits.items()}
    return [judged(topic, {name: by_fit[name][topic] for name in fits}) for topic in TOPICS]


def judged(topic: str, intervals: dict[str, Interval]) -> Stability:
    own = intervals[FIT]

    def verdict(name: str) -> str:
        refit = intervals[name]
        is_timed = topic.endswith("_time") and own.identified and refit.identified
        if name in MATCHED and is_timed and not 0.5 <= refit.estimate / own.estimate <= 2:
            return MOVES
        if name not in HALVES:
            if own.told and refit.excludes(own.estimate, own.estimate):
                return MOVES
            return STANDS if own.firm and refit.firm else UNTOLD
        other = intervals.get(HALVES[name == HALVES[0]])
        if not (own.firm and refit.firm and other and other.firm):
            return UNTOLD
        return CHANGED if refit.excludes(other.lower, other.upper) else STANDS

    return Stability(topic, intervals, {name: verdict(name) for name in intervals if name != FIT})
