"""Page's cumulative-sum test for a break in the volatility, and the state that follows one.

A Student-t shock reads any move, however large, as a one-off. That suits an earnings day, and not the end of a
currency peg. The test weighs each return as evidence that the volatility is thirty times the predicted one.
"""

import math

import numba

from ..arrays import Floats
from .measure_update import BIAS_ROW
from .nodes import State, bounded, clip
from .simd import Vector, exp, load, log, maximum, sqrt, store

inlined = numba.njit(forceinline=True)

EVIDENCE_ROW, LARGEST_ROW = BIAS_ROW + 4, BIAS_ROW + 5
"""In the state's rows: the test's statistic, and the largest move since it last stood at 0."""

ALARM = 12.0
"""A log likelihood ratio. One return of 25 standard deviations reaches it, or two of 8, or three of 6."""
SUSPICION = 8.0
"""Enough for a warning, but not to overrule the model: one return of 12 standard deviations, or two of 6."""
NEVER = 1e6
"""A threshold at which every move is a one-off."""
_JUMP = 30.0
_DOF = 5.0
"""Both hypotheses have a Student-t shock of this fixed kind, so that no fitted tail can explain a break away."""
_DOUBT = 0.5
"""The variance that a break adds to the log volatility, which lets the next few returns settle its level."""


@inlined
def _exceeds(x: Vector, threshold: float) -> Vector:
    """1 or 0 in each lane."""
    return clip((x - threshold) * 1e300, 0.0, 1.0)


@inlined
def after_break_test(moments: Floats, before: State, after: State, x: Vector, threshold: float) -> State:
    """Add the return to the test. On an alarm, the volatility goes at least half way, in logs, to the largest move."""
    variance = (
        exp(2.0 * (before.mean_y + before.var_y))
        + 2.0 * exp(before.mean_y + before.mean_z + before.cov_yz + 0.5 * (before.var_y + before.var_z))
        + exp(2.0 * (before.mean_z + before.var_z))
    )
    square = x * x / ((_DOF - 2.0) * variance)
    ratio = 0.5 * (_DOF + 1.0) * log((1.0 + square) / (1.0 + square / _JUMP**2)) - math.log(_JUMP)
    evidence = load(moments, EVIDENCE_ROW)
    evidence = evidence * (1.0 - _exceeds(evidence, threshold))
    largest = maximum(load(moments, LARGEST_ROW) * _exceeds(evidence, 0.0), sqrt(x * x))
    evidence = maximum(evidence + ratio, 0.0)
    store(moments, EVIDENCE_ROW, evidence)
    store(moments, LARGEST_ROW, largest)

    alarm = _exceeds(evidence, threshold)
    target = sqrt(largest * sqrt(variance))
    lift = alarm * log(maximum(target / (exp(after.mean_y) + exp(after.mean_z)), 1.0))
    doubt = alarm * _DOUBT
    return bounded(
        after.mean_y + lift,
        after.mean_z + lift,
        after.var_y + doubt,
        after.cov_yz + doubt,
        after.var_z + doubt,
    )
