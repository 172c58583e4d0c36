"""Both curves straight from the generator: any correlations, and any start.

With σ = Y + Z, the power q, and g(y, z) = E[σ^q a lag later | y, z], a polynomial of degree q:

    leverage ∝ E[σ (ρ_XY σ_Y Y ∂_y + ρ_XZ σ_Z Z ∂_z) g]
    ACF      ∝ Cov(σ^q, g)

The normalisers, which hold the shock, are in `powers`.
"""

import math

import numpy as np

from ..arrays import Floats
from . import generator
from .generator import Monomial
from .params import Params
from .powers import acf_normaliser, leverage_normaliser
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


def general_leverage(
    p: Params, lags: Floats, start: Start = None, elapsed: float = 0.0, power: int = 2
) -> Floats:
    now = _Expectations(p, power + 1, start, elapsed)
    terms = generator.living_monomials(p, power, start)
    response = np.array([m * p.rho_xy * p.sigma_y + n * p.rho_xz * p.sigma_z for _, m, n in terms])
    normaliser = leverage_normaliser(p, power, float(_sigma_power(power, now.basis) @ now.moments))
    return _later(p, power, terms, lags) @ (response * now.weighted(1, terms)) / normaliser


def general_acf(p: Params, lags: Floats, start: Start = None, elapsed: float = 0.0, power: int = 2) -> Floats:
    now = _Expectations(p, 2 * power, start, elapsed)
    terms = generator.living_monomials(p, power, start)
    g = _later(p, power, terms, lags)
    level, square = (_sigma_power(order, now.basis) @ now.moments for order in (power, 2 * power))
    level_later = g @ now.weighted(0, terms)
    square_later = square if start is None else _later(p, 2 * power, now.basis, lags) @ now.moments
    covariance = g @ now.weighted(power, terms) - level * level_later
    return covariance / np.sqrt(
        acf_normaliser(p, power, level, square) * acf_normaliser(p, power, level_later, square_later)
    )
