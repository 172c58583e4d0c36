"""The filter's log likelihood as a function of the search coordinates, with its derivatives.

Time counts periods and the returns have unit variance, so that no result depends on units. A point is

    (mu, y_inf, z_inf, log tau_y, log tau_z, rho_xy, 1/(nu − 1), 1/shock_dof)

in which the surface is close to quadratic. A last coordinate of 0 is the normal shock.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from ..arrays import Floats
from ..filtering import kernel
from ..filtering.discrete import discretise
from ..filtering.lanes import WIDTH
from ..filtering.volatility import NO_TRACE
from .estimate import natural_sizes
from .options import FITTED

MU, Y_INF, Z_INF, TAU_Y, TAU_Z, RHO, NU, TAIL = range(8)
TIME_SCALES = [TAU_Y, TAU_Z]

USUAL_SEPARATION = 10.0
"""The centre of the prior on tau_z / tau_y."""

_SLOPE_STEP = 1e-7
_CURVATURE_STEP = 1e-4


@dataclass(frozen=True)
class Units:
    """Converts between the seven parameters, in `FITTED` order, and their coordinates."""

    scale: float
    """The standard deviation of the returns."""
    dt: float

    @property
    def _sizes(self) -> Floats:
        return natural_sizes(self.scale, self.dt)

    def coordinates(self, parameters: Floats) -> Floats:
        point = parameters / self._sizes
        point[TIME_SCALES] = np.log(point[TIME_SCALES])
        point[NU] = 1 / (point[NU] - 1)
        return point

    def parameters(self, points: Floats) -> Floats:
        values = points[..., :TAIL].copy()
        values[..., TIME_SCALES] = np.exp(values[..., TIME_SCALES])
        values[..., NU] = 1 + 1 / values[..., NU]
        return values * self._sizes

    def slopes(self, point: Floats) -> Floats:
        """The derivative of each parameter by its own coordinate."""
        slopes = self._sizes
        slopes[TIME_SCALES] *= np.exp(point[TIME_SCALES])
        slopes[NU] = -1 / point[NU] ** 2
        return slopes


@dataclass(frozen=True)
class Surface:
    """The penalised log likelihood of standardised returns in a box. A held coordinate has equal bounds."""

    returns: Floats
    lower: Floats
    upper: Floats

    @property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.lower < self.upper)

    def holding(self, coordinate: int, value: float) -> "Surface":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[coordinate] = upper[coordinate] = value
        return replace(self, lower=lower, upper=upper)

    def clipped(self, points: Floats) -> Floats:
        """Inside the box, and exactly on a lower bound that only rounding has missed."""
        return np.where(points < self.lower + 1e-12, self.lower, np.minimum(points, self.upper))

    def penalty(self, points: Floats) -> Floats:
        """The data barely time the slow factor, so log(tau_z / tau_y) has a weak prior: Student's t(4)."""
        distance = points[..., TAU_Z] - points[..., TAU_Y] - np.log(USUAL_SEPARATION)
        return 2.5 * np.log1p(distance**2 / 4) * (TAU_Z in self.free)

    def values(self, points: Floats) -> Floats:
        """The surface at each row of `points`."""
        totals = [self._log_densities(batch).sum(axis=0) for batch in _batches(points)]
        return np.concatenate(totals) - self.penalty(points)

    def scores(self, point: Floats) -> tuple[float, Floats]:
        """The surface at `point`, and each period's share of its derivatives by the free coordinates."""
        sizes, moves = self._inward_moves(point, _SLOPE_STEP)
        points = np.vstack([point, point + moves])
        densities = np.hstack([self._log_densities(batch) for batch in _batches(points)])
        densities -= self.penalty(points) / len(densities)
        return float(densities[:, 0].sum()), (densities[:, 1:] - densities[:, :1]) / sizes

    def curvature(self, point: Floats) -> Floats:
        """Minus the second derivatives by the free coordinates."""
        sizes, moves = self._inward_moves(point, _CURVATURE_STEP)
        first, second = np.array(list(combinations_with_replacement(range(len(sizes)), 2))).T
        values = self.values(np.vstack([point, point + moves, point + moves[first] + moves[second]]))
        singles, pairs = np.split(values[1:] - values[0], [len(sizes)])
        matrix = np.empty((len(sizes), len(sizes)))
        matrix[first, second] = matrix[second, first] = singles[first] + singles[second] - pairs
        return matrix / np.outer(sizes, sizes)

    def _inward_moves(self, point: Floats, size: float) -> tuple[Floats, Floats]:
        sizes = np.where(point + 2 * size > self.upper, -size, size)
        return sizes[self.free], np.diag(sizes)[self.free]

    def _log_densities(self, batch: Floats) -> Floats:
        points = batch[np.minimum(np.arange(WIDTH), len(batch) - 1)]
        parameters = dict(zip(FITTED, Units(1.0, 1.0).parameters(points).T, strict=True))
        model = discretise(1.0, **parameters, shock_dof=1 / points[:, TAIL] if self.upper[TAIL] else None)
        densities = kernel.run(self.returns, model.rows, model.stationary, model.student, NO_TRACE)
        return densities[:, : len(batch)]


def _batches(points: Floats) -> list[Floats]:
    return [points[start : start + WIDTH] for start in range(0, len(points), WIDTH)]
