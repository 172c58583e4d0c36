"""The assumed-density filter's recursion, for `WIDTH` parameter sets at once.

The belief is a Gaussian for (a, b) = (log Y, log Z) in the middle of the coming period, before the part of
that period's move which its own return reveals. Each period lays quadrature nodes over the belief, weights
them by the return's density, moves them, and matches moments. docs/forecasting.md gives the steps.

Volatilities here are per period, in the units of the returns.
"""

from typing import NamedTuple

import numba
import numpy as np

from ..arrays import Floats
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

# The first row of each quantity in the work array: one row a node, then the five rows of the belief.
Y, Z, LOG_PRIOR, SHOCK, GAUSSIAN, SCORE, WEIGHT, BELIEF = range(0, 8 * NODE_COUNT, NODE_COUNT)
WORK_ROWS = BELIEF + 5


class Factor(NamedTuple):
    level: Lanes
    keep: Lanes
    """exp(−Δt/τ)"""
    leverage: Lanes
    """ρ σ √Δt: the move of the log factor for a unit return shock."""
    noise: Lanes
    """(1 − ρ²) σ² Δt: the variance of the rest of its move."""


class ShockLaw(NamedTuple):
    """A unit-variance Student-t with d degrees of freedom; `tail` = 1/(d − 2) is 0 for the normal."""

    tail: Lanes
    log_constant: Lanes
    gain: Lanes
    spread: Lanes
    """Given a shock t, its Gaussian part has mean m = gain t/√(1 + tail t²) and variance spread m²."""


class Belief(NamedTuple):
    a: Lanes
    b: Lanes
    aa: Lanes
    ab: Lanes
    bb: Lanes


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
def _posterior_guess(u: Lanes, spread: Lanes, tail: Lanes) -> tuple[Lanes, Lanes]:
    """Laplace's mode and width of log(Y + Z) after the return, in prior standard deviations.

    Nodes laid there follow a crash far beyond the reach of nodes laid on the prior.
    """
    surprise = u * u * (1.0 + 3.0 * tail) / (1.0 + tail * u * u)
    variance = spread * spread
    first = log(1.0 + 2.0 * variance * surprise * exp(2.0 * variance))
    lambert = first * (1.0 - log(1.0 + first) / (2.0 + first))  # Winitzki's approximation of W
    return 0.5 * lambert / spread - spread, 1.0 / sqrt(1.0 + lambert / (1.0 + tail * u * u))


@_inlined
def _moved(factor: Factor, value: Lanes, mean: Lanes) -> tuple[Lanes, Lanes]:
    """The log factor one period on, given the Gaussian shock's mean, and the share of a move that lasts."""
    kept = factor.keep * value
    reverted = kept + (1.0 - factor.keep) * factor.level
    lasting = kept / reverted
    push = lasting * factor.leverage
    return log(reverted) + push * (mean - 0.5 * push), lasting


@_inlined
def _bounded(a: Lanes, b: Lanes, aa: Lanes, ab: Lanes, bb: Lanes) -> Belief:
    aa, bb = _clip(aa, *_VARIANCE_RANGE), _clip(bb, *_VARIANCE_RANGE)
    reach = (1.0 - 1e-9) * sqrt(aa * bb)
    top = _MAX_LOG_LEVEL
    return Belief(_clip(a, -top, top), _clip(b, -top, top), aa, _clip(ab, 0.0 - reach, reach), bb)


@_inlined
def _store_belief(rows: Floats, first: int, belief: Belief) -> None:
    for row in range(len(belief)):
        store(rows, first + row, belief[row])


@_inlined
def _lay_nodes(work: Floats, belief: Belief, x: Lanes, tail: Lanes) -> None:
    y, z = exp(belief.a), exp(belief.b)
    inverse = 1.0 / (y + z)
    share_y, share_z = y * inverse, z * inverse
    along_a = belief.aa * share_y + belief.ab * share_z
    along_b = belief.ab * share_y + belief.bb * share_z
    spread = sqrt(along_a * share_y + along_b * share_z)
    along_a, along_b = along_a / spread, along_b / spread
    breadth = sqrt(belief.aa * belief.bb - belief.ab * belief.ab) / spread
    centre, width = _posterior_guess(x * inverse, spread, tail)
    log_width = log(width)
    for i in range(NODE_COUNT):
        along, across = centre + width * _NODES[i, 0], breadth * _NODES[i, 1]
        store(work, Y + i, exp(belief.a + along_a * along + share_z * across))
        store(work, Z + i, exp(belief.b + along_b * along - share_y * across))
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
def _next_belief(
    work: Floats, belief: Belief, fast: Factor, slow: Factor, law: ShockLaw, shared_noise: Lanes
) -> Belief:
    da = db = aa = ab = bb = lasting_y = lasting_z = square = 0.0 * belief.a
    for i in range(NODE_COUNT):
        weight, shock = load(work, WEIGHT + i), load(work, GAUSSIAN + i)
        a, share_y = _moved(fast, load(work, Y + i), shock)
        b, share_z = _moved(slow, load(work, Z + i), shock)
        a, b = a - belief.a, b - belief.b
        da, db = da + weight * a, db + weight * b
        aa, ab, bb = aa + weight * a * a, ab + weight * a * b, bb + weight * b * b
        lasting_y, lasting_z = lasting_y + weight * share_y, lasting_z + weight * share_z
        square = square + weight * shock * shock
    noise_y, noise_z = lasting_y * fast.noise, lasting_z * slow.noise
    push_y, push_z, unseen = lasting_y * fast.leverage, lasting_z * slow.leverage, square * law.spread
    return _bounded(
        belief.a + da - 0.5 * noise_y,
        belief.b + db - 0.5 * noise_z,
        aa - da * da + noise_y + unseen * push_y * push_y,
        ab - da * db + sqrt(lasting_y * lasting_z) * shared_noise + unseen * push_y * push_z,
        bb - db * db + noise_z + unseen * push_z * push_z,
    )


@numba.njit(cache=True, nogil=True)
def run(returns: Floats, model: Floats, state: Floats, student: bool, trace: Floats) -> Floats:
    """Log predictive densities, shape (periods, WIDTH). `state` holds the belief, and is advanced.

    `model` has the rows of two `Factor`s, a `ShockLaw`, the drift, and the covariance of the factors' noise.
    `trace` is empty, or has shape (periods, WORK_ROWS) and receives the first lane's work array.
    """
    fast, slow, law = Factor(*_four(model, 0)), Factor(*_four(model, 4)), ShockLaw(*_four(model, 8))
    drift, shared_noise = load(model, 12), load(model, 13)
    belief = _bounded(load(state, 0), *_four(state, 1))
    work = np.empty((WORK_ROWS, WIDTH))
    log_density = np.empty((len(returns), WIDTH))
    for t in range(len(returns)):
        x = returns[t] - drift
        _lay_nodes(work, belief, x, law.tail)
        store(log_density, t, _weigh_nodes(work, x, fast, slow, law, student))
        if len(trace):
            _store_belief(work, BELIEF, belief)
            for row in range(WORK_ROWS):
                trace[t, row] = work[row, 0]
        belief = _next_belief(work, belief, fast, slow, law, shared_noise)
    _store_belief(state, 0, belief)
    return log_density
