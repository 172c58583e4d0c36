"""All that one set of parameters says of the future: exactly, or sketched quickly while a slider moves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..filtering.inputs import Inputs
from ..filtering.volatility import CurrentVolatility, volatility_in
from ..model.params import Params
from .forecast import FAN_PATHS, fan_table, risk_table
from .future import Future
from .news import news_impact
from .outlook import outlook_table
from .summary import VolatilitySummary, summary_of

_SKETCH_PERIODS = 1000
"""The filter has all but forgotten what came earlier."""
_SKETCH_PATHS, _SKETCH_RISK_PATHS = FAN_PATHS // 8, FAN_PATHS
_LOSSES = ["value_at_risk", "expected_shortfall"]


@dataclass(frozen=True, eq=False)
class Extent:
    """What to forecast."""

    periods: int
    """Of the fan."""
    horizons: Sequence[int]
    levels: Sequence[float]
    moves: Floats
    """The returns at which to take the news impact."""


@dataclass(frozen=True, eq=False)
class Scenario:
    summary: VolatilitySummary
    fan: pd.DataFrame
    """The table of `forecast_volatility`."""
    news: pd.Series
    """From `news_impact`."""

    @classmethod
    def of(cls, inputs: Inputs, extent: Extent) -> Self:
        future = Future.after(inputs)
        summary = summary_of(inputs, future, extent.horizons, extent.levels)
        return cls(summary, fan_table(future, extent.periods, 0), news_impact(future, extent.moves))


class Sketcher:
    """Scenarios at other parameters, from few paths, recent data and no draws.

    Each is the exact scenario of an anchor, moved as far as the rough figures move. Their errors then cancel
    nearby, and at the anchor's parameters the sketch is exact.
    """

    def __init__(self, anchor: Inputs, exact: Scenario, extent: Extent) -> None:
        recent = anchor.data.rows(slice(-_SKETCH_PERIODS, None))
        self._inputs, self.exact, self._extent = (
            Inputs(anchor.params, recent, anchor.measurement),
            exact,
            extent,
        )
        self._base = self._rough(anchor.params)

    def at(self, params: Params) -> Scenario:
        summary, fan, news = self.exact.summary, self.exact.fan, self.exact.news
        (*levels, losses), (*base_levels, base_losses) = self._rough(params), self._base
        by_now, by_span, by_period, by_move = map(np.divide, levels, base_levels)
        summary = replace(
            summary,
            now=CurrentVolatility(*(summary.now * by_now)),
            ahead=summary.ahead * by_span,
            # A value at risk can lie near zero, where a ratio means nothing.
            risk=summary.risk.assign(
                **dict(zip(_LOSSES, (_losses(summary.risk) + losses - base_losses).T, strict=True))
            ),
        )
        return Scenario(summary, fan * _evened(by_period), news * by_move)

    def _rough(self, params: Params) -> tuple[Floats, ...]:
        future, extent = Future.after(replace(self._inputs, params=params)), self._extent
        return (
            np.array(volatility_in(future.model, future.states, future.dt)),
            outlook_table(future, 0, _SKETCH_PATHS).to_numpy(float),
            fan_table(future, extent.periods, 0, _SKETCH_PATHS).to_numpy(),
            news_impact(future, extent.moves).to_numpy(),
            _losses(risk_table(future, extent.horizons, extent.levels, 0, _SKETCH_RISK_PATHS)),
        )


def _evened(rows: Floats) -> Floats:
    """A running mean that widens with the horizon. Quantiles of few paths jitter from period to period."""
    places = np.arange(len(rows))
    first, end = places - places // 4, np.minimum(places + places // 4 + 1, len(rows))
    sums = np.vstack([np.zeros_like(rows[0]), rows.cumsum(axis=0)])
    return (sums[end] - sums[first]) / (end - first)[:, None]


def _losses(risk: pd.DataFrame) -> Floats:
    return np.column_stack([risk[name] for name in _LOSSES])
