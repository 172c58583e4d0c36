"""The forecasts of a walk through a series, set beside what came, and their scores."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from arch.univariate.backtest import traffic_light
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from ..data.intake import Observations
from ..errors import DataError
from .forecasts import LEVELS, THIS_MODEL, UNCALIBRATED, Forecasts
from .scoring import confidence_set, coverage, diebold_mariano, qlike, quantile_loss, shortfall_test

TRAFFIC_WINDOW = 250
_FEWEST_OUTCOMES = 20


@dataclass(frozen=True, eq=False)
class Walk:
    data: Observations
    first: int
    """The position of the first period forecast."""
    horizons: tuple[int, ...]
    refit_every: int
    observed: np.ndarray
    """For each period forecast, whether it is scored. A halt is not."""
    pieces: dict[str, list[Forecasts]]
    """Each model's forecasts from each of its fits."""
    calibration: Floats
    """What this model's value at risk and expected shortfall are multiplied by."""

    @cached_property
    def forecasts(self) -> dict[str, Forecasts]:
        joined = {name: Forecasts.joined(pieces) for name, pieces in self.pieces.items()}
        own = joined[THIS_MODEL]
        joined[THIS_MODEL] = replace(
            own,
            value_at_risk=self.calibration * own.value_at_risk,
            expected_shortfall=self.calibration * own.expected_shortfall,
        )
        return joined

    @cached_property
    def usable(self) -> dict[str, Forecasts]:
        if not self.forecasts[THIS_MODEL].usable:
            raise DataError(
                "The two-factor model's forecasts overflow on this series. Look for errors in the data, such "
                "as unadjusted splits, or start later."
            )
        return {name: forecast for name, forecast in self.forecasts.items() if forecast.usable}

    @property
    def returns(self) -> Floats:
        return self.data.values[self.first :]

    @cached_property
    def outcomes(self) -> Floats:
        """The sum of squared returns over each horizon. NaN where that begins or ends in a halt, or runs out.

        One mean serves all, so that a model's own estimate of it has no bearing on its QLIKE.
        """
        squares = (self.returns - self.data.values[: self.first].mean()) ** 2
        sums = np.full((len(squares), len(self.horizons)), np.nan)
        for column, horizon in enumerate(self.horizons):
            windows = sliding_window_view(squares, horizon).sum(axis=1)
            scored = self.observed[: len(windows)] & self.observed[horizon - 1 :]
            sums[: len(windows), column] = np.where(scored, windows, np.nan)
        for horizon, count in zip(self.horizons, np.isfinite(sums).sum(axis=0), strict=True):
            if count < _FEWEST_OUTCOMES:
                raise DataError(
                    f"Halts and stale prices leave too few stretches of {horizon} periods to score. "
                    "Shorten the horizons, or use a span in which the price moves."
                )
        return sums

    def table(self) -> pd.DataFrame:
        origins = self.data.labels[self.first - 1 : -1]
        blocks = []
        for name, forecast in self.forecasts.items():
            for column, horizon in enumerate(self.horizons):
                block = {"date": origins, "model": name, "horizon": horizon}
                block |= {"variance": forecast.variance[:, column], "outcome": self.outcomes[:, column]}
                if horizon == 1:
                    block |= {"return": self.returns, "log_density": forecast.log_density}
                    for place, level in enumerate(LEVELS):
                        block[f"value_at_risk_{level}"] = forecast.value_at_risk[:, place]
                        block[f"expected_shortfall_{level}"] = forecast.expected_shortfall[:, place]
                blocks.append(pd.DataFrame(block))
        return pd.concat(blocks, ignore_index=True)

    def losses(self, score: str, horizon: int) -> pd.DataFrame:
        """Of each usable model in each period scored, by the label of the first period forecast."""
        column = self.horizons.index(horizon)
        outcome = self.outcomes[:, column]
        losses = {
            name: qlike(forecast.variance[:, column], outcome) if score == "qlike" else -forecast.log_density
            for name, forecast in self.usable.items()
        }
        return pd.DataFrame(losses, index=self.data.labels[self.first :])[np.isfinite(outcome)]

    def scores(self) -> pd.DataFrame:
        blocks = {}
        for score, horizon in [*(("qlike", horizon) for horizon in self.horizons), ("log_score", 1)]:
            losses = self.losses(score, horizon)
            leads = losses.sub(losses[THIS_MODEL], axis=0).drop(columns=THIS_MODEL)
            blocks[score, horizon] = pd.DataFrame(
                {
                    "mean": losses.mean() * (1 if score == "qlike" else -1),
                    "lead": leads.mean(),
                    "p": {name: diebold_mariano(leads[name].to_numpy(), horizon) for name in leads},
                    "confidence_p": pd.Series(confidence_set(losses.to_numpy(), horizon), losses.columns),
                },
                index=losses.columns,
            )
        table = pd.concat(blocks)
        # With its levels in the rows' own order, pandas looks up a score and a horizon without a warning.
        codes, levels = zip(*(table.index.get_level_values(i).factorize() for i in range(3)), strict=True)
        return table.set_axis(pd.MultiIndex(list(levels), list(codes), names=["score", "horizon", "model"]))

    def risk(self) -> pd.DataFrame:
        returns, rows = self.returns[self.observed], {}
        models = {
            THIS_MODEL: self.usable[THIS_MODEL],
            UNCALIBRATED: Forecasts.joined(self.pieces[THIS_MODEL]),
        }
        for place, level in enumerate(LEVELS):
            for name, forecast in (models | self.usable).items():
                limit = forecast.value_at_risk[self.observed, place]
                ratio, p_value = shortfall_test(
                    returns, limit, forecast.expected_shortfall[self.observed, place]
                )
                light = traffic_light(returns, limit, (100 - level) / 100, min(TRAFFIC_WINDOW, len(returns)))
                rows[level, name] = coverage(returns, limit, level) | {
                    "quantile_loss": quantile_loss(returns, limit, level),
                    "shortfall_ratio": ratio,
                    "shortfall_p": p_value,
                    "recent_exceedances": light.exceptions,
                    "zone": light.zone,
                }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["level", "model"])
