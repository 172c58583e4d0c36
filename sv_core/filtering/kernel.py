"""The assumed-density filter's recursion, for `WIDTH` parameter sets at once.

The state is a Gaussian for (log Y, log Z) in the middle of the coming period, before the part of
that period's move which its own return reveals. Each period lays quadrature nodes over the state, weights
them by the return's density, moves them, and matches moments. docs/forecasting.md gives the steps.

Volatilities here are per period, in the units of the returns.
"""

from typing import NamedTuple

import numba
import numpy as np

from ..arrays import Floats
from ..jit import compiled
from .lanes import WIDTH, Lanes, exp, load, log, maximum, minimum, sqrt, store

_inlined = numba.njit(forceinline=True)

MAX_SKEW = 0.25
"""Beyond this the expansion within a period means nothing, and `_shock` would stop being monotone."""
_VARIANCE_RANGE = (1e-14, 9.0)
_MAX_LOG_LEVEL = 100.0


def _quadrature() -> Floats:
    """Rows of (along, across, log weight + along²/2) for a standard normal in two dimensions.

    Y + Z varies along the first axis and hardly across it, so the outer rows can do with fewer nodes.
    """
    rows = []
    for across, share, count in ((0.0, 2 / 3, 5), (-np.sqrt(3), 1 / 6, 3), (np.sqrt(3), 1 / 6, 3)):
        along, weights = np.polynomial.hermite_e.hermegauss(count)
        log_weights = np.log(share * weights / weights.sum()) + along**2 / 2
        rows.append(np.column_stack([along, np.full(count, across), log_weights]))
    return np.vstack(rows)


_NODES = _quadrature()
NODE_COUNT = len(_NODES)

# The first row of each quantity in the work array: one row a node, then the five rows of the state.
Y, Z, LOG_PRIOR, SHOCK, GAUSSIAN, SCORE, WEIGHT, STATE = range(0, 8 * NODE_COUNT, NODE_COUNT)
WORK_ROWS = STATE + 5


class Factor(NamedTuple):
    level: Lanes
    decay: Lanes
    """exp(−Δt/τ)"""
    leverage: Lanes
    """ρ σ √Δt: the move of the log factor for a unit return shock."""
    noise_variance: Lanes
    """(1 − ρ²) σ² Δt: the variance of the rest of its move."""


class ShockLaw(NamedTuple):
    """A unit-variance Student-t with d degrees of freedom; `tail` = 1/(d − 2) is 0 for the normal."""

    tail: Lanes
    log_constant: Lanes
    gain: Lanes
    relative_variance: Lanes
    """Given a shock t, its Gaussian part has mean m = gain t/√(1 + tail t²) and variance relative_variance m²."""


class State(NamedTuple):
    """The mean and covariance of (log Y, log Z)."""

    mean_y: Lanes
    mean_z: Lanes
    var_y: Lanes
    cov_yz: Lanes
    var_z: Lanes


@_inlined
def _four(rows: Floats, first: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    return load(rows, first), load(rows, first + 1), load(rows, first + 2), load(rows, first + 3)


@_inlined
def _clip(x: Lanes, low: Lanes, high: Lanes) -> Lanes:
    return minimum(maximum(x, low), high)


@_inlined
def _shock(u: Lanes, skew: Lanes, tail: Lanes) -> tuple[Lanes, Lanes]:
    """The shock t behind a standardised return u, and dt/du.

    Volatility moves with the shock inside the period, so that u ≈ t + skew (t² − 1). This inverts that
    relation to second order, in a form that is increasing on the whole line and keeps the mean at zero.
    """
    centre = 1.0 / (1.0 + 2.0 * tail)
    square = 1.0 - tail * centre
    curve = 4.0 * skew * skew + tail
    damping = 1.0 / sqrt(1.0 + u * (2.0 * skew + curve * u))
    bend = square * u * u - centre
    slope = 2.0 * square * u - bend * (skew + curve * u) * damping * damping
    return u - skew * damping * bend, 1.0 - skew * damping * slope


@_inlined
def _laplace_approximation(u: Lanes, prior_sd: Lanes, tail: Lanes) -> tuple[Lanes, Lanes]:
    """Laplace's mode and width of log(Y + Z) after the return, in prior standard deviations.

    Nodes laid there follow a crash far beyond the reach of nodes laid on the prior.
    """
    surprise = u * u * (1.0 + 3.0 * tail) / (1.0 + tail * u * u)
    variance = prior_sd * prior_sd
    first = log(1.0 + 2.0 * variance * surprise * exp(2.0 * variance))
    lambert = first * (1.0 - log(1.0 + first) / (2.0 + first))  # Winitzki's approximation of W
    return 0.5 * lambert / prior_sd - prior_sd, 1.0 / sqrt(1.0 + lambert / (1.0 + tail * u * u))


@_inlined
def _transition(factor: Factor, value: Lanes, mean: Lanes) -> tuple[Lanes, Lanes]:
    """The log factor one period on, given the Gaussian shock's mean, and its elasticity to `value`."""
    decayed = factor.decay * value
    reverted = decayed + (1.0 - factor.decay) * factor.level
    elasticity = decayed / reverted
    loading = elasticity * factor.leverage
    return log(reverted) + loading * (mean - 0.5 * loading), elasticity


@_inlined
def _bounded(mean_y: Lanes, mean_z: Lanes, var_y: Lanes, cov_yz: Lanes, var_z: Lanes) -> State:
    var_y, var_z = _clip(var_y, *_VARIANCE_RANGE), _clip(var_z, *_VARIANCE_RANGE)
    limit = (1.0 - 1e-9) * sqrt(var_y * var_z)
    top = _MAX_LOG_LEVEL
    return State(
        _clip(mean_y, -top, top), _clip(mean_z, -top, top), var_y, _clip(cov_yz, 0.0 - limit, limit), var_z
    )


@_inlined
def _store_state(rows: Floats, first: int, state: State) -> None:
    for row in range(len(state)):
        store(rows, first + row, state[row])


@_inlined
def _lay_nodes(work: Floats, state: State, x: Lanes, tail: Lanes) -> None:
    y, z = exp(state.mean_y), exp(state.mean_z)
    inverse = 1.0 / (y + z)
    share_y, share_z = y * inverse, z * inverse
    along_y = state.var_y * share_y + state.cov_yz * share_z
    along_z = state.cov_yz * share_y + state.var_z * share_z
    prior_sd = sqrt(along_y * share_y + along_z * share_z)
    along_y, along_z = along_y / prior_sd, along_z / prior_sd
    across_sd = sqrt(state.var_y * state.var_z - state.cov_yz * state.cov_yz) / prior_sd
    centre, width = _laplace_approximation(x * inverse, prior_sd, tail)
    log_width = log(width)
    for i in range(NODE_COUNT):
        along, across = centre + width * _NODES[i, 0], across_sd * _NODES[i, 1]
        store(work, Y + i, exp(state.mean_y + along_y * along + share_z * across))
        store(work, Z + i, exp(state.mean_z + along_z * along - share_y * across))
        store(work, LOG_PRIOR + i, log_width + _NODES[i, 2] - 0.5 * along * along)


@_inlined
def _weigh_nodes(work: Floats, x: Lanes, fast: Factor, slow: Factor, law: ShockLaw, student: bool) -> Lanes:
    """Give each node its posterior weight, and return the log predictive density.

    Short loops let the processor overlap the nodes; one long loop is slower.
    """
    for i in range(NODE_COUNT):
        y, z = load(work, Y + i), load(work, Z + i)
        inverse = 1.0 / (y + z)
        skew = _clip(0.5 * (fast.leverage * y + slow.leverage * z) * inverse, -MAX_SKEW, MAX_SKEW)
        inverse = inverse * (1.0 + 2.0 * skew * skew)  # keeps the variance that of the equations
        shock, slope = _shock(x * inverse, _clip(law.gain * skew, -MAX_SKEW, MAX_SKEW), law.tail)
        store(work, SHOCK + i, shock)
        store(work, WEIGHT + i, slope * inverse)
    top = 0.0 * x - 1e300
    for i in range(NODE_COUNT):
        shock = load(work, SHOCK + i)
        if student:
            stretch = 1.0 + law.tail * shock * shock
            score = load(work, LOG_PRIOR + i) - (1.5 + 0.5 / law.tail) * log(stretch)
            shock = shock / sqrt(stretch)
        else:
            score = load(work, LOG_PRIOR + i) - 0.5 * shock * shock
        store(work, GAUSSIAN + i, law.gain * shock)
        store(work, SCORE + i, score)
        top = maximum(top, score)
    total = 0.0 * x
    for i in range(NODE_COUNT):
        weight = exp(load(work, SCORE + i) - top) * load(work, WEIGHT + i)
        store(work, WEIGHT + i, weight)
        total = total + weight
    inverse = 1.0 / total
    for i in range(NODE_COUNT):
        store(work, WEIGHT + i, load(work, WEIGHT + i) * inverse)
    return log(total) + top + law.log_constant


@_inlined
def _predict(
    work: Floats, state: State, fast: Factor, slow: Factor, law: ShockLaw, shared_noise: Lanes
) -> State:
    shift_y = shift_z = var_y = cov_yz = var_z = elasticity_y = elasticity_z = square = 0.0 * state.mean_y
    for i in range(NODE_COUNT):
        weight, shock = load(work, WEIGHT + i), load(work, GAUSSIAN + i)
        move_y, node_elasticity_y = _transition(fast, load(work, Y + i), shock)
        move_z, node_elasticity_z = _transition(slow, load(work, Z + i), shock)
        move_y, move_z = move_y - state.mean_y, move_z - state.mean_z
        shift_y, shift_z = shift_y + weight * move_y, shift_z + weight * move_z
        var_y, cov_yz, var_z = (
            var_y + weight * move_y * move_y,
            cov_yz + weight * move_y * move_z,
            var_z + weight * move_z * move_z,
        )
        elasticity_y, elasticity_z = (
            elasticity_y + weight * node_elasticity_y,
            elasticity_z + weight * node_elasticity_z,
        )
        square = square + weight * shock * shock
    noise_y, noise_z = elasticity_y * fast.noise_variance, elasticity_z * slow.noise_variance
    loading_y, loading_z, shock_variance = (
        elasticity_y * fast.leverage,
        elasticity_z * slow.leverage,
        square * law.relative_variance,
    )
    return _bounded(
        state.mean_y + shift_y - 0.5 * noise_y,
        state.mean_z + shift_z - 0.5 * noise_z,
        var_y - shift_y * shift_y + noise_y + shock_variance * loading_y * loading_y,
        cov_yz
        - shift_y * shift_z
        + sqrt(elasticity_y * elasticity_z) * shared_noise
        + shock_variance * loading_y * loading_z,
        var_z - shift_z * shift_z + noise_z + shock_variance * loading_z * loading_z,
    )


@compiled
def run(returns: Floats, model: Floats, moments: Floats, student: bool, trace: Floats) -> Floats:
    """Log predictive densities, shape (periods, WIDTH). `moments` holds the state, and is advanced.

    `model` has the rows of two `Factor`s, a `ShockLaw`, the drift, and the covariance of the factors' noise.
    `trace` is empty, or has shape (periods, WORK_ROWS) and receives the first lane's work array.
    """
    fast, slow, law = Factor(*_four(model, 0)), Factor(*_four(model, 4)), ShockLaw(*_four(model, 8))
    drift, shared_noise = load(model, 12), load(model, 13)
    state = _bounded(load(moments, 0), *_four(moments, 1))
    work = np.empty((WORK_ROWS, WIDTH))
    log_density = np.empty((len(returns), WIDTH))
    for t in range(len(returns)):
        x = returns[t] - drift
        _lay_nodes(work, state, x, law.tail)
        store(log_density, t, _weigh_nodes(work, x, fast, slow, law, student))
        if len(trace):
            _store_state(work, STATE, state)
            for row in range(WORK_ROWS):
                trace[t, row] = work[row, 0]
        state = _predict(work, state, fast, slow, law, shared_noise)
    _store_state(moments, 0, state)
    return log_density
