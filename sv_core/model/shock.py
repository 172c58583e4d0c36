"""The return's shock: normal, or Student-t with d = `shock_dof` degrees of freedom.

A Student-t shock is the normal one times M = √((d − 2)/χ²_d), drawn afresh for each period. E[M²] = 1.
"""

import math

from .params import Params

_LARGE_DOF = 1e6
"""Beyond this a difference of log-gammas loses more digits than its expansion in 1/d does."""


def multiplier_moment(p: Params, order: int) -> float:
    """E[M^order]: 1 for the normal shock, and inf from order d on."""
    dof = p.shock_dof
    if dof is None or order == 0:
        return 1.0
    if order >= dof:
        return math.inf
    if order > 1:
        return multiplier_moment(p, order - 2) * ((dof - 2) / (dof - order))
    if dof > _LARGE_DOF:
        return 1 - 1 / (4 * dof)
    return math.sqrt(dof / 2 - 1) * math.exp(math.lgamma((dof - 1) / 2) - math.lgamma(dof / 2))


def absolute_moment(p: Params, order: int) -> float:
    """E|ε|^order for the unit-variance shock ε. Order 4 is its kurtosis."""
    normal = math.prod(range(order - 1, 0, -2)) * (math.sqrt(2 / math.pi) if order % 2 else 1)
    return normal * multiplier_moment(p, order)


def return_tail_exponent(p: Params) -> float:
    """The power law of a stationary return's tails: the volatility's or the shock's, whichever is fatter."""
    return min(p.tail_exponent, p.shock_dof or math.inf)
