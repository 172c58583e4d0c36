"""The stationary curves as sums of exponentials, one for each eigenfunction of the generator.

With u = y − y∞ and v = z − z∞, σ splits into u and v, and σ² into those and three quadratics that lead with
u², uv and v². Each decays at its own rate, so each adds one exponential to each curve.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from .generator import growth_rate, stationary_moments
from .params import Params
from .powers import acf_normaliser, leverage_normaliser, require_curve

_LEADING_POWERS = {"Y": (1, 0), "Z": (0, 1), "Y²": (2, 0), "YZ": (1, 1), "Z²": (0, 2)}


@dataclass(frozen=True)
class Exponential:
    """amplitude · exp(−rate · τ), carried by the factors that `name` spells."""

    name: str
    amplitude: float
    rate: float

    def __call__(self, lags: Floats) -> Floats:
        return self.amplitude * np.exp(-self.rate * lags)


def _eigenfunctions(p: Params, power: int) -> dict[str, dict[tuple[int, int], float]]:
    """σ^power, less its mean, split up: {name: {(m, n): coefficient of y^m z^n}}, up to constants."""
    if power == 1:
        return {"Y": {(1, 0): 1.0}, "Z": {(0, 1): 1.0}}
    total = p.y_inf + p.z_inf
    y_in_square = -4 * p.y_inf / (p.nu - 3)
    y_square = {(2, 0): 1.0, (1, 0): y_in_square - 2 * p.y_inf}
    if p.z_inf == 0:
        return {"Y": {(1, 0): 2 * total - y_in_square}, "Y²": y_square}
    z_in_square = -4 * p.z_inf / (p.shape_z - 3)
    coupling = p.rho_yz * p.sigma_y * p.sigma_z
    if any(math.isclose(coupling * tau, 1, rel_tol=1e-6) for tau in (p.tau_y, p.tau_z)):
        raise ParameterError(
            "Two time scales coincide at this rho_yz, so their parts merge. Change it a little."
        )
    y_in_cross = coupling * p.z_inf / (coupling - 1 / p.tau_z)
    z_in_cross = coupling * p.y_inf / (coupling - 1 / p.tau_y)
    return {
        "Y": {(1, 0): 2 * total - y_in_square - 2 * y_in_cross},
        "Z": {(0, 1): 2 * total - z_in_square - 2 * z_in_cross},
        "Y²": y_square,
        "YZ": {(1, 1): 2.0, (1, 0): 2 * (y_in_cross - p.z_inf), (0, 1): 2 * (z_in_cross - p.y_inf)},
        "Z²": {(0, 2): 1.0, (0, 1): z_in_square - 2 * p.z_inf},
    }


@lru_cache(maxsize=16)
def _low_moments(p: Params) -> list[list[float]]:
    """Both curves and the page's readings need this table at each move of a slider."""
    table: list[list[float]] = stationary_moments(p, 4, 4).tolist()
    return table


def sigma_moment(p: Params, order: int, m: int = 0, n: int = 0) -> float:
    """The stationary E[σ^order Y^m Z^n], up to degree 4; inf where it diverges."""
    moments = _low_moments(p)
    return sum(math.comb(order, i) * moments[m + i][n + order - i] for i in range(order + 1))


def _parts(
    p: Params, power: int, weight: Callable[[int, int], float], slowing: float = 0.0
) -> list[Exponential]:
    """`weight(m, n)` is what the monomial y^m z^n adds to the curve."""
    weights = {(m, n): weight(m, n) for m, n in _LEADING_POWERS.values() if m + n <= power}
    parts = [
        Exponential(
            name,
            sum(coefficient * weights[powers] for powers, coefficient in polynomial.items()),
            -growth_rate(p, *_LEADING_POWERS[name]) - slowing,
        )
        for name, polynomial in _eigenfunctions(p, power).items()
    ]
    return [part for part in parts if part.amplitude]


def leverage_parts(p: Params, formula: str = "exact", power: int = 2) -> list[Exponential]:
    """The published formula omits the Itô term of Y's response, which slows every rate by σ_Y²/2."""
    require_curve(p, "leverage", power)
    normaliser = leverage_normaliser(p, power, sigma_moment(p, power))
    y_loading, z_loading = p.rho_xy * p.sigma_y, p.rho_xz * p.sigma_z
    return _parts(
        p,
        power,
        lambda m, n: (m * y_loading + n * z_loading) * sigma_moment(p, 1, m, n) / normaliser,
        p.sigma_y**2 / 2 if formula == "published" else 0.0,
    )


def acf_parts(p: Params, power: int = 2) -> list[Exponential]:
    """There are none for squared returns whose shock has no fourth moment: that curve is 0."""
    require_curve(p, "acf", power)
    level = sigma_moment(p, power)
    normaliser = acf_normaliser(p, power, level, sigma_moment(p, 2 * power))
    return _parts(
        p, power, lambda m, n: (sigma_moment(p, power, m, n) - level * sigma_moment(p, 0, m, n)) / normaliser
    )
