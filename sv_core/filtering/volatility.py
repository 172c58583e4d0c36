"""What the volatility was, and what each return was expected to be, from earlier returns alone."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, logsumexp, ndtri, ndtri_exp, stdtr

from ..arrays import Floats
from ..checks import shown
from ..data.intake import Observations, check_level, observe
from ..errors import DataError, ParameterError
from ..model.params import Params
from . import kernel
from .discrete import DiscreteModel, discretise

COLUMNS = ("variance", "log_density", "y", "z", "volatility", "lower", "upper", "residual")
BAND = 0.90
NO_TRACE = np.empty((0, kernel.WORK_ROWS))

_CHUNK = 2048
"""Periods traced at a time, which keeps the working memory constant."""
_SCALE_RANGE = (1e-20, 1e20)
"""Of volatilities and returns per period. Within it no square in the filter overflows."""


def filter_volatility(p: Params, returns: Any, *, periods_per_year: float | None = None) -> pd.DataFrame:
    """Run the model along a series of log returns. No row uses a later return.

    Given only earlier returns, per period and in the returns' own units:
        `variance`, `log_density`: the return's predictive variance and log density.
        `residual`: its predictive probability as a normal score; independent N(0, 1) if the model is right.
    Given the period's own return too, annualised and averaged over the period:
        `y`, `z`: the factors' expected values, and `volatility`, their sum.
        `lower`, `upper`: a 90% band for the volatility.
    """
    data = checked_inputs(p, returns, periods_per_year)
    values, dt = data.values, data.dt
    model = discretise(dt, **p.as_dict())
    state = model.stationary.copy()
    table = np.empty((len(values), len(COLUMNS)))
    for start in range(0, len(values), _CHUNK):
        chunk = values[start : start + _CHUNK]
        trace = np.empty((len(chunk), kernel.WORK_ROWS))
        log_density = kernel.run(chunk, model.rows, state, model.student, trace)[:, 0]
        levels = [level / math.sqrt(dt) for level in _levels(p, model, trace)]
        columns = (_variance(model, trace), log_density, *levels, _residual(p, trace))
        table[start : start + _CHUNK] = np.column_stack(columns)
    return pd.DataFrame(table, index=data.labels, columns=list(COLUMNS))


def final_state(model: DiscreteModel, values: Floats) -> tuple[Floats, Floats]:
    """Mean and covariance of the log factors, per period, for the period after the last return."""
    state = model.stationary.copy()
    for start in range(0, len(values), _CHUNK):
        kernel.run(values[start : start + _CHUNK], model.rows, state, model.student, NO_TRACE)
    mean_y, mean_z, var_y, cov_yz, var_z = state[:, 0]
    return np.array([mean_y, mean_z]), np.array([[var_y, cov_yz], [cov_yz, var_z]])


def checked_inputs(p: Params, returns: Any, periods_per_year: float | None) -> Observations:
    """The returns, once the filter can take them with these parameters."""
    if not isinstance(p, Params):
        raise ParameterError(f"The parameters must be a Params, such as a fit's `.params`; got {shown(p)}.")
    data = observe(returns, periods_per_year)
    values, dt = data.values, data.dt
    least, most = _SCALE_RANGE
    if np.abs(values).max() > most:
        raise DataError(f"A return of {np.abs(values).max():g} is too large to filter. Pass log returns.")
    if p.y_inf * math.sqrt(dt) < least or max(p.y_inf, p.z_inf, abs(p.mu)) > most:
        raise ParameterError(
            f"The filter cannot work with y_inf = {p.y_inf:g}, z_inf = {p.z_inf:g} and mu = {p.mu:g}. "
            "Give them per year in decimal units, as in 0.1 for 10%."
        )
    check_level(p, data)
    return data


def _nodes(trace: Floats, quantity: int) -> Floats:
    return trace[:, quantity : quantity + kernel.NODE_COUNT]


def _variance(model: DiscreteModel, trace: Floats) -> Floats:
    mean_y, mean_z, var_y, cov_yz, var_z = trace[:, kernel.STATE :].T
    return model.period_variance(
        np.exp(2 * (mean_y + var_y)),
        np.exp(mean_y + mean_z + cov_yz + (var_y + var_z) / 2),
        np.exp(2 * (mean_z + var_z)),
    )


def _levels(p: Params, model: DiscreteModel, trace: Floats) -> tuple[Floats, ...]:
    """Y, Z, their sum and its band. On average over a period, half of its leverage move has happened."""
    weights, shocks = _nodes(trace, kernel.WEIGHT), _nodes(trace, kernel.GAUSSIAN)
    fast, slow = (
        _nodes(trace, factor) * np.exp(np.clip(leverage * shocks / 2, -3, 3) - leverage**2 / 8)
        for factor, leverage in zip((kernel.Y, kernel.Z), model.inner_leverages, strict=True)
    )
    y, z = (weights * fast).sum(axis=1), (weights * slow).sum(axis=1) * (p.z_inf > 0)
    logs = np.log(fast + slow)
    centre = (weights * logs).sum(axis=1)
    half_width = ndtri(0.5 + BAND / 2) * np.sqrt((weights * (logs - centre[:, None]) ** 2).sum(axis=1))
    total = y + z
    return (
        y,
        z,
        total,
        np.minimum(np.exp(centre - half_width), total),
        np.maximum(np.exp(centre + half_width), total),
    )


def _residual(p: Params, trace: Floats) -> Floats:
    """From the log probability of the nearer tail, which keeps its precision far out."""
    shocks = _nodes(trace, kernel.SHOCK)
    side = np.where(shocks[:, kernel.NODE_COUNT // 2] > 0, 1.0, -1.0)
    beyond = -side[:, None] * shocks
    if p.shock_dof is None:
        tails = log_ndtr(beyond)
    else:
        unit = math.sqrt(p.shock_dof / (p.shock_dof - 2))
        tails = np.log(np.maximum(stdtr(p.shock_dof, unit * beyond), np.finfo(float).tiny))
    log_tail = logsumexp(tails + _nodes(trace, kernel.LOG_PRIOR), axis=1)
    return -side * ndtri_exp(np.minimum(log_tail, math.log(0.99)))
