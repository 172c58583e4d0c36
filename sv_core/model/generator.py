"""The generator G of (X, Y, Z), from which every expectation follows.

G maps the monomials x^l y^m z^n of degree ≤ d to themselves, and is triangular on them. Stationary moments
solve E[G f] = 0, and the expectation of f a time t ahead is exp(tG) f.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from ..arrays import Floats
from .params import Params
from .start import Start

Monomial = tuple[int, int, int]

_TAYLOR_MARGIN = 20
"""Terms beyond the longest chain of monomials: 1/20! is below rounding."""


def monomials(degree: int, with_x: bool = False) -> list[Monomial]:
    powers = range(degree + 1)
    return [term for term in product(powers if with_x else [0], powers, powers) if sum(term) <= degree]


def growth_rate(p: Params, m: int, n: int) -> float:
    """G's eigenvalue on y^m z^n, written so that it stays accurate where m is close to ν."""
    return (
        m * (m - p.nu) / (p.tau_y * (p.nu - 1))
        + n * (n - p.shape_z) / (p.tau_z * (p.shape_z - 1))
        + m * n * p.rho_yz * p.sigma_y * p.sigma_z
    )


def _image(p: Params, term: Monomial) -> Iterator[tuple[Monomial, float]]:
    """G applied to one monomial, by Itô's lemma."""
    k, m, n = term
    yield term, growth_rate(p, m, n)
    if m:
        yield (k, m - 1, n), m * p.y_inf / p.tau_y
    if n:
        yield (k, m, n - 1), n * p.z_inf / p.tau_z
    if k:
        covariation = k * (m * p.rho_xy * p.sigma_y + n * p.rho_xz * p.sigma_z)
        yield (k - 1, m + 1, n), covariation
        yield (k - 1, m, n + 1), covariation
    if k > 1:
        for y_power, count in enumerate((1, 2, 1)):
            yield (k - 2, m + y_power, n + 2 - y_power), count * k * (k - 1) / 2


def generator_entries(p: Params, basis: list[Monomial]) -> tuple[Floats, tuple[Any, Any]]:
    """(values, (rows, columns)) of G, acting on coefficient vectors. Monomials outside `basis` count as 0."""
    position = {term: i for i, term in enumerate(basis)}
    entries = [
        (weight, position[target], column)
        for column, term in enumerate(basis)
        for target, weight in _image(p, term)
        if target in position
    ]
    values, rows, columns = map(np.array, zip(*entries, strict=True))
    return values, (rows, columns)


def halvings(fastest_rate: float, time: float) -> int:
    """How often to halve `time` until no monomial changes by more than a factor e."""
    return max(0, math.frexp(fastest_rate * time)[1])


def taylor_terms(basis: list[Monomial]) -> int:
    return _TAYLOR_MARGIN + max(2 * k + m + n for k, m, n in basis)


def propagators(p: Params, basis: list[Monomial], times: Floats) -> Floats:
    """exp(tG) for each time, shape (times, basis, basis).

    A library's Padé approximant is accurate relative to the matrix norm, which says little about a high
    moment over a short time. This series outlasts the longest chain of monomials, so each entry is accurate.
    """
    values, where = generator_entries(p, basis)
    generator = np.zeros((len(basis), len(basis)))
    generator[where] = values
    fastest = np.abs(generator.diagonal()).max()
    squarings = np.array([halvings(fastest, time) for time in times], dtype=int)
    step = np.ldexp(times, -squarings)[:, None, None] * generator
    result = identity = np.broadcast_to(np.eye(len(basis)), step.shape)
    for order in range(taylor_terms(basis), 0, -1):
        result = identity + step @ result / order
    with np.errstate(over="ignore", invalid="ignore"):
        for done in range(squarings.max(initial=0)):
            pending = squarings > done
            result[pending] = result[pending] @ result[pending]
    return result


def stationary_moments(p: Params, y_degree: int, z_degree: int) -> Floats:
    """The table E[Y^m Z^n], with inf where a moment diverges."""
    table = np.zeros((y_degree + 1, z_degree + 1))
    table[0, 0] = 1
    for m, n in product(range(y_degree + 1), range(z_degree + 1 if p.z_inf else 1)):
        if m or n:
            inflow = sum(w * float(table[i, j]) for (_, i, j), w in _image(p, (0, m, n)) if (i, j) != (m, n))
            rate = growth_rate(p, m, n)
            table[m, n] = inflow / -rate if rate < 0 else math.inf
    return table


def living_monomials(p: Params, degree: int, start: Start, with_x: bool = False) -> list[Monomial]:
    """The basis, less the powers of a slow factor that is zero for ever."""
    has_z = p.z_inf > 0 or (start is not None and start[1] > 0)
    return [term for term in monomials(degree, with_x) if has_z or not term[2]]


def initial_moments(p: Params, basis: list[Monomial], start: Start) -> Floats:
    """Each monomial's expectation at time 0, when X = 0."""
    k, m, n = np.array(basis).T
    if start is None:
        return np.where(k == 0, stationary_moments(p, m.max(), n.max())[m, n], 0.0)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(k == 0, start[0] ** m * start[1] ** n, 0.0)
