"""The filter's log likelihood as a function of the search coordinates, with its derivatives.

Time counts periods and the returns have unit variance, so that no result depends on units. The coordinates are
those of `Coordinates`, in which the objective is close to quadratic. Without `shock_dof` the shock is normal. With
ranges or realized variances there are also the measurement's `CONSTANTS`.
"""

from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...filtering import kernel
from ...filtering.break_update import NEVER
from ...filtering.discrete import DiscreteModel, discretise
from ...filtering.measurement import Measurement
from ...parallel import on_threads
from ..coordinates import Coordinates
from ..space import Box, Named
from .priors import separation_penalty

CONSTANTS = ("offset", "size", "sign", "log_noise")

_TRUST_REGION = {
    "mu": 0.5,
    "y_inf": 0.5,
    "z_inf": 0.5,
    "tau_y": 1.0,
    "tau_z": 1.0,
    "rho_xy": 0.4,
    "rho_xz": 0.4,
    "nu": 0.2,
    "nu_z": 0.2,
    "shock_dof": 0.1,
    "offset": 0.3,
    "size": 0.15,
    "sign": 0.15,
    "log_noise": 0.4,
}
_GRADIENT_STEP = 1e-7
COARSE_STEP = 0.002
"""For a gradient in single precision, as a share of the trust region. A smaller one would measure the rounding."""
_HESSIAN_STEP = 1e-4
_STANDARD = Coordinates(1.0, 1.0)


@dataclass(frozen=True)
class Objective:
    """The log likelihood of standardised returns in a box of coordinates."""

    returns: Floats
    """NaN in a period without an observation."""
    box: Box
    measures: Floats = field(default_factory=lambda: kernel.NO_MEASURES)
    kind: str | None = None
    """Of the measures, if there are any."""
    measure_weight: float = 1.0
    """Of each measure's log density given its return. Any weight leaves the estimator consistent."""
    penalised: bool = True
    """Whether it adds the prior on tau_z / tau_y, since the data barely time the slow factor."""
    precision: type = np.float64
    """Single precision takes twice the points in a pass, and errs by about 0.001."""

    @property
    def gradient_step(self) -> Any:
        return _GRADIENT_STEP if self.precision is np.float64 else COARSE_STEP * self.trust_region

    @property
    def trust_region(self) -> Floats:
        return np.array([_TRUST_REGION[name] for name in self.box.free])

    @property
    def ridge(self) -> Floats:
        return 0.01 / self.trust_region**2 + [name == "tau_z" for name in self.box.free]

    def holding(self, **coordinates: float) -> Self:
        return replace(self, box=self.box.holding(**coordinates))

    def holding_constants(self, point: Named) -> Self:
        return self.holding(**{name: point[name] for name in CONSTANTS}) if self.kind else self

    def with_normal_shock(self) -> Self:
        return replace(self, box=self.box.without("shock_dof"))

    def measurement(self, point: Named) -> Measurement | None:
        if self.kind is None:
            return None
        offset, size, sign, log_noise = (point[name] for name in CONSTANTS)
        return Measurement(self.kind, offset, size, sign, np.exp(log_noise))

    def penalty(self, point: Named) -> Any:
        applies = self.penalised and "tau_z" in self.box.free
        return separation_penalty(point["tau_z"] - point["tau_y"]) if applies else 0.0

    def values(self, points: Floats) -> Floats:
        """The objective at each row of `points`."""
        totals = np.concatenate(on_threads(self._total, self._batches(points)))
        return totals[: len(points)] - self.penalty(self.box.named(points))

    def shares(self, points: Floats) -> Floats:
        batches = on_threads(self._shares, self._batches(points))
        by_column = np.empty((len(self.returns), len(batches) * batches[0].shape[1]), order="F")
        shares = np.concatenate(batches, axis=1, out=by_column)[:, : len(points)]
        shares -= self.penalty(self.box.named(points)) / len(shares)
        return shares

    def information(self, point: Floats) -> Floats:
        """The observed information: minus the Hessian in the free coordinates."""
        sizes, moves = self.box.inward_moves(point, _HESSIAN_STEP)
        first, second = np.array(list(combinations_with_replacement(range(len(sizes)), 2))).T
        values = self.values(np.vstack([point, point + moves, point + moves[first] + moves[second]]))
        singles, pairs = np.split(values[1:] - values[0], [len(sizes)])
        matrix = np.empty((len(sizes), len(sizes)))
        matrix[first, second] = matrix[second, first] = singles[first] + singles[second] - pairs
        return matrix / np.outer(sizes, sizes)

    def _batches(self, points: Floats) -> list[DiscreteModel]:
        point = self.box.named(points)
        parameters = _STANDARD.values({name: x for name, x in point.items() if name not in CONSTANTS})
        return [*discretise(1.0, **parameters, measurement=self.measurement(point)).batches(self.precision)]

    def _total(self, batch: DiscreteModel) -> Floats:
        alone, joint = (np.einsum("ij->j", each, dtype=np.float64) for each in self._log_densities(batch))
        return alone + self.measure_weight * (joint - alone)

    def _shares(self, batch: DiscreteModel) -> Floats:
        """A weight w multiplies the measures' information by w, so their scores must vary by √w."""
        alone, joint = self._log_densities(batch)
        if alone is joint:
            return joint
        weight, given = self.measure_weight, np.subtract(joint, alone, dtype=np.float64)
        mean = np.einsum("ij->j", given) / len(given)
        given *= np.sqrt(weight)
        given += alone
        given += (weight - np.sqrt(weight)) * mean
        return given

    def _log_densities(self, batch: DiscreteModel) -> tuple[Floats, Floats]:
        """Of the returns without their measures, and with them. At full weight only the second is computed."""
        alone: Floats = np.empty(
            (len(self.returns) * (self.measure_weight != 1), len(batch)), batch.rows.dtype
        )
        model = batch.rows, batch.stationary, batch.student
        joint = kernel.run(self.returns, self.measures, *model, NEVER, kernel.NO_HISTORY, alone)
        return alone if len(alone) else joint, joint


def constants_of(measurement: Measurement | None) -> dict[str, Any]:
    """The measurement's part of a point."""
    if measurement is None:
        return {}
    values = measurement.offset, measurement.size, measurement.sign, np.log(measurement.noise)
    return dict(zip(CONSTANTS, values, strict=True))
