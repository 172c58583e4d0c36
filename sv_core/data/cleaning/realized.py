"""A column of realized variance or volatility, whose units are worked out from the returns beside it."""

import re
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...calendars import period_name
from ..cells.vocabulary import says_percent
from ..frequency import TRADING_DAYS
from ..series import SeriesData
from ..wording import quoted
from .alignment import rows_early, shifted

_USUAL_SHARE = 0.75
"""Realized variance over the returns' variance. Most measures leave out the night."""
_POSSIBLE_SHARES = (0.1, 4.0)
_SHARE_DEVIATION = 0.5
_SLOPE_DEVIATION = 0.25
_LOG_CHI_SQUARED_MEAN = -1.27
_DAYS_IN_A_QUOTED_YEAR = 252.0
_FEWEST = 10


@dataclass(frozen=True)
class Unit:
    volatility: bool
    percent: bool
    annualised_over: float
    """The periods in a year, or 1 for a figure that is not annualised."""

    def variance(self, values: Floats) -> Floats:
        """The period's variance, in decimals."""
        return (
            (values**2 if self.volatility else values) / (1e4 if self.percent else 1) / self.annualised_over
        )

    def words(self, daily: bool) -> str:
        measure = "volatility" if self.volatility else "variance"
        scale = "decimals" if not self.percent else "percent" if self.volatility else "percent squared"
        if self.annualised_over != 1:
            return f"{measure} in {scale}, annualised over {self.annualised_over:g} {'days' if daily else 'periods'}"
        return f"daily {measure} in {scale}" if daily else f"{measure} a period, in {scale}"


def with_realized_variance(data: SeriesData, values: Floats, label: str) -> SeriesData:
    """The series with the column as its realized variance, or with a note on why not."""
    name, returns = quoted(label), data.returns.to_numpy()
    early = rows_early(returns, np.where(values > 0, values, np.nan))
    values = shifted(values, early)
    both = (values > 0) & (returns != 0)

    def left_out(reason: str) -> SeriesData:
        return replace(data, notes=[*data.notes, f"{name} was not used as a realized variance: {reason}."])

    if both.sum() < _FEWEST or (values < 0).sum() > 0.2 * both.sum():
        return left_out("too few of its values are positive")
    year = _DAYS_IN_A_QUOTED_YEAR if data.periods_per_year == TRADING_DAYS else data.periods_per_year
    units = [Unit(*unit) for unit in product((False, True), (False, True), dict.fromkeys((1.0, year)))]
    costs = {unit: _cost(unit, values[both], returns[both], label) for unit in units}
    best, second = sorted(units, key=costs.__getitem__)[:2]
    if costs[best] == np.inf:
        return left_out("in no usual unit does it match the size of the returns")
    variance = best.variance(np.where(values > 0, values, np.nan))
    if _is_smoothed(variance[values > 0]):
        return left_out("it moves as smoothly as an average over many periods, and each needs its own")
    daily = period_name(data.periods_per_year) == "day"
    share = variance[both].sum() / (returns[both] ** 2).sum()
    note = (
        f"{name} was read as the realized {best.words(daily)}. So read, it comes to {share:.0%} of the "
        "squared returns."
    )
    if early:
        whose, way = ("next", "later") if early > 0 else ("previous", "earlier")
        note += f" Its values belong to the {whose} row's return, so they were moved one row {way}."
    if costs[second] < costs[best] + 2:
        note += f" It could also be the {second.words(daily)}; if so, convert it to a variance in decimals."
    return replace(
        data,
        realized_variance=pd.Series(variance, data.returns.index, name="realized_variance"),
        realized_column=label,
        realized_unit=best.words(daily),
        notes=[*data.notes, note],
    )


def _cost(unit: Unit, values: Floats, returns: Floats, label: str) -> float:
    """Minus a log likelihood: the variance should match the squared returns in level and in proportion.

    Level alone cannot tell 1% a day from 1 percent squared, and names such as "RV" stand for either.
    """
    x, y = np.log(unit.variance(values)), np.log(returns**2) - _LOG_CHI_SQUARED_MEAN
    log_share = x.mean() - y.mean()
    if not _POSSIBLE_SHARES[0] < np.exp(log_share) < _POSSIBLE_SHARES[1]:
        return np.inf
    cost = ((log_share - np.log(_USUAL_SHARE)) / _SHARE_DEVIATION) ** 2 / 2
    x = x - x.mean()
    if squares := x @ x:
        slope = x @ y / squares
        # Where the returns do not follow the column at all, the slope says nothing about its unit.
        if slope > 2 * np.sqrt(y.var() / squares):
            cost += np.log(slope) ** 2 / (_SLOPE_DEVIATION**2 + y.var() / squares / slope**2) / 2
    text = label.casefold()
    contradictions = (
        bool(re.search("var" if unit.volatility else "vol|std|sigma|波动|波動", text)),
        says_percent(label) and not unit.percent,
        bool(re.search("ann|year", text)) and unit.annualised_over == 1,
    )
    return float(cost + 2 * sum(contradictions))


def _is_smoothed(variance: Floats) -> bool:
    """A period's own measure is noisy, so that its changes reverse. Those of a rolling window do not."""
    changes = np.diff(np.log(variance))
    if not changes.any():
        return True
    return bool(np.median(np.abs(changes)) < 0.25 and changes[1:] @ changes[:-1] > -0.1 * (changes @ changes))
