"""Every model's forecasts from a rolling origin, set beside what came, and their scores."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from arch.univariate.backtest import traffic_light
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from ..data.intake import Observations
from ..errors import DataError
from .forecasts import LEVELS, THIS_MODEL, UNCALIBRATED, Forecasts, named
from .own_model import OwnModel
from .scoring import confidence_set, coverage, diebold_mariano, qlike, quantile_loss, shortfall_test

TRAFFIC_WINDOW = 250


def scored_spans(observed: np.ndarray, horizon: int) -> np.ndarray:
    """For each span of `horizon` periods, whether it begins and ends outside a halt."""
    ends = observed[horizon - 1 :]
    return observed[: len(ends)] & ends


@dataclass(frozen=True, eq=False)
class OutOfSample:
    data: Observations
    first: int
    """The position of the first period forecast."""
    horizons: tuple[int, ...]
    refit_every: int
    observed: np.ndarray
    """For each period forecast, whether it is scored. A halt is not."""
    pieces: dict[str, list[Forecasts]]
    """Each model's forecasts from each of its fits."""
    fits: list[OwnModel]
    """This model's."""
    calibration: Floats | None
    """What its value at risk and expected shortfall are multiplied by, if anything."""

    @classmethod
    def of(
        cls,
        models: Mapping[str, Callable[..., Any]],
        data: Observations,
        first: int,
        observed: np.ndarray,
        horizons: tuple[int, ...],
        refit_every: int,
        calibrated: bool,
        progress: Callable[[float, str], object],
    ) -> Self:
        """Fit each model to all the periods so far, forecast from each of the next `refit_every`, and repeat."""
        windows = list(pairwise([*range(first, len(data), refit_every), len(data)]))
        latest: dict[str, Any] = {}
        pieces: dict[str, list[Forecasts]] = {name: [] for name in models}
        fits, factors = [], []
        for done, (begin, end) in enumerate(windows):
            words = f"Fit {done + 1:,} of {len(windows):,}, up to {data.place(begin - 1)}"
            for turn, (name, model) in enumerate(models.items()):
                share = (done + turn / len(models)) / len(windows)
                progress(share, words if len(windows) > 1 else f"Fitting {named(name)}")
                latest[name] = model(data.rows(slice(begin)), latest.get(name))
                pieces[name].append(latest[name].forecast(data.rows(slice(end)), begin, horizons))
            fits.append(latest[THIS_MODEL])
            if calibrated:
                factors.append(fits[-1].calibration(data.rows(slice(end)), begin))
        calibration = np.concatenate(factors) if calibrated else None
        return cls(data, first, horizons, refit_every, observed, pieces, fits, calibration)

    @cached_property
    def forecasts(self) -> dict[str, Forecasts]:
        joined = {name: Forecasts.joined(pieces) for name, pieces in self.pieces.items()}
        if self.calibration is None:
            return joined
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
            sums[: len(windows), column] = np.where(scored_spans(self.observed, horizon), windows, np.nan)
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

    def leads(self, score: str, horizon: int) -> pd.DataFrame:
        """Each rival's `losses`, less this model's."""
        losses = self.losses(score, horizon)
        return losses.sub(losses[THIS_MODEL], axis=0).drop(columns=THIS_MODEL)

    def scores(self) -> pd.DataFrame:
        blocks = {}
        for score, horizon in [*(("qlike", horizon) for horizon in self.horizons), ("log_score", 1)]:
            losses, leads = self.losses(score, horizon), self.leads(score, horizon)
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
        models = {THIS_MODEL: self.usable[THIS_MODEL]}
        if self.calibration is not None:
            models[UNCALIBRATED] = Forecasts.joined(self.pieces[THIS_MODEL])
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
