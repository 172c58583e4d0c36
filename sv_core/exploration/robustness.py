"""Does it hang on our assumptions, or on one crash? Refits, set beside the fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd

from ..checks import flag
from ..estimation.result import FitResult
from ..progress import Progress, part_of, progress_bar
from . import stability_words as words
from .refits import (
    FIT,
    HALVES,
    MATCHED,
    WITHOUT,
    Change,
    fitted_data,
    lag_changes,
    refit_all,
    refitted,
    usual_changes,
)
from .stability import LONG_RUN, Stability, stabilities

FORMAT = 1
_PARAMETERS = ("tau_y", "tau_z", "rho_xy", "nu", "nu_z", "y_inf", "z_inf")


@dataclass(frozen=True, eq=False)
class Robustness:
    """A fit beside its refits, as `robustness` returns them."""

    fits: dict[str, FitResult]
    """By name: "fit" itself, then those of "nu_z", "closes", "without", "first_half" and "second_half" that ran.

    With `lags`, also "half_first_lag", "twice_first_lag", "half_last_lag", "twice_last_lag" and "other_power".
    """
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each of the others did not."""

    @cached_property
    def answers(self) -> list[Stability]:
        """For each answer its `topic`, its `verdict`, and by refit its `intervals` and `verdicts`."""
        return stabilities(self.fits)

    @property
    def table(self) -> pd.DataFrame:
        """A row for the fit and for each refit: the estimates, the sample, then each 95% interval.

        `long_run` is y∞ + z∞. Time is in years. Where the factors share one ν, `nu_z` repeats it.
        """
        rows = []
        for name, fit in self.fits.items():
            found = {p: fit.interval(p if p in fit.table.index else "nu") for p in _PARAMETERS}
            found[LONG_RUN] = fit.average_volatility
            rows.append(
                {"assumption": words.condition(name, self.fits)}
                | {p: ends[0] for p, ends in found.items()}
                | {"grade": fit.grade, "returns": fit.data.count}
                | {"first_date": fit.data.first_date, "last_date": fit.data.last_date}
                | {f"{p}_{end}": found[p][at] for p in found for at, end in ((1, "lower"), (2, "upper"))}
            )
        return pd.DataFrame(rows, pd.Index(list(self.fits), name="refit"))

    @property
    def findings(self) -> list[str]:
        """A sentence on each answer, then any doubt about a fit, then why any refit was skipped."""
        return [*(words.sentence(answer, self.fits) for answer in self.answers), *self._notes]

    @property
    def summary(self) -> str:
        """Which answers move and which stand, in a line or two."""
        return words.summary(self.answers, self.fits, len(self.skipped))

    @property
    def _notes(self) -> list[str]:
        return [*words.doubts(self.fits), *dict.fromkeys(self.skipped.values())]

    def as_dict(self) -> dict[str, Any]:
        """What a chart or a page needs, as JSON."""
        rules = {words.RULE_FOR_LAGS: MATCHED, words.RULE_FOR_HALVES: HALVES}
        return {
            "format": FORMAT,
            "summary": self.summary,
            "trusted": self.fits[FIT].trustworthy,
            "rule": " ".join(
                [words.RULE, *(rule for rule, names in rules.items() if self.fits.keys() & names)]
            ),
            "notes": self._notes,
            "answers": [self._drawn(answer) for answer in self.answers],
        }

    def _drawn(self, answer: Stability) -> dict[str, Any]:
        own, frequency = answer.intervals[FIT], self.fits[FIT].options.periods_per_year
        unit, size = words.unit(own, frequency)
        rows = [
            {
                "label": words.label(name, self.fits),
                "values": [
                    size * x if math.isfinite(x) else None for x in (one.estimate, one.lower, one.upper)
                ],
                "figures": list(words.figures(one, frequency)),
                "firm": one.firm,
                "verdict": answer.verdicts.get(name),
            }
            for name, one in answer.intervals.items()
        ]
        return {
            "topic": answer.topic,
            "title": words.capital(words.NOUNS[answer.topic].removeprefix("the ")),
            "axis": words.symbol(own) + f" ({unit})" * bool(unit),
            "verdict": answer.verdict,
            "sentence": words.sentence(answer, self.fits),
            "rows": rows,
        }

    def __str__(self) -> str:
        return "\n".join([self.summary, "", *self.findings])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(finding)}</li>" for finding in self.findings)
        return f"<p><b>{escape(self.summary)}</b></p><ul>{items}</ul>"


def robustness(
    fit: FitResult, data: Any, *, lags: bool = False, progress: Progress | bool | None = None
) -> Robustness:
    """Refit under other assumptions, and say which of a fit's answers stand and which move.

    The refits give the slow factor a ν_Z of its own, use the closes alone, leave out the stormiest month, and take
    each half of the sample, where the data and the method allow. All else is as in the fit.

    An answer moves if a refit's 95% interval leaves out the fit's estimate, and it has changed over time if the
    halves' intervals do not meet. One that rests on the prior, or on a doubtful fit, is never said to stand.

    Parameters
    ----------
    fit
        A result of `fit` or `load_fit`. A Bayesian one allows every refit.
    data
        The series that was fitted, with any highs and lows that the fit used.
    lags
        For GMM, also refit with half and twice the autocorrelation's first lag K′, with half and twice its last
        lag, and with the other power of the returns. A time scale moves if one of these halves or doubles it.
    progress
        Called as `progress(fraction, message)`. By default a terminal shows a bar; True or False forces that.

    Returns
    -------
    Robustness
        `table` has a row for the fit and for each refit. `findings` has the sentences, and `summary` their gist.
        `answers` holds each verdict, `fits` the refits themselves, and `skipped` why any was not made.

    >>> import sv_core as sv
    >>> data = sv.load_sample("nasdaq").between("2014")
    >>> checked = sv.robustness(sv.fit(data, "bayes"), data)
    >>> list(checked.table.index)
    ['fit', 'nu_z', 'closes', 'without', 'first_half', 'second_half']
    """
    seen = fitted_data(fit, data)
    changes = usual_changes(fit, seen) | (lag_changes(fit, seen) if flag("lags", lags) else {})
    steps = {name: f"Refitting {words.STEPS[name]}" for name in changes}
    with progress_bar(progress) as tell:
        outcomes = refit_all(fit, changes, steps, tell)
    fits = {name: made for name, made in outcomes.items() if isinstance(made, FitResult)}
    skipped = {
        name: words.why_skipped(name, cause, fit)
        for name, cause in outcomes.items()
        if not isinstance(cause, FitResult)
    }
    return Robustness({FIT: fit} | fits, skipped)


def without_dates(
    fit: FitResult, data: Any, leave_out: Sequence[tuple[str, str]], progress: Progress
) -> Robustness:
    """A fit beside its refit without some further ranges of days."""
    seen = fitted_data(fit, data)
    change = Change(replace(seen, leave_out=(*seen.leave_out, *leave_out)))
    step = part_of(progress, (0, 1), f"Refitting without {words.dates_in_words(leave_out)}")
    return Robustness({FIT: fit, WITHOUT: refitted(fit, change, step)})
