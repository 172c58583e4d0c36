"""A second weight for each node, from the period's range or realized variance. `measurement.py` has the equation.

The measure's bias is a third Gaussian coordinate of the state. It enters linearly, so it needs no nodes of its
own: each node carries its conditional mean, and a Kalman step deals with the rest.
"""

import math
from typing import NamedTuple

import numba

from ..arrays import Floats
from .nodes import (
    BIAS,
    GAUSSIAN,
    NODE_COUNT,
    NODES,
    SCORE,
    STANDARDISED,
    WEIGHT,
    Axes,
    ShockLaw,
    State,
    Y,
    Z,
    clip,
    load_four,
)
from .simd import Vector, exp, load, log, maximum, sqrt, store

inlined = numba.njit(forceinline=True)

NOISE_DOF = 15.0
"""The noise is Student's t, so that one wrong high or low cannot drag the volatility along."""
_LOG_CONSTANT = (
    math.lgamma((NOISE_DOF + 1) / 2) - math.lgamma(NOISE_DOF / 2) - math.log(math.pi * NOISE_DOF) / 2
)
_FISHER_INFORMATION = (NOISE_DOF + 1) / (NOISE_DOF + 3)

BIAS_ROW = len(State._fields)
"""In the state's rows, the bias's mean, its covariances with log Y and log Z, and its variance start here."""


class Equation(NamedTuple):
    offset: Vector
    size: Vector
    sign: Vector
    noise: Vector
    bias_decay: Vector
    bias_noise_variance: Vector


class Bias(NamedTuple):
    """Its mean, its regression on the nodes' two axes, and the variance that these leave."""

    mean: Vector
    along: Vector
    across: Vector
    residual_variance: Vector


@inlined
def load_bias(moments: Floats, axes: Axes) -> Bias:
    mean, with_y, with_z, variance = load_four(moments, BIAS_ROW)
    limit = sqrt(variance)
    along = clip((with_y * axes.share_y + with_z * axes.share_z) / axes.prior_sd, 0.0 - limit, limit)
    across = (with_y * axes.along_z - with_z * axes.along_y) / (axes.across_sd * axes.prior_sd)
    across = clip(across, 0.0 - limit, limit)
    return Bias(mean, along, across, maximum(variance - along * along - across * across, 0.0))


@inlined
def _error(equation: Equation, excess: Vector, u: Vector, gaussian: Vector) -> Vector:
    """What the equation leaves unexplained of `excess`: the measure less the log volatility and the bias."""
    return excess - equation.offset - equation.size * log(1.0 + u * u) - equation.sign * gaussian


@inlined
def recentred(
    centre: Vector,
    width: Vector,
    x: Vector,
    measure: float,
    axes: Axes,
    bias: Bias,
    equation: Equation,
    law: ShockLaw,
) -> tuple[Vector, Vector]:
    """Move the nodes from the posterior given the return to that given the measure too, by one Kalman step."""
    log_volatility = log(axes.volatility) + axes.prior_sd * centre
    u = x * exp(0.0 - log_volatility)
    excess = measure - log_volatility - bias.mean - bias.along * centre
    error = _error(equation, excess, u, law.gain * u / sqrt(1.0 + law.tail * u * u))
    slope = width * (axes.prior_sd * (1.0 - 2.0 * equation.size * u * u / (1.0 + u * u)) + bias.along)
    scale = equation.noise * equation.noise + bias.residual_variance
    expected_t = error * sqrt(scale) / (scale + slope * slope)
    variance = scale * (NOISE_DOF + expected_t * expected_t) / (NOISE_DOF + 1.0)
    total = variance + slope * slope
    return centre + width * slope * error / total, width * sqrt(variance / total)


@inlined
def lay_bias(work: Floats, bias: Bias, centre: Vector, width: Vector) -> None:
    for i in range(NODE_COUNT):
        along = centre + width * NODES[i, 0]
        store(work, BIAS + i, bias.mean + bias.along * along + bias.across * NODES[i, 1])


@inlined
def score_measure(work: Floats, measure: float, bias: Bias, equation: Equation) -> Vector:
    """Add the measure's log density to each node's score, but for the constant that is returned."""
    precision = 1.0 / (NOISE_DOF * (equation.noise * equation.noise + bias.residual_variance))
    gain = (NOISE_DOF + 1.0) * precision * bias.residual_variance
    for i in range(NODE_COUNT):
        excess = measure - log(load(work, Y + i) + load(work, Z + i)) - load(work, BIAS + i)
        store(
            work,
            STANDARDISED + i,
            _error(equation, excess, load(work, STANDARDISED + i), load(work, GAUSSIAN + i)),
        )
    for i in range(NODE_COUNT):
        error = load(work, STANDARDISED + i)
        stretch = 1.0 + precision * error * error
        store(work, SCORE + i, load(work, SCORE + i) - 0.5 * (NOISE_DOF + 1.0) * log(stretch))
        store(work, BIAS + i, load(work, BIAS + i) + gain * error / stretch)
    return _LOG_CONSTANT + 0.5 * log(NOISE_DOF * precision)


@inlined
def predict_bias(work: Floats, moments: Floats, bias: Bias, equation: Equation, measured: bool) -> None:
    """After `predict`, which leaves the factors' moves in the nodes."""
    mean = with_y = with_z = variance = 0.0 * bias.mean
    for i in range(NODE_COUNT):
        mean = mean + load(work, WEIGHT + i) * load(work, BIAS + i)
    for i in range(NODE_COUNT):
        deviation = load(work, BIAS + i) - mean
        weighted = load(work, WEIGHT + i) * deviation
        with_y = with_y + weighted * load(work, Y + i)
        with_z = with_z + weighted * load(work, Z + i)
        variance = variance + weighted * deviation
    rest, decay = bias.residual_variance, equation.bias_decay
    if measured:
        rest = rest * (1.0 - _FISHER_INFORMATION * rest / (equation.noise * equation.noise + rest))
    store(moments, BIAS_ROW, decay * mean)
    store(moments, BIAS_ROW + 1, decay * with_y)
    store(moments, BIAS_ROW + 2, decay * with_z)
    store(moments, BIAS_ROW + 3, decay * decay * (variance + rest) + equation.bias_noise_variance)
