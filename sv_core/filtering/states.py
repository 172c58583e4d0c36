"""Passes of the filter that keep its state: at the end, or before every period."""

import numpy as np

from ..arrays import Floats
from ..parallel import on_threads
from . import kernel
from .break_update import ALARM
from .discrete import DiscreteModel
from .inputs import Inputs
from .periods import SHORTEST_HALT, Periods, zeros_so_far
from .simd import WIDTH

CHUNK = 2048
"""Periods taken at a time, which keeps the working memory constant."""


def advance(
    batch: DiscreteModel,
    periods: Periods,
    moments: Floats,
    history: Floats = kernel.NO_HISTORY,
    threshold: float = ALARM,
) -> None:
    """Move `moments` through the periods. `history` receives the first lane's state after each."""
    for start in range(0, len(periods), CHUNK):
        rows = slice(start, start + CHUNK)
        chunk = periods.rows(rows)
        kernel.run(
            chunk.returns,
            chunk.measures,
            batch.rows,
            moments,
            batch.student,
            threshold,
            history[rows],
            kernel.NO_DENSITIES,
        )


def final_states(model: DiscreteModel, periods: Periods, threshold: float = ALARM) -> Floats:
    """The state for the period after the last, one column for each of the model's parameter sets."""
    batches = list(model.batches())
    on_threads(lambda batch: advance(batch, periods, batch.stationary, threshold=threshold), batches)
    return np.hstack([batch.stationary for batch in batches])[:, : len(model)]


def state_history(model: DiscreteModel, periods: Periods, first: int = 0) -> Floats:
    """The first parameter set's state before each period from `first` on, and after the last; one row each.

    A halt counts as one from its first zero on, which is only known in hindsight.
    """
    batch = next(model.batches())
    advance(batch, periods.rows(slice(first)), batch.stationary)
    history = np.empty((len(periods) - first + 1, kernel.STATE_ROWS))
    history[0] = batch.stationary[:, 0]
    advance(batch, periods.rows(slice(first, None)), batch.stationary, history[1:])
    return history


def as_known_then(
    history: Floats, inputs: Inputs, model: DiscreteModel | None = None, first: int = 0
) -> Floats:
    """A `state_history` without its hindsight: the first zeros of a halt count until it proves one.

    `model` is the history's own, if that is not the point estimate, and `first` the period at which it begins.
    """
    starts = np.flatnonzero(zeros_so_far(inputs.data.values) == SHORTEST_HALT) - (SHORTEST_HALT - 1)
    if not starts.size:
        return history
    known, batch = history.copy(), next((model or inputs.model).batches())
    for start in starts[starts >= first]:
        zeros = Periods.of(inputs.data.rows(slice(start, start + SHORTEST_HALT - 1)), inputs.kind)
        moments = np.repeat(history[start - first][:, None], WIDTH, axis=1)
        advance(batch, zeros, moments, known[start - first + 1 :][: len(zeros)])
    return known


def predicted_variance(model: DiscreteModel, states: Floats) -> Floats:
    """Of the coming return, for each row of `states`."""
    mean_y, mean_z, var_y, cov_yz, var_z = states[:, :5].T
    cross = np.exp(mean_y + mean_z + cov_yz + (var_y + var_z) / 2)
    return model.period_variance(np.exp(2 * (mean_y + var_y)), cross, np.exp(2 * (mean_z + var_z)))
