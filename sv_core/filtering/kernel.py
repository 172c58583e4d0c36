"""The assumed-density filter's recursion, for `WIDTH` parameter sets at once. docs/filter.md gives the steps.

`returns` holds NaN for a period without an observation. `measures` is empty, or holds each period's log range or
log realized volatility, and NaN where it has none. `model` holds the rows of a `DiscreteModel`.
"""

import math

import numpy as np

from ..arrays import Floats
from ..jit import compiled
from .break_update import LARGEST_ROW, NEVER, after_break_test
from .measure_update import Bias, Equation, lay_bias, load_bias, predict_bias, recentred, score_measure
from .nodes import (
    WORK_ROWS,
    Factor,
    ShockLaw,
    State,
    axes_of,
    inlined,
    laplace_approximation,
    lay_nodes,
    load_four,
    load_state,
    normalise,
    predict,
    score_nothing,
    score_return,
    store_state,
)
from .simd import WIDTH, Vector, load, store

FAST, SLOW, LAW, DRIFT, SHARED_NOISE, EQUATION = 0, 4, 8, 12, 13, 14
"""The first row of each part of the model."""
STATE_ROWS = LARGEST_ROW + 1
"""The factors' moments, the bias's, and the break test's memory."""

NO_MEASURES = np.empty(0)
NO_HISTORY = np.empty((0, STATE_ROWS))
NO_DENSITIES = np.empty((0, WIDTH))


@inlined
def _parts(model: Floats) -> tuple[Factor, Factor, ShockLaw, Equation]:
    equation = Equation(*load_four(model, EQUATION), load(model, EQUATION + 4), load(model, EQUATION + 5))
    fast, slow = Factor(*load_four(model, FAST)), Factor(*load_four(model, SLOW))
    return fast, slow, ShockLaw(*load_four(model, LAW)), equation


@inlined
def _update(
    work: Floats,
    moments: Floats,
    state: State,
    model: Floats,
    student: bool,
    returns: Floats,
    measures: Floats,
    t: int,
    return_alone: bool,
) -> tuple[Vector, Bias]:
    """Lay and weight the nodes. Returns the log predictive density of the return, with its measure or alone."""
    fast, slow, law, equation = _parts(model)
    axes, zero = axes_of(state), 0.0 * law.tail
    observed = not math.isnan(returns[t])
    measured = observed and not return_alone and len(measures) > 0 and not math.isnan(measures[t])
    x = returns[t] - load(model, DRIFT)
    bias = load_bias(moments, axes) if len(measures) else Bias(zero, zero, zero, zero)

    centre, width = zero, zero + 1.0
    if observed:
        centre, width = laplace_approximation(x / axes.volatility, axes.prior_sd, law.tail)
    if measured:
        centre, width = recentred(centre, width, x, measures[t], axes, bias, equation, law)
    lay_nodes(work, state, axes, centre, width)
    if len(measures) and not return_alone:
        lay_bias(work, bias, centre, width)

    constant = law.log_constant
    if observed:
        score_return(work, x, fast, slow, law, student)
    else:
        score_nothing(work)
    if measured:
        constant = constant + score_measure(work, measures[t], bias, equation)
    log_density = normalise(work) + constant
    return (log_density if observed else zero), bias


@compiled
def run(
    returns: Floats,
    measures: Floats,
    model: Floats,
    moments: Floats,
    student: bool,
    threshold: float,
    history: Floats,
    alone: Floats,
) -> Floats:
    """Log predictive densities of each return and its measure together, shape (periods, WIDTH).

    `moments` holds the state, and is advanced. `threshold` is that of the test for breaks. Unless they are
    empty, `history` receives the first lane's state after each period, shape (periods, STATE_ROWS), and `alone`
    the log predictive densities of the returns alone, shape (periods, WIDTH). `model`, `moments` and `alone` share
    one precision, in which the work is done, and single precision doubles their columns.
    """
    fast, slow, law, equation = _parts(model)
    work = np.zeros((WORK_ROWS, model.shape[1]), model.dtype)
    log_densities = np.empty((len(returns), model.shape[1]), model.dtype)
    state = load_state(moments)
    for t in range(len(returns)):
        for stage in range(0 if len(alone) else 1, 2):  # a loop, so that the update is compiled once
            log_density, bias = _update(
                work, moments, state, model, student, returns, measures, t, stage == 0
            )
            if stage == 0:
                store(alone, t, log_density)
        store(log_densities, t, log_density)
        observed = not math.isnan(returns[t])
        following = predict(work, state, fast, slow, law, load(model, SHARED_NOISE), observed)
        if len(measures):
            predict_bias(work, moments, bias, equation, observed and not math.isnan(measures[t]))
        if threshold < NEVER and observed:
            following = after_break_test(
                moments, state, following, returns[t] - load(model, DRIFT), threshold
            )
        state = following
        store_state(moments, state)
        if len(history):
            for row in range(STATE_ROWS):
                history[t, row] = moments[row, 0]
    return log_densities


@compiled
def weighted_nodes(
    returns: Floats, measures: Floats, model: Floats, states: Floats, student: bool
) -> tuple[Floats, Floats]:
    """For the first lane, each period's log density and its row of nodes, from the state given for it."""
    work, moments = np.zeros((WORK_ROWS, WIDTH)), np.empty((STATE_ROWS, WIDTH))
    log_densities, nodes = np.empty((len(returns), WIDTH)), np.empty((len(returns), WORK_ROWS))
    for t in range(len(returns)):
        for row in range(STATE_ROWS):
            for lane in range(WIDTH):
                moments[row, lane] = states[t, row]
        log_density, _ = _update(
            work, moments, load_state(moments), model, student, returns, measures, t, False
        )
        store(log_densities, t, log_density)
        for row in range(WORK_ROWS):
            nodes[t, row] = work[row, 0]
    return log_densities[:, 0].copy(), nodes
