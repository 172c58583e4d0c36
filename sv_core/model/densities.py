"""The stationary laws: inverse gamma for each factor, and a scale mixture of the shock for a short return."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, poch, stdtr

from ..arrays import Floats
from .params import Params
from .simulation import simulate_path

_NODES = 300
_BINS = 600
_DRAWS = 200_000


def factor_density(level: float, nu: float, at: Floats) -> Floats:
    """The inverse-gamma density with mean `level` and tail exponent `nu`."""
    ratio = (nu - 1) * level / at
    return np.exp(nu * np.log(ratio) - ratio - math.lgamma(nu)) / at


def _factor_nodes(level: float, nu: float) -> tuple[Floats, Floats]:
    """A grid in the logarithm, far enough out for the power-law tail."""
    if level == 0:
        return np.zeros(1), np.ones(1)
    nodes = level * np.exp(np.linspace(-7, 22, _NODES) / math.sqrt(nu))
    weights = factor_density(level, nu, nodes) * nodes
    return nodes, weights / weights.sum()


@dataclass(frozen=True)
class ReturnLaw:
    """The centred return over a period too short for the volatility to move. It has no skewness."""

    scales: Floats
    weights: Floats
    shock_dof: float | None = None

    @classmethod
    def of(cls, p: Params, dt: float) -> "ReturnLaw":
        if p.rho_yz and p.z_inf:
            # Correlated factors have no closed joint law, so a long seeded path stands in for it.
            step = min(p.tau_y, p.tau_z) / 4
            volatility = simulate_path(p, _DRAWS, step, np.random.default_rng(0))[1:].sum(axis=0)
            weights = np.full(_DRAWS, 1 / _DRAWS)
        else:
            (y, on_y), (z, on_z) = _factor_nodes(p.y_inf, p.nu), _factor_nodes(p.z_inf, p.shape_z)
            volatility, weights = np.add.outer(y, z).ravel(), np.outer(on_y, on_z).ravel()
        logs = np.log(volatility)
        bins = ((logs - logs.min()) / np.ptp(logs) * _BINS).astype(int)
        mass, variance = np.bincount(bins, weights), np.bincount(bins, weights * volatility**2)
        kept = mass > 1e-200
        return cls(np.sqrt(variance[kept] / mass[kept] * dt), mass[kept].astype(np.float64), p.shock_dof)

    def density(self, at: Floats) -> Floats:
        squares, dof = (at[:, None] / self.scales) ** 2, self.shock_dof
        if dof is None:
            return np.exp(-0.5 * squares) @ (self.weights / self.scales) / math.sqrt(2 * math.pi)
        peak = poch(dof / 2, 0.5) / math.sqrt(math.pi * (dof - 2))
        return peak * np.exp(-(dof + 1) / 2 * np.log1p(squares / (dof - 2))) @ (self.weights / self.scales)

    def beyond(self, size: Floats) -> Floats:
        """P(|return| > size)."""
        standard, dof = -size[:, None] / self.scales, self.shock_dof
        below = ndtr(standard) if dof is None else stdtr(dof, standard * math.sqrt(dof / (dof - 2)))
        return 2 * below @ self.weights
