"""From a series and the options to the objective that both likelihood methods work on, and back."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import minimum_filter1d

from ...arrays import Floats
from ...data.intake import Observations
from ...filtering import measurement
from ...filtering.measurement import Measurement, kinds_in
from ...filtering.periods import Periods
from ...model.params import Params
from ..coordinates import Coordinates
from ..facts import Likelihood
from ..options import FitOptions
from ..space import Box, Named, search_space
from .objective import Objective, constants_of

MEASURED_NU_FLOOR = 3.0
"""Ranges show how much the volatility itself moves, and above ν = 4 the model cannot move that much."""
FEWEST_MEASURES = 100
"""With fewer usable ranges or realized variances, a fit goes by the returns alone."""

_TICK_WINDOW = 21


@dataclass(frozen=True)
class Problem:
    data: Observations
    space: Box
    coordinates: Coordinates
    objective: Objective

    @classmethod
    def of(cls, data: Observations, options: FitOptions, measure_weight: float) -> Self:
        scale, kind = float(np.std(data.kept)), _kind_to_fit(data)
        coordinates, space = Coordinates(scale, options.dt), search_space(data.volatility, options)
        periods, box = Periods.of(data, kind), Box({})
        if kind:
            tails = {name: space.bounds[name] for name in ("nu", "nu_z") if name in space.free}
            space = space.with_bounds(
                **{n: (min(low, MEASURED_NU_FLOOR), high) for n, (low, high) in tails.items()}
            )
            offset, size, sign, noise = measurement.CONSTANTS.values()
            box = Box(constants_of(Measurement(kind, offset, size, sign, noise)))
        returns = np.where(periods.returns == 0, without_zeros(data.gapped), periods.returns)
        box = coordinates.box(space).with_bounds(**box.bounds)
        measures = periods.measures - np.log(scale)
        objective = Objective(returns / scale, box, measures, kind, measure_weight if kind else 1.0)
        return cls(data, space, coordinates, objective)

    def with_normal_shock(self) -> Self:
        return replace(
            self, space=self.space.without("shock_dof"), objective=self.objective.with_normal_shock()
        )

    def params(self, point: Named) -> Params:
        return Params(**self.space.named(self.space.array(self.coordinates.values(point))))

    def value(self, point: Named, measure_weight: float | None = None) -> float:
        """The objective for the returns as they came: not standardised, and with their zeros."""
        scale, returns = self.coordinates.scale, Periods.of(self.data, None).returns
        weight = (
            measure_weight
            if self.objective.kind and measure_weight is not None
            else self.objective.measure_weight
        )
        objective = replace(self.objective, returns=returns / scale, measure_weight=weight)
        value = objective.values(objective.box.array(point)[None])[0]
        return float(value - np.isfinite(returns).sum() * np.log(scale))

    def likelihood(self, point: Named) -> Likelihood:
        measured = int(np.isfinite(self.objective.measures).sum())
        return Likelihood(self.value(point, 0.0) + self.objective.penalty(point), measured or None)


def without_zeros(returns: Floats) -> Floats:
    """Exact zeros make the likelihood unbounded, so each becomes a move too small for the price to show.

    The smallest move nearby stands for one tick. A move between two prices that round alike has a root mean
    square of 1/√6 ticks.
    """
    zeros, moves = np.flatnonzero(returns == 0), np.flatnonzero(np.abs(returns) > 0)
    ticks = minimum_filter1d(np.abs(returns[moves]), _TICK_WINDOW)
    filled = returns.copy()
    filled[zeros] = np.interp(zeros, moves, ticks) / np.sqrt(6) * (-1.0) ** np.arange(len(zeros))
    return filled


def _kind_to_fit(data: Observations) -> str | None:
    """The realized variance is the more precise measure, unless it covers far fewer periods than the range."""
    counts = {kind: int(np.isfinite(Periods.of(data, kind).measures).sum()) for kind in kinds_in(data)}
    enough = max(FEWEST_MEASURES, max(counts.values(), default=0) / 2)
    return next((kind for kind, count in counts.items() if count >= enough), None)
