"""Moments of the return over any horizon, and of the factors."""

import math
from typing import Self

import numpy as np

from ..checks import number, whole_number
from ..errors import ParameterError
from . import generator
from .generator import Monomial
from .params import Params
from .start import Start, checked_start

_DENSE_SIZE = 200
_MAX_FINITE_ORDER = 100
_MAX_WORK = 2e10
"""Multiplications for one high moment: under a minute."""


class Infinite(float):
    """A moment that diverges. It equals `math.inf`, and `reason` says why."""

    reason: str

    def __new__(cls, reason: str) -> Self:
        infinite = super().__new__(cls, math.inf)
        infinite.reason = reason
        return infinite

    def __getnewargs__(self) -> tuple[str]:  # type: ignore[override]
        return (self.reason,)

    def __repr__(self) -> str:
        return f"inf ({self.reason})"


def return_moment(p: Params, order: int, horizon: float, start: Start = None) -> float:
    """E[X^order] for the centred log return X over `horizon` years.

    The factors start at `start=(y0, z0)`, or in their stationary law. Where E|X|^order diverges, the result
    is `inf`, and its `reason` says why.
    """
    order, horizon = whole_number("order", order), number("horizon", horizon, 0)
    start = checked_start(start)
    if order == 0 or horizon == 0:
        return float(order == 0)
    if start is None and order >= p.tail_exponent:
        return Infinite(
            f"the volatility's tail exponent is {p.tail_exponent:g}, so only moments of a lower order exist"
        )
    return _expectation(p, (order, 0, 0), horizon, start)


def factor_moment(p: Params, y_order: int, z_order: int, start: Start = None, elapsed: float = 0.0) -> float:
    """E[Y^y_order Z^z_order], stationary or `elapsed` years after `start=(y0, z0)`."""
    m, n = whole_number("y_order", y_order, 0, 500), whole_number("z_order", z_order, 0, 500)
    start = checked_start(start)
    if start is not None:
        return _expectation(p, (0, m, n), number("elapsed", elapsed, 0), start)
    moment = float(generator.stationary_moments(p, m, n)[m, n])
    if math.isinf(moment):
        return Infinite(f"with tail exponents {p.nu:g} and {p.shape_z:g}, Y^{m} Z^{n} has no stationary mean")
    return moment


def _expectation(p: Params, term: Monomial, time: float, start: Start) -> float:
    degree = whole_number("The order of a finite moment", sum(term), 0, _MAX_FINITE_ORDER)
    basis = generator.living_monomials(p, degree, start, with_x=term[0] > 0)
    if not term[0]:
        basis = [(k, m, n) for k, m, n in basis if m <= term[1] and n <= term[2]]
    if term not in basis:
        return 0.0
    if len(basis) <= _DENSE_SIZE:
        coefficients = generator.propagators(p, basis, np.array([time]))[0, :, basis.index(term)]
    else:
        coefficients = _sparse_propagation(p, basis, term, time)
    with np.errstate(over="ignore", invalid="ignore"):
        moment = float(coefficients @ generator.initial_moments(p, basis, start))
    return moment if math.isfinite(moment) else Infinite("it is finite, but beyond the range of a float")


def _sparse_propagation(p: Params, basis: list[Monomial], term: Monomial, time: float) -> np.ndarray:
    """exp(tG) applied to one monomial, where the whole matrix would be too large."""
    from scipy.sparse import csr_array

    matrix = csr_array(generator.generator_entries(p, basis), shape=(len(basis), len(basis)))
    steps = 2 ** generator.halvings(np.abs(matrix.diagonal()).max(), time)
    terms = generator.taylor_terms(basis)
    if steps * terms * (matrix.nnz + 10_000) > _MAX_WORK:
        raise ParameterError(
            f"A moment of order {sum(term)} over {time:g} years would take too long. Lower one of the two."
        )
    coefficients = np.eye(1, len(basis), basis.index(term))[0]
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(steps):
            series = coefficients
            for order in range(terms, 0, -1):
                series = coefficients + matrix @ series * (time / steps / order)
            coefficients = series
    return coefficients
