"""A fit made again with one thing changed, and all its other options as they were."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import fingerprint
from ..checks import shown
from ..data.intake import Observations, observe
from ..errors import DataError, ParameterError, SVError, caught_doubts
from ..estimation.options import FEWEST_LAGS, MAX_LAG
from ..estimation.result import FitResult
from ..filtering.measurement import kinds_in
from ..progress import Progress, part_of

FIT, NU_Z, CLOSES, WITHOUT = "fit", "nu_z", "closes", "without"
HALVES = ("first_half", "second_half")
FIRST_LAGS = {"half_first_lag": 0.5, "twice_first_lag": 2}
LAST_LAGS = {"half_last_lag": 0.5, "twice_last_lag": 2}
OTHER_POWER = "other_power"
MATCHED = (*FIRST_LAGS, *LAST_LAGS, OTHER_POWER)
"""The refits that change only what GMM matches."""


class Obstacle(StrEnum):
    METHOD = "method"
    ALREADY = "already"
    ONE_FACTOR = "one_factor"
    UNDATED = "undated"
    TOO_SHORT = "too_short"
    NO_ROOM = "no_room"


@dataclass(frozen=True)
class Change:
    data: Observations
    options: Mapping[str, Any] = field(default_factory=dict)


def fitted_data(fit: FitResult, data: Any) -> Observations:
    """`data` as the fit saw them. Any others are refused, since their refits would say nothing about it."""
    if not isinstance(fit, FitResult):
        raise ParameterError(f"The first argument must be a result of `fit` or `load_fit`; got {shown(fit)}.")
    with caught_doubts():  # the fit has raised them
        seen = observe(data, fit.options.periods_per_year)
    if fingerprint(seen.values) != fit.data.fingerprint:
        fitted = fit.data.with_dates(f"{fit.data.count:,} returns")
        raise DataError(
            f"These {len(seen):,} returns are not the ones that were fitted ({fitted}). Pass the same series, "
            "over the same dates, or fit this one first."
        )
    if fit.measured and fit.measured not in kinds_in(seen):
        measure = "highs and lows" if fit.measured == "range" else "realized variance"
        raise DataError(
            f"The fit used {measure}, which these data lack. Use the series with its {measure}, or fit the "
            "closes alone first."
        )
    if fit.options.leave_out and seen.dates is None:
        raise DataError("The fit left some dates out, and these returns have none. Give them their dates.")
    seen = replace(seen, leave_out=fit.options.leave_out, doubts=())
    return seen if fit.measured else seen.closes_only()


def usual_changes(fit: FitResult, data: Observations) -> dict[str, Change | Obstacle]:
    changes = {
        NU_Z: _own_nu_z(fit, data),
        CLOSES: Change(data.closes_only()) if fit.measured else Obstacle.ALREADY,
        WITHOUT: _without_stormiest_month(fit, data),
        **dict(zip(HALVES, map(Change, halves(data)), strict=True)),
    }
    least = fit.estimator.least_returns
    return {
        name: Obstacle.TOO_SHORT if isinstance(change, Change) and len(change.data.kept) < least else change
        for name, change in changes.items()
    }


def lag_changes(fit: FitResult, data: Observations) -> dict[str, Change | Obstacle]:
    """None for a method that matches no curves."""
    if not (lags := fit.matched):
        return {}
    first, last = fit.options.acf_lags
    used = int(lags.acf_first_lag), int(lags.acf_last_lag)
    longest = min(MAX_LAG, len(data.kept) // 2)
    ranges = {name: (max(int(used[0] * factor), 1), last) for name, factor in FIRST_LAGS.items()}
    ranges_by_last = {
        name: (first, min(int(used[1] * factor), longest)) for name, factor in LAST_LAGS.items()
    }

    def change(begin: int | None, end: int | None) -> Change | Obstacle:
        is_new = (begin or used[0], end or used[1]) != used
        has_room = (end or used[1]) - (begin or 1) + 1 >= FEWEST_LAGS
        return Change(data, {"acf_lags": (begin, end)}) if is_new and has_room else Obstacle.NO_ROOM

    other = Change(data, {"power": 3 - fit.options.power, "formula": "exact"})
    return {name: change(*ends) for name, ends in (ranges | ranges_by_last).items()} | {
        OTHER_POWER: other if "power" in fit.estimator.options else Obstacle.METHOD
    }


def _own_nu_z(fit: FitResult, data: Observations) -> Change | Obstacle:
    if "free" not in fit.estimator.options:
        return Obstacle.METHOD
    if NU_Z in fit.options.free:
        return Obstacle.ALREADY
    if fit.options.fixed.get("z_inf") == 0:
        return Obstacle.ONE_FACTOR
    return Change(data, {"free": (*fit.options.free, NU_Z)})


def _without_stormiest_month(fit: FitResult, data: Observations) -> Change | Obstacle:
    if "leave_out" not in fit.estimator.options:
        return Obstacle.METHOD
    month = stormiest_month(data)
    return Change(replace(data, leave_out=(*data.leave_out, month))) if month else Obstacle.UNDATED


def stormiest_month(data: Observations) -> tuple[str, str] | None:
    """The first and last day of the calendar month whose kept returns have the largest sum of squares."""
    kept = data.joined()
    if kept.dates is None:
        return None
    squares = pd.Series(kept.values - kept.values.mean()) ** 2
    month = pd.Period(str(squares.groupby(kept.dates.tz_localize(None).to_period("M")).sum().idxmax()))
    return str(month.asfreq("D", "start")), str(month.asfreq("D", "end"))


def halves(data: Observations) -> list[Observations]:
    """With equally many kept returns. Each has those of the left-out ranges that fall in it."""
    middle = int(np.flatnonzero(~data.left_out)[len(data.kept) // 2])
    parts = data.rows(slice(middle)), data.rows(slice(middle, None))
    return [
        replace(
            part, leave_out=tuple(r for r in part.leave_out if replace(part, leave_out=(r,)).left_out.any())
        )
        for part in parts
    ]


def refitted(fit: FitResult, change: Change, progress: Progress | None = None) -> FitResult:
    from ..estimation.fitting import fit as fit_model  # the page starts without SciPy and Numba

    options: dict[str, Any] = fit.options.as_dict() | {"leave_out": change.data.leave_out, **change.options}
    with caught_doubts():  # its grade holds its doubts
        return fit_model(change.data, progress=progress, **options)


def refit_all(
    fit: FitResult, changes: Mapping[str, Change | Obstacle], steps: Mapping[str, str], progress: Progress
) -> dict[str, FitResult | Obstacle | SVError]:
    """Each refit, or what stopped it. `steps` holds the message for each one's progress."""
    outcomes: dict[str, Any] = dict(changes)
    due = {name: change for name, change in changes.items() if isinstance(change, Change)}
    for place, (name, change) in enumerate(due.items()):
        try:
            outcomes[name] = refitted(fit, change, part_of(progress, (place, len(due)), steps[name]))
        except SVError as error:
            outcomes[name] = error
    return outcomes
