"""The steps of one period: lay quadrature nodes over the state, weight them, move them, and match moments.

The state is a Gaussian for (log Y, log Z) in the middle of the coming period, before the part of that period's
move which its own return reveals. Volatilities here are per period, in the units of the returns.
"""

from typing import NamedTuple

import numba
import numpy as np

from ..arrays import Floats
from .simd import Vector, exp, load, log, maximum, minimum, sqrt, store

inlined = numba.njit(forceinline=True)

MAX_SKEW = 0.25
"""Beyond this the expansion within a period means nothing, and `shock_behind` would stop being monotone."""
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


NODES = _quadrature()
NODE_COUNT = len(NODES)

# The first row of each quantity in the work array, which has one row a node.
Y, Z, LOG_PRIOR, SHOCK, GAUSSIAN, SCORE, WEIGHT, STANDARDISED, BIAS, WORK_ROWS = range(
    0, 10 * NODE_COUNT, NODE_COUNT
)


class Factor(NamedTuple):
    level: Vector
    decay: Vector
    """exp(−Δt/τ)"""
    leverage: Vector
    """ρ σ √Δt: the move of the log factor for a unit return shock."""
    noise_variance: Vector
    """(1 − ρ²) σ² Δt: the variance of the rest of its move."""


class ShockLaw(NamedTuple):
    """A unit-variance Student-t with d degrees of freedom; `tail` = 1/(d − 2) is 0 for the normal."""

    tail: Vector
    log_constant: Vector
    gain: Vector
    relative_variance: Vector
    """Given a shock t, its Gaussian part has mean m = gain t/√(1 + tail t²) and variance relative_variance m²."""


class State(NamedTuple):
    """The mean and covariance of (log Y, log Z)."""

    mean_y: Vector
    mean_z: Vector
    var_y: Vector
    cov_yz: Vector
    var_z: Vector


class Axes(NamedTuple):
    """The directions in which the nodes lie, each one standard deviation of the state long."""

    volatility: Vector
    """Y + Z at the state's mean."""
    prior_sd: Vector
    """Of log(Y + Z)."""
    along_y: Vector
    along_z: Vector
    share_y: Vector
    share_z: Vector
    across_sd: Vector


@inlined
def load_four(rows: Floats, first: int) -> tuple[Vector, Vector, Vector, Vector]:
    return load(rows, first), load(rows, first + 1), load(rows, first + 2), load(rows, first + 3)


@inlined
def clip(x: Vector, low: Vector, high: Vector) -> Vector:
    return minimum(maximum(x, low), high)


@inlined
def shock_behind(u: Vector, skew: Vector, tail: Vector) -> tuple[Vector, Vector]:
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


@inlined
def laplace_approximation(u: Vector, prior_sd: Vector, tail: Vector) -> tuple[Vector, Vector]:
    """Laplace's mode and width of log(Y + Z) after the return, in prior standard deviations.

    Nodes laid there follow a crash far beyond the reach of nodes laid on the prior.
    """
    surprise = u * u * (1.0 + 3.0 * tail) / (1.0 + tail * u * u)
    variance = prior_sd * prior_sd
    first = log(1.0 + 2.0 * variance * surprise * exp(2.0 * variance))
    lambert = first * (1.0 - log(1.0 + first) / (2.0 + first))  # Winitzki's approximation of W
    return 0.5 * lambert / prior_sd - prior_sd, 1.0 / sqrt(1.0 + lambert / (1.0 + tail * u * u))


@inlined
def transition(factor: Factor, value: Vector, mean: Vector) -> tuple[Vector, Vector]:
    """The log factor one period on, given the Gaussian shock's mean, and its elasticity to `value`."""
    decayed = factor.decay * value
    reverted = decayed + (1.0 - factor.decay) * factor.level
    elasticity = decayed / reverted
    loading = elasticity * factor.leverage
    return log(reverted) + loading * (mean - 0.5 * loading), elasticity


@inlined
def bounded(mean_y: Vector, mean_z: Vector, var_y: Vector, cov_yz: Vector, var_z: Vector) -> State:
    var_y, var_z = clip(var_y, *_VARIANCE_RANGE), clip(var_z, *_VARIANCE_RANGE)
    limit = (1.0 - 1e-6) * sqrt(var_y * var_z)  # a margin that single precision keeps
    top = _MAX_LOG_LEVEL
    return State(
        clip(mean_y, -top, top), clip(mean_z, -top, top), var_y, clip(cov_yz, 0.0 - limit, limit), var_z
    )


@inlined
def load_state(moments: Floats) -> State:
    return bounded(load(moments, 0), *load_four(moments, 1))


@inlined
def store_state(moments: Floats, state: State) -> None:
    for row in range(len(state)):
        store(moments, row, state[row])


@inlined
def axes_of(state: State) -> Axes:
    y, z = exp(state.mean_y), exp(state.mean_z)
    inverse = 1.0 / (y + z)
    share_y, share_z = y * inverse, z * inverse
    along_y = state.var_y * share_y + state.cov_yz * share_z
    along_z = state.cov_yz * share_y + state.var_z * share_z
    prior_sd = sqrt(along_y * share_y + along_z * share_z)
    across_sd = sqrt(state.var_y * state.var_z - state.cov_yz * state.cov_yz) / prior_sd
    return Axes(y + z, prior_sd, along_y / prior_sd, along_z / prior_sd, share_y, share_z, across_sd)


@inlined
def _lay_factor(work: Floats, first: int, log_centre: Vector, along: Vector, across: Vector) -> None:
    """exp(log_centre + along NODES[:, 0] + across NODES[:, 1]), from five exponentials, by the nodes' symmetry."""
    centre = exp(log_centre)
    store(work, first + 2, centre)
    for i in range(2):
        step = exp(along * NODES[i, 0])
        store(work, first + i, centre * step)
        store(work, first + 4 - i, centre / step)
    step, aside = exp(along * NODES[5, 0]), exp(across * NODES[5, 1])
    for row, middle in ((first + 5, centre * aside), (first + 8, centre / aside)):
        store(work, row, middle * step)
        store(work, row + 1, middle)
        store(work, row + 2, middle / step)


@inlined
def lay_nodes(work: Floats, state: State, axes: Axes, centre: Vector, width: Vector) -> None:
    """`centre` and `width` place the nodes along the first axis."""
    across_y, across_z = axes.share_z * axes.across_sd, 0.0 - axes.share_y * axes.across_sd
    _lay_factor(work, Y, state.mean_y + axes.along_y * centre, axes.along_y * width, across_y)
    _lay_factor(work, Z, state.mean_z + axes.along_z * centre, axes.along_z * width, across_z)
    log_width = log(width)
    for i in range(NODE_COUNT):
        along = centre + width * NODES[i, 0]
        store(work, LOG_PRIOR + i, log_width + NODES[i, 2] - 0.5 * along * along)


@inlined
def score_return(work: Floats, x: Vector, fast: Factor, slow: Factor, law: ShockLaw, student: bool) -> None:
    """Leave each node's prior weight times the return's density as WEIGHT exp(SCORE), but for a constant.

    Short loops let the processor overlap the nodes; one long loop is slower.
    """
    for i in range(NODE_COUNT):
        y, z = load(work, Y + i), load(work, Z + i)
        inverse = 1.0 / (y + z)
        store(work, STANDARDISED + i, x * inverse)
        skew = clip(0.5 * (fast.leverage * y + slow.leverage * z) * inverse, -MAX_SKEW, MAX_SKEW)
        inverse = inverse * (1.0 + 2.0 * skew * skew)  # keeps the variance that of the equations
        shock, slope = shock_behind(x * inverse, clip(law.gain * skew, -MAX_SKEW, MAX_SKEW), law.tail)
        store(work, SHOCK + i, shock)
        store(work, WEIGHT + i, slope * inverse)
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


@inlined
def score_nothing(work: Floats) -> None:
    """A period without an observation leaves the nodes their prior weights."""
    for i in range(NODE_COUNT):
        score = load(work, LOG_PRIOR + i)
        store(work, SCORE + i, score)
        store(work, GAUSSIAN + i, 0.0 * score)
        store(work, WEIGHT + i, 0.0 * score + 1.0)


@inlined
def normalise(work: Floats) -> Vector:
    """Turn the scores into posterior weights, and return the log of their former sum."""
    top = load(work, SCORE)
    for i in range(1, NODE_COUNT):
        top = maximum(top, load(work, SCORE + i))
    total = 0.0 * top
    for i in range(NODE_COUNT):
        weight = exp(load(work, SCORE + i) - top) * load(work, WEIGHT + i)
        store(work, WEIGHT + i, weight)
        total = total + weight
    inverse = 1.0 / total
    for i in range(NODE_COUNT):
        store(work, WEIGHT + i, load(work, WEIGHT + i) * inverse)
    return log(total) + top


@inlined
def predict(
    work: Floats,
    state: State,
    fast: Factor,
    slow: Factor,
    law: ShockLaw,
    shared_noise: Vector,
    observed: bool,
) -> State:
    """The next period's state. The nodes' Y and Z become their logs' moves from this state's mean."""
    shift_y = shift_z = var_y = cov_yz = var_z = elasticity_y = elasticity_z = square = 0.0 * state.mean_y
    for i in range(NODE_COUNT):
        weight, shock = load(work, WEIGHT + i), load(work, GAUSSIAN + i)
        move_y, node_elasticity_y = transition(fast, load(work, Y + i), shock)
        move_z, node_elasticity_z = transition(slow, load(work, Z + i), shock)
        move_y, move_z = move_y - state.mean_y, move_z - state.mean_z
        store(work, Y + i, move_y)
        store(work, Z + i, move_z)
        shift_y, shift_z = shift_y + weight * move_y, shift_z + weight * move_z
        var_y = var_y + weight * move_y * move_y
        cov_yz = cov_yz + weight * move_y * move_z
        var_z = var_z + weight * move_z * move_z
        elasticity_y = elasticity_y + weight * node_elasticity_y
        elasticity_z = elasticity_z + weight * node_elasticity_z
        square = square + weight * shock * shock
    noise_y, noise_z = elasticity_y * fast.noise_variance, elasticity_z * slow.noise_variance
    loading_y, loading_z = elasticity_y * fast.leverage, elasticity_z * slow.leverage
    shock_variance = square * law.relative_variance if observed else square + 1.0
    return bounded(
        state.mean_y + shift_y - 0.5 * noise_y,
        state.mean_z + shift_z - 0.5 * noise_z,
        var_y - shift_y * shift_y + noise_y + shock_variance * loading_y * loading_y,
        cov_yz
        - shift_y * shift_z
        + sqrt(elasticity_y * elasticity_z) * shared_noise
        + shock_variance * loading_y * loading_z,
        var_z - shift_z * shift_z + noise_z + shock_variance * loading_z * loading_z,
    )
