"""The log posterior in the prior's normal coordinates, and its modes."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...model.quantities import FITTED
from ..coordinates import MU, RHO, TAU_Y, TAU_Z, Y_INF, Z_INF, Coordinates
from .objective import Objective
from .priors import Prior

_OWN = slice(len(FITTED), None)
"""What follows the seven parameters in a vector: the objective's own coordinates, as they are."""
_STARTS = ((0.5, 25, 400, -0.5), (0.35, 5, 100, -0.5), (0.7, 80, 2000, -0.5), (0.6, 200, 5, -0.5))
"""Y's share of the level, both time scales in periods, and ρ_XY. In the last, Y is the slow factor."""
_MAX_STEPS = 40
_TOLERANCE = 0.02
_TRUST_REGION = 1.0
_BACKTRACKS = 0.6 ** np.array([1, 2, 3, 4, 6, 8, 11, 14])
_SAME_MODE = 2.0
"""A point within this much log density of a mode, on its quadratic model, belongs to it."""
_HOPELESS = 12.0
"""A search gives up when even a generous reading of its expected gain leaves it this far behind."""
_NUDGE = 1e-5


@dataclass(frozen=True)
class Mode:
    normals: Floats
    log_density: float
    information: Floats
    """Minus the Hessian, from the outer product of the scores."""

    @property
    def log_likelihood(self) -> float:
        return self.log_density + float(self.normals @ self.normals) / 2

    @property
    def log_mass(self) -> float:
        """Laplace's approximation, up to a constant."""
        return self.log_density - float(np.linalg.slogdet(self.information)[1]) / 2

    def holds(self, normals: Floats) -> bool:
        offset = normals - self.normals
        return bool(offset @ self.information @ offset / 2 < _SAME_MODE)


@dataclass(frozen=True)
class Posterior:
    """Log densities are those of the standardised returns."""

    objective: Objective
    """Without a penalty."""
    coordinates: Coordinates
    prior: Prior

    def holding(self, position: int, value: float) -> "Posterior":
        lower, upper = self.prior.lower.copy(), self.prior.upper.copy()
        lower[position] = upper[position] = value
        objective = self.objective.holding(position, self.points(lower[None])[0, position])
        return replace(self, objective=objective, prior=replace(self.prior, lower=lower, upper=upper))

    def points(self, vectors: Floats) -> Floats:
        return np.hstack([self.coordinates.point(vectors[:, : len(FITTED)]), vectors[:, _OWN]])

    def log_density(self, normals: Floats) -> Floats:
        values = self.objective.values(self.points(self.prior.vectors(normals)))
        return np.nan_to_num(values - (normals**2).sum(axis=1) / 2, nan=-1e300)

    def modes(self, start: Floats) -> list[Mode]:
        """The distinct modes that searches reach from several variations of a vector, the highest first."""
        # The drift hardly bears on which mode is found, and with it held a gradient takes one pass.
        driftless = self.holding(MU, np.clip(start[MU], self.prior.lower[MU], self.prior.upper[MU]))
        found: list[Mode] = []
        for share, tau_y, tau_z, rho in _STARTS if self.prior.upper[Z_INF] else _STARTS[:2]:
            varied = driftless.vector(found[0]) if found else start.copy()
            level, fast = varied[Y_INF] + varied[Z_INF], share if self.prior.upper[Z_INF] else 1
            varied[[Y_INF, Z_INF]] = fast * level, (1 - fast) * level
            varied[[TAU_Y, TAU_Z]] = tau_y * self.coordinates.dt, tau_z * self.coordinates.dt
            varied[RHO] = varied[RHO] if found else rho
            found += driftless._new_mode(varied, found)
            found.sort(key=lambda mode: -mode.log_density)
        polished: list[Mode] = []
        for mode in found:
            if mode.log_density > found[0].log_density - _HOPELESS:
                polished += self._new_mode(driftless.vector(mode), polished, within=6)
        return sorted(polished, key=lambda mode: -mode.log_density)

    def vector(self, mode: Mode) -> Floats:
        return self.prior.vectors(mode.normals[None])[0]

    def _new_mode(self, start: Floats, known: list[Mode], within: float = 2.5) -> list[Mode]:
        """Gauss–Newton steps from a vector. Empty if they lead to a known mode, or nowhere near as high."""
        here, gradient = self._expansion(self.prior.normals(start[None], within)[0])
        for _ in range(_MAX_STEPS):
            step = np.linalg.solve(here.information, gradient)
            gain = float(gradient @ step) / 2
            if any(mode.holds(here.normals + step) and mode.log_density > here.log_density for mode in known):
                return []
            if known and here.log_density + 10 * gain < known[0].log_density - _HOPELESS:
                return []
            if gain < _TOLERANCE:
                break
            step /= max(np.abs(step).max() / _TRUST_REGION, 1)
            trial = self._expansion(here.normals + step)
            if not trial[0].log_density > here.log_density + 0.1 * (gradient @ step):
                shorter = here.normals + np.outer(_BACKTRACKS, step)
                values = self.log_density(shorter)
                if not values.max() > here.log_density + _TOLERANCE / 10:
                    break
                trial = self._expansion(shorter[values.argmax()])
            here, gradient = trial
        return [here]

    def _expansion(self, normals: Floats) -> tuple[Mode, Floats]:
        """The log density with its information, and its gradient."""
        identity = np.eye(len(normals))
        points = self.points(self.prior.vectors(np.vstack([normals, normals + _NUDGE * identity])))
        jacobian = (points[1:] - points[0])[:, self.objective.free] / _NUDGE
        value, scores = self.objective.scores(points[0])
        total = scores.sum(axis=0)
        outer = scores.T @ scores - np.outer(total, total) / len(scores)
        information = jacobian @ outer @ jacobian.T + identity
        return Mode(normals, value - float(normals @ normals) / 2, information), jacobian @ total - normals
