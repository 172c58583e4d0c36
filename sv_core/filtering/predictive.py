"""The distribution of a period's return given the state before it, which knows nothing of the period's range."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp, stdtr

from ..arrays import Floats
from . import kernel, nodes
from .discrete import DiscreteModel
from .states import CHUNK

_SECANT_STEPS = 5
_TAIL_POINTS = 10
_TABLE = np.sinh(np.linspace(-12, 12, 4001))
"""Shocks at which the shock's distribution function is tabulated."""


def node_values(rows: Floats, quantity: int) -> Floats:
    """One of the quantities in `kernel.weighted_nodes`, shape (periods, nodes)."""
    return rows[:, quantity : quantity + nodes.NODE_COUNT]


def density_and_residual(model: DiscreteModel, states: Floats, returns: Floats) -> tuple[Floats, Floats]:
    """Each return's log predictive density, and its predictive probability as a normal score."""
    parts = [(log_density, _residual(model, laid)) for log_density, laid in _weighed(model, states, returns)]
    log_density, residual = np.concatenate(parts, axis=1)
    return log_density, residual


def _weighed(model: DiscreteModel, states: Floats, returns: Floats) -> Iterator[tuple[Floats, Floats]]:
    batch = next(model.batches())
    for start in range(0, len(returns), CHUNK):
        rows = slice(start, start + CHUNK)
        yield kernel.weighted_nodes(
            returns[rows], kernel.NO_MEASURES, batch.rows, states[rows], batch.student
        )


def log_densities(model: DiscreteModel, states: Floats, returns: Floats) -> Floats:
    """The first part of `density_and_residual`, which is by far the quicker."""
    return np.concatenate([log_density for log_density, _ in _weighed(model, states, returns)])


def tail_risk(
    models: Sequence[DiscreteModel], states: Sequence[Floats], chances: Floats, drift_share: float = 1.0
) -> tuple[Floats, Floats]:
    """The loss that is exceeded with each chance, and the mean loss then. Both have shape (periods, chances).

    The return is drawn from one of `models` at random, each of which has its own states.
    """
    tables, size = [_log_cdf(model, _TABLE) for model in models], max(CHUNK // len(models), CHUNK // 8)
    drift = drift_share * float(np.mean([model.drift for model in models]))
    parts = []
    for at in range(0, len(states[0]), size):
        laws = zip(models, states, tables, strict=True)
        tails = [
            _lower_tail(m, own[at : at + size], table, drift - drift_share * m.drift)
            for m, own, table in laws
        ]
        parts.append(_tail_risk(tails, chances, tables[0]))
    threshold, shortfall = np.concatenate(parts, axis=1) - drift
    return threshold, shortfall


_Tail = tuple[Callable[[Floats], Floats], Floats]
"""The chance of a loss beyond each one given, and the expected volatility."""


def _lower_tail(model: DiscreteModel, states: Floats, table: Floats, centre: Floats) -> _Tail:
    """Losses count from a return that lies `centre` above the drift."""
    batch, law, (fast, slow) = next(model.batches()), model.law, model.factors
    unobserved = np.full(len(states), np.nan)
    laid = kernel.weighted_nodes(unobserved, kernel.NO_MEASURES, batch.rows, states, batch.student)[1]
    y, z, weights = (node_values(laid, quantity)[:, None] for quantity in (nodes.Y, nodes.Z, nodes.WEIGHT))
    # As in `nodes.score_return`.
    skew = np.clip(0.5 * (fast.leverage * y + slow.leverage * z) / (y + z), -nodes.MAX_SKEW, nodes.MAX_SKEW)
    inverse, skew = (1 + 2 * skew**2) / (y + z), np.clip(law.gain * skew, -nodes.MAX_SKEW, nodes.MAX_SKEW)

    def exceedance(loss: Floats) -> Floats:
        shocks = nodes.shock_behind.py_func((centre - loss[..., None]) * inverse, skew, law.tail)[0]
        return (weights * np.exp(np.interp(shocks, _TABLE, table))).sum(axis=-1)

    return exceedance, (weights * (y + z)).sum(axis=-1)


def _tail_risk(tails: Sequence[_Tail], chances: Floats, table: Floats) -> Floats:
    def exceedance(loss: Floats) -> Floats:
        return np.mean([beyond(loss) for beyond, _ in tails], axis=0)

    # The secant method, on the shock's own scale, where the relation is nearly a straight line.
    def miss(loss: Floats) -> Floats:
        return np.interp(np.log(exceedance(loss)), table, _TABLE) - target

    target, volatility = np.interp(np.log(chances), table, _TABLE), np.mean([v for _, v in tails], axis=0)
    loss, slope = -target * volatility, -1 / volatility
    error = miss(loss)
    for _ in range(_SECANT_STEPS):
        step = -error / slope
        loss = loss + step
        previous, error = error, miss(loss)
        moved = np.abs(error - previous) > 1e-10
        slope = np.where(moved, (error - previous) / np.where(moved, step, 1), slope)

    # The mean excess loss is the integral of the exceedance, here over v with excess = scale (1/v² − 1).
    points, sizes = np.polynomial.legendre.leggauss(_TAIL_POINTS)
    scale = 0.5 * (volatility + np.abs(loss))
    excess = sum(
        size * exceedance(loss + scale * (v**-2 - 1)) * scale / v**3
        for v, size in zip((points + 1) / 2, sizes, strict=True)
    )
    return np.array([loss, loss + excess / chances])


def _log_cdf(model: DiscreteModel, shocks: Floats) -> Floats:
    if not model.student:
        return log_ndtr(shocks)
    dof = 2 + 1 / model.law.tail[0]
    return np.log(np.maximum(stdtr(dof, math.sqrt(dof / (dof - 2)) * shocks), np.finfo(float).tiny))


def _residual(model: DiscreteModel, laid: Floats) -> Floats:
    """From the log probability of the nearer tail, which keeps its precision far out."""
    shocks = node_values(laid, nodes.SHOCK)
    side = np.where(shocks[:, nodes.NODE_COUNT // 2] > 0, 1.0, -1.0)
    tails = _log_cdf(model, -side[:, None] * shocks)
    log_tail = logsumexp(tails + node_values(laid, nodes.LOG_PRIOR), axis=1)
    return -side * ndtri_exp(np.minimum(log_tail, math.log(0.99)))
