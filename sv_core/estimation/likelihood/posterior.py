"""The log posterior in the prior's normal coordinates, and its modes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...filtering.lanes import WIDTH
from ...parallel import on_threads
from ..coordinates import Coordinates
from ..space import Box, Named
from .objective import Objective
from .priors import FARTHEST, Prior
from .search import Optimum, maximise

_STARTS = (((0.5, 25, 400), (0.35, 5, 100)), ((0.7, 80, 2000), (0.6, 200, 5)))
"""Y's share of the level, and both time scales in periods. In the last, Y is the slow factor. A pair is searched at
once, and the second pair learns from the first."""
_TOLERANCE = 0.02
_NEGLIGIBLE_MODE = 12.0
"""How far below the highest a mode's log density may lie and still be searched for."""
_START_WITHIN = 2.5
"""In the prior's standard deviations."""
_JACOBIAN_STEP = 1e-5


@dataclass(frozen=True)
class Posterior:
    """Log densities are those of the standardised returns."""

    objective: Objective
    """Without a penalty, and with any measurement's constants held."""
    coordinates: Coordinates
    prior: Prior

    @cached_property
    def box(self) -> Box:
        return Box(dict.fromkeys(self.prior.space.free, (-FARTHEST, FARTHEST)))

    @property
    def trust_region(self) -> Floats:
        return np.ones(len(self.box.free))

    ridge = trust_region  # the prior's information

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

    def values(self, normals: Floats, precision: type = np.float64) -> Floats:
        values = self.objective.values(self.points(self.prior.values(normals)), precision)
        return np.nan_to_num(values - (normals**2).sum(axis=1) / 2, nan=-1e300, posinf=-1e300, neginf=-1e300)

    def scores(self, normals: Floats) -> tuple[float, Floats]:
        box, steps = self.objective.box, np.where(normals > 0, -_JACOBIAN_STEP, _JACOBIAN_STEP)
        points = self.points(self.prior.values(np.vstack([normals, normals + np.diag(steps)])))
        jacobian = (points[1:] - points[0])[:, box.lower < box.upper].T / steps
        value, scores = self.objective.scores(points[0])
        return value - float(normals @ normals) / 2, scores @ jacobian - normals / len(scores)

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
        if (
            len(space.free) == WIDTH
        ):  # the drift hardly bears on the mode, and without it a gradient takes one pass
            rough = self.holding(mu=np.clip(start["mu"], *space.bounds["mu"]))

        def from_start(design: tuple[float, float, float]) -> Optimum:
            share, tau_y, tau_z = design
            base = rough.parameters(found[0]) if found else start
            level, fast = base["y_inf"] + base["z_inf"], share if two_factors else 1
            varied = {
                "y_inf": fast * level,
                "z_inf": (1 - fast) * level,
                "tau_y": tau_y * dt,
                "tau_z": tau_z * dt,
            }
            return rough._mode_from({**base, **varied}, found, _START_WITHIN)

        found: list[Optimum] = []
        for pair in _STARTS[: 1 + two_factors]:
            found = _highest([*found, *on_threads(from_start, pair)])
        distinct: list[Optimum] = []
        for mode in found:
            distinct = _highest([*distinct, self._mode_from(rough.parameters(mode), distinct, FARTHEST)])
        return distinct

    def _mode_from(self, start: Named, known: list[Optimum], within: float) -> Optimum:
        floor = known[0].value - _NEGLIGIBLE_MODE if known else -np.inf
        return maximise(self, self.prior.normals(start, within), _TOLERANCE, known, floor)


def _highest(modes: list[Optimum]) -> list[Optimum]:
    """Each mode once, the highest first, without the negligible ones."""
    kept: list[Optimum] = []
    for mode in sorted(modes, key=lambda mode: -mode.value):
        normals = Posterior.normals(mode)
        if not any(other.holds(normals - Posterior.normals(other)) for other in kept):
            kept.append(mode)
    return [mode for mode in kept if mode.value >= kept[0].value - _NEGLIGIBLE_MODE]
