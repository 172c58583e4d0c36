"""Skewness and kurtosis of returns by horizon, in the model and in a sample."""

import math

import numpy as np

from ..arrays import Floats
from .moments import return_moment
from .params import DAYS_PER_YEAR, Params
from .start import Start


def model_shape(
    p: Params, horizon: float, start: Start = None, periods_per_year: float = DAYS_PER_YEAR
) -> tuple[float, float]:
    """Skewness and kurtosis (3 for a Gaussian) over `horizon` years; inf where the moment diverges.

    A Student-t shock is drawn `periods_per_year` times a year, so its kurtosis fades with the horizon.
    """
    second, third, fourth = (
        return_moment(p, order, horizon, start, periods_per_year=periods_per_year) for order in (2, 3, 4)
    )
    if math.isinf(second):
        return math.inf, math.inf
    return third / second**1.5, fourth / second**2


def sample_shape(returns: Floats, periods: int) -> tuple[float, float]:
    """The same, from every overlapping sum of `periods` returns."""
    totals = np.concatenate([[0], np.cumsum(returns - returns.mean())])
    sums = totals[periods:] - totals[:-periods]
    square = sums * sums
    variance = max(square.mean(), 1e-100)
    return float((square * sums).mean() / variance**1.5), float((square * square).mean() / variance**2)
