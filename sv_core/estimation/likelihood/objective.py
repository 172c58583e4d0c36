"""The filter's log likelihood as a function of the search coordinates, with its derivatives.

Time counts periods and the returns have unit variance, so that no result depends on units. A point is

    (mu, y_inf, z_inf, log tau_y, log tau_z, rho_xy, 1/(nu − 1), 1/shock_dof)

in which the objective is close to quadratic. A last coordinate of 0 is the normal shock. With ranges or
realized variances the point goes on with the measurement's constants: (offset, size, sign, log noise).
"""

from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement

import numpy as np

from ...arrays import Floats
from ...filtering import kernel
from ...filtering.break_update import NEVER
from ...filtering.discrete import discretise
from ...filtering.lanes import WIDTH
from ...filtering.measurement import Measurement
from ...model.quantities import FITTED
from ..coordinates import TAU_Y, TAU_Z, Coordinates

TAIL = len(FITTED)
"""The position of 1/shock_dof in a point."""
OFFSET = TAIL + 1
"""The position of the first measurement constant."""

USUAL_SEPARATION = 10.0
"""The centre of the prior on tau_z / tau_y."""

_GRADIENT_STEP = 1e-7
_HESSIAN_STEP = 1e-4
_STANDARD = Coordinates(1.0, 1.0)


@dataclass(frozen=True)
class Objective:
    """The penalised log likelihood of standardised returns in a box. A held coordinate has equal bounds."""

    returns: Floats
    """NaN in a period without an observation."""
    lower: Floats
    upper: Floats
    measures: Floats = field(default_factory=lambda: kernel.NO_MEASURES)
    kind: str | None = None
    """Of the measures, if there are any."""
    measure_weight: float = 1.0
    """Of each measure's log density given its return. Any weight leaves the estimator consistent."""

    @property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.lower < self.upper)

    def holding(self, coordinate: int, value: float) -> "Objective":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[coordinate] = upper[coordinate] = value
        return replace(self, lower=lower, upper=upper)

    def measurement(self, points: Floats) -> Measurement | None:
        if self.kind is None:
            return None
        offset, size, sign, log_noise = points.T[OFFSET:]
        return Measurement(self.kind, offset, size, sign, np.exp(log_noise))

    def clipped(self, points: Floats) -> Floats:
        """Inside the box, and exactly on a lower bound that only rounding has missed."""
        return np.where(points < self.lower + 1e-12, self.lower, np.minimum(points, self.upper))

    def penalty(self, points: Floats) -> Floats:
        """The data barely time the slow factor, so log(tau_z / tau_y) has a weak prior: Student's t(4)."""
        distance = points[..., TAU_Z] - points[..., TAU_Y] - np.log(USUAL_SEPARATION)
        return 2.5 * np.log1p(distance**2 / 4) * (TAU_Z in self.free)

    def values(self, points: Floats) -> Floats:
        """The objective at each row of `points`."""
        totals = [self._weighted(*self.log_densities(batch)).sum(axis=0) for batch in _batches(points)]
        return np.concatenate(totals) - self.penalty(points)

    def scores(self, point: Floats) -> tuple[float, Floats]:
        """The objective at `point`, and each period's share of its derivatives by the free coordinates.

        The shares sum to the gradient, and their outer product estimates the information.
        """
        sizes, moves = self._inward_moves(point, _GRADIENT_STEP)
        points = np.vstack([point, point + moves])
        densities = np.hstack([self._shares(*self.log_densities(batch)) for batch in _batches(points)])
        densities -= self.penalty(points) / len(densities)
        return float(densities[:, 0].sum()), (densities[:, 1:] - densities[:, :1]) / sizes

    def information(self, point: Floats) -> Floats:
        """The observed information: minus the Hessian in the free coordinates."""
        sizes, moves = self._inward_moves(point, _HESSIAN_STEP)
        first, second = np.array(list(combinations_with_replacement(range(len(sizes)), 2))).T
        values = self.values(np.vstack([point, point + moves, point + moves[first] + moves[second]]))
        singles, pairs = np.split(values[1:] - values[0], [len(sizes)])
        matrix = np.empty((len(sizes), len(sizes)))
        matrix[first, second] = matrix[second, first] = singles[first] + singles[second] - pairs
        return matrix / np.outer(sizes, sizes)

    def _inward_moves(self, point: Floats, size: float) -> tuple[Floats, Floats]:
        sizes = np.where(point + 2 * size > self.upper, -size, size)
        return sizes[self.free], np.diag(sizes)[self.free]

    def _weighted(self, joint: Floats, alone: Floats | None) -> Floats:
        return joint if alone is None else alone + self.measure_weight * (joint - alone)

    def _shares(self, joint: Floats, alone: Floats | None) -> Floats:
        """A weight w multiplies the measures' information by w, so their scores must vary by √w."""
        if alone is None:
            return joint
        given = joint - alone
        mean = given.mean(axis=0)
        return alone + self.measure_weight * mean + np.sqrt(self.measure_weight) * (given - mean)

    def log_densities(self, batch: Floats) -> tuple[Floats, Floats | None]:
        """For up to `WIDTH` points: of the returns with their measures and, if those have a weight, without."""
        points = batch[np.minimum(np.arange(WIDTH), len(batch) - 1)]
        parameters = dict(zip(FITTED, _STANDARD.vector(points).T, strict=True))
        dof = 1 / points[:, TAIL] if self.upper[TAIL] else None
        model = discretise(1.0, **parameters, shock_dof=dof, measurement=self.measurement(points))
        alone = kernel.NO_DENSITIES if self.measure_weight == 1 else np.empty((len(self.returns), WIDTH))
        arguments = model.rows, model.stationary, model.student, NEVER, kernel.NO_HISTORY, alone
        joint = kernel.run(self.returns, self.measures, *arguments)
        return joint[:, : len(batch)], alone[:, : len(batch)] if len(alone) else None


def constants_point(measurement: Measurement | None) -> Floats:
    """The end of a point, from `OFFSET` on."""
    if measurement is None:
        return np.empty(0)
    return np.array([measurement.offset, measurement.size, measurement.sign, np.log(measurement.noise)])


def constants_start(objective: Objective) -> Floats:
    """Typical constants, with the offset that these measures and returns suggest. Empty without measures."""
    if objective.kind is None:
        return np.empty(0)
    typical, seen = Measurement.typical(objective.kind), np.isfinite(objective.measures)
    level = np.abs(objective.returns[seen]).mean() * np.sqrt(np.pi / 2)
    offset = np.log(np.exp(objective.measures[seen]).mean() / level) - 0.5 * typical.size - 0.07
    return constants_point(
        replace(typical, offset=np.clip(offset, objective.lower[OFFSET], objective.upper[OFFSET]))
    )


def _batches(points: Floats) -> list[Floats]:
    return [points[start : start + WIDTH] for start in range(0, len(points), WIDTH)]
