"""The log posterior in the prior's normal coordinates, and its modes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...filtering.simd import WIDTH
from ..coordinates import Coordinates
from ..space import Box, Named
from .objective import COARSE_STEP, Objective
from .priors import FARTHEST, Prior
from .search import Optimum, maxima

_STARTS = (((0.5, 25, 400), (0.35, 5, 100)), ((0.7, 80, 2000), (0.6, 200, 5)))
"""Y's share of the level, and both time scales in periods. In the last, Y is the slow factor. A pair is searched at
once, and the second pair learns from the first."""
_TOLERANCE = 0.02
_RIPPLE = 0.05
"""Crashes leave ripples in the log density, among which a search can spend dozens of passes for no real gain."""
_NEGLIGIBLE_MODE = 12.0
"""How far below the highest a mode's log density may lie and still be searched for."""
_START_WITHIN = 2.5
"""In the prior's standard deviations."""


@dataclass(frozen=True)
class Posterior:
    """Log densities are those of the standardised returns."""

    objective: Objective
    """In single precision, without a penalty, and with any measurement's constants held."""
    coordinates: Coordinates
    prior: Prior

    @cached_property
    def box(self) -> Box:
        return Box(dict.fromkeys(self.prior.space.free, (-FARTHEST, FARTHEST)))

    @property
    def trust_region(self) -> Floats:
        return np.ones(len(self.box.free))

    ridge = trust_region  # the prior's information

    @property
    def gradient_step(self) -> Floats:
        return COARSE_STEP * self.trust_region

    def holding(self, **values: float) -> Self:
        objective = self.objective.holding(**self.coordinates.point(values))
        return replace(
            self, objective=objective, prior=replace(self.prior, space=self.prior.space.holding(**values))
        )

    def points(self, values: Named) -> Floats:
        """The objective's, for parameters."""
        box = self.objective.box
        points = box.named(box.lower) | self.coordinates.point(values)
        return np.stack(np.broadcast_arrays(*points.values()), axis=-1)

    def values(self, normals: Floats) -> Floats:
        values = self.objective.values(self.points(self.prior.values(normals)))
        return np.nan_to_num(values - (normals**2).sum(axis=1) / 2, nan=-1e300, posinf=-1e300, neginf=-1e300)

    def shares(self, normals: Floats) -> Floats:
        shares = self.objective.shares(self.points(self.prior.values(normals)))
        shares -= (normals**2).sum(axis=1) / (2 * len(shares))
        return shares

    @staticmethod
    def normals(mode: Optimum) -> Floats:
        return np.array([*mode.point.values()])

    def parameters(self, mode: Optimum) -> dict[str, Any]:
        return {name: value[0] for name, value in self.prior.values(self.normals(mode)[None]).items()}

    def log_likelihood(self, mode: Optimum) -> float:
        return mode.value + float(self.normals(mode) @ self.normals(mode)) / 2

    def modes(self, start: Named) -> list[Optimum]:
        """The distinct modes that searches reach from several variations of parameters, the highest first."""
        space, dt = self.prior.space, self.coordinates.dt
        two_factors, rough = bool(space.bounds["z_inf"][1]), self
        # The drift hardly bears on the mode, and without it a pair of gradients takes one pass.
        if len(space.free) == WIDTH:
            rough = self.holding(mu=np.clip(start["mu"], *space.bounds["mu"]))

        def varied(base: Named, share: float, tau_y: float, tau_z: float) -> Named:
            level, fast = base["y_inf"] + base["z_inf"], share if two_factors else 1
            levels = {"y_inf": fast * level, "z_inf": (1 - fast) * level}
            return {**base, **levels, "tau_y": tau_y * dt, "tau_z": tau_z * dt}

        found: list[Optimum] = []
        for pair in _STARTS[: 1 + two_factors]:
            base = rough.parameters(found[0]) if found else start
            found = rough._with_modes_from([varied(base, *design) for design in pair], found, _START_WITHIN)
        if rough is self:
            return found
        return self._with_modes_from([*map(rough.parameters, found)], [], FARTHEST)

    def _with_modes_from(self, starts: list[Named], known: list[Optimum], within: float) -> list[Optimum]:
        floor = known[0].value - _NEGLIGIBLE_MODE if known else -np.inf
        normals = [self.prior.normals(start, within) for start in starts]
        return _highest([*known, *maxima(self, normals, _TOLERANCE, known, floor, _RIPPLE)])


def _highest(modes: list[Optimum]) -> list[Optimum]:
    """Each mode once, the highest first, without the negligible ones."""
    kept: list[Optimum] = []
    for mode in sorted(modes, key=lambda mode: -mode.value):
        normals = Posterior.normals(mode)
        if not any(other.holds(normals - Posterior.normals(other)) for other in kept):
            kept.append(mode)
    return [mode for mode in kept if mode.value >= kept[0].value - _NEGLIGIBLE_MODE]
