"""Skewness and kurtosis at many horizons at once, from one period's propagator."""

import numpy as np

from ..arrays import Floats
from . import generator
from .params import Params
from .shock import multiplier_moment
from .start import Start


def shape_by_horizon(p: Params, periods: np.ndarray, dt: float, start: Start = None) -> tuple[Floats, Floats]:
    """What `shape.model_shape` gives at each of so many whole `periods`, each `dt` years long."""
    bound = min(p.tail_exponent if start is None else np.inf, p.shock_dof or np.inf)
    orders = [order for order in (2, 3, 4) if order < bound]
    shape = np.full((2, len(periods)), np.inf)
    if len(orders) > 1:
        basis = generator.living_monomials(p, orders[-1], start, with_x=True)
        x_powers = np.array(basis)[:, 0]
        shocks = np.array([multiplier_moment(p, order) for order in range(orders[-1] + 1)])
        initial = generator.initial_moments(p, basis, start)
        with np.errstate(over="ignore", invalid="ignore"):
            # The shock multiplies the period's return, whose power is the fall in that of x.
            step = generator.propagators(p, basis, np.array([dt]))[0]
            step *= shocks[np.maximum(x_powers - x_powers[:, None], 0)]
            expectations = [initial]
            for _ in range(periods.max()):
                expectations.append(expectations[-1] @ step)
            second, *higher = np.array(expectations)[periods][:, [basis.index((k, 0, 0)) for k in orders]].T
            for row, moment in enumerate(higher):
                shape[row] = moment / second ** (orders[row + 1] / 2)
    return shape[0], shape[1]
