"""Moments of the return over any horizon, and of the factors."""

import math
from collections.abc import Callable
from typing import Self

import numpy as np

from ..arrays import Floats
from ..checks import number, whole_number
from ..errors import ParameterError
from . import generator
from .generator import Monomial
from .params import DAYS_PER_YEAR, Params
from .shock import multiplier_moment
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


def return_moment(
    p: Params, order: int, horizon: float, start: Start = None, *, periods_per_year: float = DAYS_PER_YEAR
) -> float:
    """E[X^order] for the log return X over a horizon, less its drift.

    A Student-t shock acts on each period's return, as in `simulate`, so X is then a sum of shocked periods;
    a part of a period left over has a shock of its own. The shock leaves the variance as it is.

    Parameters
    ----------
    p
        The model's parameters.
    order
        A whole number. A finite moment is computed up to order 100.
    horizon
        The length of the return, in years.
    start
        The factors' levels (y0, z0) when the return begins, per √year, or None for their stationary law.
    periods_per_year
        How often the Student-t shock is drawn. It has no effect without one.

    Returns
    -------
    float
        The moment, in decimal log returns to that power. Where E|X|^order diverges it is `inf`, with a
        `reason`: from order `shock_dof` on, and without a start also from order ν on.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
    >>> round(sv.return_moment(p, 2, horizon=1) ** 0.5, 3)  # the volatility over a year
    0.165
    >>> sv.return_moment(p, 6, horizon=1)
    inf (the volatility's tail exponent is 4.15, so only moments of a lower order exist)
    """
    order, horizon = whole_number("order", order), number("horizon", horizon, 0)
    start, period = checked_start(start), 1 / number("periods_per_year", periods_per_year, 1, 1e6)
    if order == 0 or horizon == 0:
        return float(order == 0)
    if start is None and order >= p.tail_exponent:
        return Infinite(
            f"the volatility's tail exponent is {p.tail_exponent:.4g}, so only moments of a lower order exist"
        )
    if p.shock_dof is None or order <= 2:
        return _expectation(p, (order, 0, 0), horizon, start)
    if order >= p.shock_dof:
        return Infinite(
            f"the Student-t shock has {p.shock_dof:g} degrees of freedom, so only moments of a lower order exist"
        )
    return _expectation(p, (order, 0, 0), horizon, start, period)


def factor_moment(p: Params, y_order: int, z_order: int, start: Start = None, elapsed: float = 0.0) -> float:
    """E[Y^y_order Z^z_order], a joint moment of the fast and the slow factor.

    Parameters
    ----------
    p
        The model's parameters. The return's shock plays no part.
    y_order
        The power of Y, a whole number.
    z_order
        The power of Z, a whole number.
    start
        The factors' levels (y0, z0) at time 0, per √year, or None for their stationary law.
    elapsed
        The time since that start, in years.

    Returns
    -------
    float
        The moment, with the factors per √year. One that diverges is `inf`, with a `reason`.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
    >>> round(sv.factor_moment(p, 1, 0), 3)
    0.095
    >>> round(sv.factor_moment(p, 1, 0, start=(0.3, 0.05), elapsed=0.07), 3)  # on its way back
    0.17
    """
    m, n = whole_number("y_order", y_order, 0, 500), whole_number("z_order", z_order, 0, 500)
    start = checked_start(start)
    if start is not None:
        return _expectation(p, (0, m, n), number("elapsed", elapsed, 0), start)
    moment = float(generator.stationary_moments(p, m, n)[m, n])
    if math.isinf(moment):
        return Infinite(f"with tail exponents {p.nu:g} and {p.shape_z:g}, Y^{m} Z^{n} has no stationary mean")
    return moment


def _expectation(
    p: Params, term: Monomial, time: float, start: Start, shock_period: float | None = None
) -> float:
    degree = whole_number("The order of a finite moment", sum(term), 0, _MAX_FINITE_ORDER)
    basis = generator.living_monomials(p, degree, start, with_x=term[0] > 0)
    if not term[0]:
        basis = [(k, m, n) for k, m, n in basis if m <= term[1] and n <= term[2]]
    if term not in basis:
        return 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        if shock_period:
            coefficients = _shocked_propagation(p, basis, term, time, shock_period)
        elif len(basis) <= _DENSE_SIZE:
            coefficients = generator.propagators(p, basis, np.array([time]))[0, :, basis.index(term)]
        else:
            coefficients = _sparse_propagator(p, basis, time)(np.eye(1, len(basis), basis.index(term))[0])
        moment = float(coefficients @ generator.initial_moments(p, basis, start))
    return moment if math.isfinite(moment) else Infinite("it is finite, but beyond the range of a float")


def _shocked_propagation(
    p: Params, basis: list[Monomial], term: Monomial, time: float, period: float
) -> Floats:
    """The expectation of one monomial after `time`, when each period's return is multiplied by its own M.

    Over a period, exp(tG) takes x^k to x^j through the (k − j)th power of that period's return. The shock
    therefore multiplies that entry by E[M^(k − j)].
    """
    x_powers, orders = np.array(basis)[:, 0], np.arange(term[0] + 1)
    moments = np.array([multiplier_moment(p, int(order)) for order in orders])
    shocks = moments[np.maximum(orders - x_powers[:, None], 0)]
    periods, rest = divmod(time, period)
    coefficients = np.eye(1, len(basis), basis.index(term))[0]
    # Expectations are taken backward in time, so the unfinished last period comes first.
    for length, repeats in ((rest, 1), (period, int(periods))):
        if len(basis) <= _DENSE_SIZE:
            one_period = generator.propagators(p, basis, np.array([length]))[0] * shocks[:, x_powers]
            coefficients = np.linalg.matrix_power(one_period, repeats) @ coefficients
        else:
            propagate = _sparse_propagator(p, basis, length, repeats * len(orders))
            for _ in range(repeats):
                by_x_power = coefficients[:, None] * (x_powers[:, None] == orders)
                coefficients = (propagate(by_x_power) * shocks).sum(axis=1)
    return coefficients


def _sparse_propagator(
    p: Params, basis: list[Monomial], time: float, uses: int = 1
) -> Callable[[Floats], Floats]:
    """exp(tG) as a function of coefficients, where the whole matrix would be too large.

    It is refused if applying it to `uses` vectors would take too long.
    """
    from scipy.sparse import csr_array

    matrix = csr_array(generator.generator_entries(p, basis), shape=(len(basis), len(basis)))
    steps = 2 ** generator.halvings(np.abs(matrix.diagonal()).max(), time)
    terms = generator.taylor_terms(basis)
    if uses * steps * terms * (matrix.nnz + 10_000) > _MAX_WORK:
        raise ParameterError(
            f"A moment of order {max(map(sum, basis))} over so long a time would take too long. "
            "Lower one of the two."
        )

    def propagate(coefficients: Floats) -> Floats:
        for _ in range(steps):
            series = coefficients
            for order in range(terms, 0, -1):
                series = coefficients + matrix @ series * (time / steps / order)
            coefficients = series
        return coefficients

    return propagate
