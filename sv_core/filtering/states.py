"""Passes of the filter that keep its state: at the end, or before every period."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats
from . import kernel
from .break_update import ALARM, EVIDENCE_ROW
from .discrete import DiscreteModel
from .inputs import Inputs
from .lanes import WIDTH
from .periods import SHORTEST_HALT, Periods, zeros_so_far

CHUNK = 2048
"""Periods taken at a time, which keeps the working memory constant."""
RECENT = 21
"""For so many periods a break is warned of."""
_LOOK_BACK = 250
"""Periods that are kept to date a recent break. The evidence for one gathers within far fewer."""


def advance(
    batch: DiscreteModel,
    periods: Periods,
    moments: Floats,
    history: Floats = kernel.NO_HISTORY,
    adapt: bool = True,
) -> None:
    """Move `moments` through the periods. `history` receives the first lane's state after each."""
    for start in range(0, len(periods), CHUNK):
        rows = slice(start, start + CHUNK)
        chunk = periods.rows(rows)
        kernel.run(chunk.returns, chunk.measures, batch.rows, moments, batch.student, adapt, history[rows])


def final_states(model: DiscreteModel, periods: Periods, adapt: bool = True) -> Floats:
    """The state for the period after the last, one column for each of the model's parameter sets."""
    batches = list(model.batches())
    for batch in batches:
        advance(batch, periods, batch.stationary, adapt=adapt)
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


def as_known_then(history: Floats, inputs: Inputs) -> Floats:
    """A whole `state_history` without its hindsight: the first zeros of a halt count until it proves one."""
    starts = np.flatnonzero(zeros_so_far(inputs.data.values) == SHORTEST_HALT) - (SHORTEST_HALT - 1)
    if not starts.size:
        return history
    known, batch = history.copy(), next(inputs.model.batches())
    for start in starts:
        zeros = slice(start, start + SHORTEST_HALT - 1)
        moments = np.repeat(history[start][:, None], WIDTH, axis=1)
        advance(batch, Periods.of(inputs.data.rows(zeros), inputs.kind), moments, known[1:][zeros])
    return known


@dataclass(frozen=True)
class Break:
    """Returns that lay far outside the model, after which the filter took the volatility to have changed."""

    position: int
    """Of the first large move."""
    move: float
    """Its log return."""
    deviations: float
    """Its size in predicted standard deviations."""
    sentence: str

    @classmethod
    def latest(cls, inputs: Inputs) -> Self | None:
        """The break that the filter found within the last `RECENT` periods, if any."""
        model, periods, data = inputs.model, inputs.periods, inputs.data
        first = max(len(periods) - _LOOK_BACK, 0)
        history = state_history(model, periods, first)
        evidence, sizes = history[:, EVIDENCE_ROW], np.nan_to_num(np.abs(periods.returns[first:]))
        alarms = np.flatnonzero(evidence[1:] > ALARM)
        if not (recent := alarms[alarms >= len(sizes) - RECENT]).size:
            return None
        end = recent[0] + 1
        start = np.flatnonzero(np.r_[True, evidence[1:end] == 0])[-1]
        at = start + int(np.argmax(sizes[start:end] >= sizes[start:end].max() / 2))
        deviations = float(sizes[at] / np.sqrt(predicted_variance(model, history[at : at + 1])[0]))
        move = float(data.values[first + at])
        lead = "On" if data.dates is not None else "At"
        sequel = "" if evidence[at + 1] > ALARM else ", with other large moves around it"
        sentence = (
            f"{lead} {data.place(first + at)} the log return was {inputs.in_words(move)}, {deviations:,.0f} times the "
            f"predicted volatility{sequel}. That lies far outside the model, so the filter treats it as a break "
            "and has raised the volatility."
        )
        return cls(first + at, move, deviations, sentence)


def predicted_variance(model: DiscreteModel, states: Floats) -> Floats:
    """Of the coming return, for each row of `states`."""
    mean_y, mean_z, var_y, cov_yz, var_z = states[:, :5].T
    cross = np.exp(mean_y + mean_z + cov_yz + (var_y + var_z) / 2)
    return model.period_variance(np.exp(2 * (mean_y + var_y)), cross, np.exp(2 * (mean_z + var_z)))
