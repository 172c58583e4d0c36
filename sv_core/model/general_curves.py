"""Both curves straight from the generator: any correlations, and any start.

With σ = Y + Z and g(y, z) = E[σ² a lag later | y, z], a quadratic polynomial:

    leverage = E[σ (ρ_XY σ_Y Y ∂_y + ρ_XZ σ_Z Z ∂_z) g] / E[σ²]²
    ACF      = Cov(σ², g) / √(Var(dX²) Var(dX² a lag later)),   Var(dX²) = 3 E[σ⁴] − E[σ²]²
"""

import math

import numpy as np

from ..arrays import Floats
from . import generator
from .generator import Monomial
from .params import Params
from .start import Start


class _Expectations:
    """Expectations over the factors, `elapsed` years after their start."""

    def __init__(self, p: Params, degree: int, start: Start, elapsed: float) -> None:
        self.basis = generator.living_monomials(p, degree, start)
        self.moments = generator.initial_moments(p, self.basis, start)
        if start is not None:
            self.moments = self.moments @ generator.propagators(p, self.basis, np.array([elapsed]))[0]

    def weighted(self, sigma_order: int, terms: list[Monomial]) -> Floats:
        """E[σ^sigma_order · term] for each term."""
        return np.array([_sigma_power(sigma_order, self.basis, term) @ self.moments for term in terms])


def _sigma_power(order: int, basis: list[Monomial], times: Monomial = (0, 0, 0)) -> Floats:
    """Coefficients of (y + z)^order times a monomial."""
    _, m, n = times
    weights = {(0, m + i, n + order - i): math.comb(order, i) for i in range(order + 1)}
    return np.array([weights.get(term, 0.0) for term in basis])


def _later(p: Params, order: int, basis: list[Monomial], lags: Floats) -> Floats:
    """Coefficients of E[σ^order a lag later | y, z], one row per lag."""
    return generator.propagators(p, basis, lags) @ _sigma_power(order, basis)


def general_leverage(p: Params, lags: Floats, start: Start = None, elapsed: float = 0.0) -> Floats:
    now = _Expectations(p, 3, start, elapsed)
    quadratic = generator.living_monomials(p, 2, start)
    response = np.array([m * p.rho_xy * p.sigma_y + n * p.rho_xz * p.sigma_z for _, m, n in quadratic])
    variance = _sigma_power(2, now.basis) @ now.moments
    return _later(p, 2, quadratic, lags) @ (response * now.weighted(1, quadratic)) / variance**2


def general_acf(p: Params, lags: Floats, start: Start = None, elapsed: float = 0.0) -> Floats:
    now = _Expectations(p, 4, start, elapsed)
    quadratic = generator.living_monomials(p, 2, start)
    g = _later(p, 2, quadratic, lags)
    second, fourth = (_sigma_power(order, now.basis) @ now.moments for order in (2, 4))
    second_later = g @ now.weighted(0, quadratic)
    fourth_later = fourth if start is None else _later(p, 4, now.basis, lags) @ now.moments
    covariance = g @ now.weighted(2, quadratic) - second * second_later
    return covariance / np.sqrt((3 * fourth - second**2) * (3 * fourth_later - second_later**2))
