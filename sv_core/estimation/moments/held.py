"""Refits of a GMM fit with a parameter held, on the fit's own lags, weights and bounds."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from ...arrays import Floats
from ...data.intake import Observations
from ...errors import ParameterError
from ...model.params import Params
from ...model.quantities import QUANTITIES, Range
from ..options import FitOptions
from ..record import FitRecord
from ..space import Box, search_space
from .gmm import Criterion, Run, simulated_like
from .matching import KERNEL_POINT

_GRID_POINTS = 24
_FEW_VALUES = 8
"""Fewer have no near neighbours to start from, so each gets every start."""


@dataclass(frozen=True)
class MomentFit:
    """What refits need of a fit by the method "gmm"."""

    data: Observations
    params: Params
    options: FitOptions
    k_prime: int

    @classmethod
    def of(cls, fit: FitRecord, data: Observations) -> Self:
        if not (fit.estimator.has_profile and fit.matched):
            raise ParameterError(
                f'A profile needs a fit by the method "gmm", and this is {fit.estimator.noun}. Fit by "gmm", or read '
                "how this fit's parameters move together in its `correlation`."
            )
        return cls(data, fit.params, fit.options, int(fit.matched.acf_first_lag))

    @cached_property
    def criterion(self) -> Criterion:
        return replace(Criterion.of(self.data.gapped, self.options, thorough=True), k_prime=self.k_prime)


@dataclass(frozen=True)
class HeldFit:
    params: Params
    criterion: float
    converged: bool
    at_bounds: tuple[str, ...]
    """The refitted parameters that ended on a bound."""


class HeldFits:
    """Along the parameter `name`. `locks` are held throughout, in place of what the fit held."""

    def __init__(self, fit: MomentFit, name: str, locks: Mapping[str, float]) -> None:
        self.fit, self.name = fit, name
        self.locks = {other: value for other, value in locks.items() if other != name}
        self._criterion, self._coordinates = fit.criterion, fit.criterion.conditions.coordinates
        self._point = self._coordinates.point(fit.params.as_dict())

    @cached_property
    def bounds(self) -> Range:
        """Where the fit searched, or would have."""
        space = self._space(self._criterion, {})
        corners = (self._coordinates.params(end, 0, space) for end in self._criterion.box(space))
        least, most = sorted(getattr(corner, self.name) for corner in corners)
        return least, most

    @cached_property
    def best(self) -> HeldFit:
        """With the parameter free. It is the fit itself, unless the locks differ from what that held."""
        starts = [self._point] if self.locks == self.fit.options.fixed else self._starts(1)
        return self._held_fit(self._criterion.minimum(self._space(self._criterion, self.locks), starts), {})

    @cached_property
    def grid(self) -> Floats:
        """Across the bounds and through the best value, spaced as a slider spaces them."""
        quantity, (least, most) = QUANTITIES[self.name], self.bounds
        best = getattr(self.best.params, self.name)
        if quantity.log_from is None:  # no level far above the sample's volatility can fit
            top = (
                min(most, 1.25 * self._criterion.conditions.volatility)
                if quantity.dimension == "volatility"
                else most
            )
            values = np.linspace(least, top, _GRID_POINTS)
        else:
            origin = self.fit.options.highest_moment if self.name == "nu" else 0
            values = origin + np.geomspace(least - origin, most - origin, _GRID_POINTS)
        return np.union1d(values[~np.isclose(values, best)].clip(least, most), best)

    def along(self, values: Iterable[float]) -> list[HeldFit]:
        """The valley has branches, so each value is searched cold, and then from its neighbours on both sides."""
        values = list(values)
        spaces = {
            value: self._space(self._criterion, self.locks | {self.name: value}) for value in sorted(values)
        }
        starts = self._starts(len(spaces))
        runs = {value: self._criterion.minimum(space, starts) for value, space in spaces.items()}
        for neighbour, value in [*pairwise(spaces), *pairwise(reversed(spaces))]:
            other = self._criterion.minimum(spaces[value], [runs[neighbour][0]])
            if other[1] < runs[value][1] * (1 - 1e-7):
                runs[value] = other
        return [self._held_fit(runs[value], {self.name: value}) for value in values]

    def rise(self, row: HeldFit) -> float:
        """Of the criterion above the best fit's. A difference within the solver's tolerance is none."""
        return (
            0.0
            if math.isclose(row.criterion, self.best.criterion, rel_tol=1e-7)
            else row.criterion - self.best.criterion
        )

    def is_inside(self, row: HeldFit) -> bool:
        """Only a value outside the fit's bounds can beat the best fit."""
        return bool(self.bounds[0] - 1e-9 <= getattr(row.params, self.name) <= self.bounds[1] + 1e-9)

    def simulated_rise(self, truth: Params, rng: np.random.Generator) -> float:
        """In a sample from `truth`: how far the criterion rises when the parameter is held at its true value."""
        criterion = Criterion.of(simulated_like(self.fit.data, truth, rng), self.fit.options)
        point, space = (
            criterion.conditions.coordinates.point(truth.as_dict()),
            self._space(criterion, self.locks),
        )
        free = criterion.minimum(space, [point, *criterion.starts])
        held = criterion.minimum(space.holding(**{self.name: getattr(truth, self.name)}), [point, free[0]])
        return max(held[1] - free[1], 0)

    def _space(self, criterion: Criterion, held: Mapping[str, float]) -> Box:
        return search_space(criterion.conditions.volatility, replace(self.fit.options, fixed=held))

    def _starts(self, values: int) -> list[Floats]:
        """Far from the estimate the slow factor can be left alone, with the fast one at either end of its range."""
        slow = math.log(0.2 / self.fit.options.dt)
        slow_alone = [np.array([0, 0.75, fast, slow, 0, 0.24]) for fast in (-math.inf, math.inf)]
        usual = self._coordinates.starts(self._criterion.conditions.sample.x, values < _FEW_VALUES)
        return [self._point, *usual, *slow_alone]

    def _held_fit(self, run: Run, value: Mapping[str, float]) -> HeldFit:
        (point, criterion, converged), held = run, {**self.locks, **value}
        space = self._space(self._criterion, held)
        params, (lower, upper) = (
            self._coordinates.params(point, self.fit.params.mu, space),
            self._criterion.box(space),
        )
        at_end = dict(zip(KERNEL_POINT, (lower < upper) & ((point <= lower) | (point >= upper)), strict=True))
        if params.z_inf == 0 and "tau_z" not in held:  # it changes nothing then, so it stays where it was
            params, at_end["tau_z"] = replace(params, tau_z=self.fit.params.tau_z), False
        return HeldFit(params, criterion, converged, tuple(name for name in at_end if at_end[name]))
