"""Which values of a parameter do the data allow? GMM's criterion is no χ², so each value is tested by simulation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ..estimation.moments.held import HeldFits
from ..estimation.simulated_rises import ONE_FACTOR, model_to_simulate, simulated_rises
from ..model.params import Params

_SAMPLES, _LEVEL = 199, 0.95
_FEWEST, _CLEAR = 19, 2.5
"""A test may stop after so many samples, if the data's rise is so many times the largest of theirs."""


@dataclass(frozen=True)
class End:
    value: float
    limit: float
    """The rise that chance gives there one time in twenty."""


@dataclass(frozen=True)
class AllowedRange:
    """The values at which the data's rise is one that chance gives at least one time in twenty."""

    held: HeldFits
    on_sample: Callable[[], None] = lambda: None
    """Called for each simulated sample, so that a job can show that it lives."""

    def end(self, side: int) -> End:
        """The lower for −1, and the upper for 1. It bisects the grid, and interpolates in the last step."""
        held = self.held
        outward = held.grid[side * (held.grid - getattr(held.best.params, held.name)) >= 0][::side]
        rises = [max(held.rise(row), 0) for row in held.along(outward)]
        limit_at = cache(lambda place: self._limit(outward[place], rises[place]))
        allowed, refused = 0, len(outward)
        while refused - allowed > 1:
            middle = (allowed + refused) // 2
            allowed, refused = (middle, refused) if rises[middle] <= limit_at(middle) else (allowed, middle)
        if refused == len(outward):
            return End(float(outward[-1]), limit_at(allowed))
        pair = [allowed, refused]
        margins = [np.sqrt(rises[place]) - np.sqrt(limit_at(place)) for place in pair]
        value, limit = (np.interp(0, margins, ends) for ends in (outward[pair], [*map(limit_at, pair)]))
        return End(float(value), float(limit))

    @cached_property
    def _others(self) -> Params:
        return model_to_simulate(self.held.fit, self.held.locks)

    def _truth(self, value: float) -> Params:
        """Without its slow factor the other parameters must stand in for it, as in the test of a second factor."""
        held = {self.held.name: value}
        if held == ONE_FACTOR:
            return model_to_simulate(self.held.fit, self.held.locks | held)
        return replace(self._others, **held)

    def _limit(self, value: float, rise: float) -> float:
        """It stops once `rise` is known to lie on one side of it."""
        rises = []
        for simulated in simulated_rises(self.held, self._truth(value), _SAMPLES, self.held.fit.options.seed):
            rises.append(simulated)
            self.on_sample()
            is_allowed = sum(other >= rise for other in rises) >= round((1 - _LEVEL) * (_SAMPLES + 1))
            if len(rises) >= _FEWEST and (is_allowed or rise > _CLEAR * max(rises)):
                break
        return float(np.quantile(rises, _LEVEL, method="weibull"))
