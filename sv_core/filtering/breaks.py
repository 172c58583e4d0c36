"""Recent returns that lie far outside the model, in words."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .break_update import ALARM, EVIDENCE_ROW, SUSPICION
from .inputs import Inputs
from .states import predicted_variance, state_history

RECENT = 21
"""For so many periods a break is warned of."""
_LOOK_BACK = 250
"""Periods that are kept to date a break. The evidence for one gathers within far fewer."""


@dataclass(frozen=True)
class Break:
    position: int
    """Of its first large move."""
    adapted: bool
    """Whether the evidence was enough for the filter to raise the volatility."""
    sentence: str

    @classmethod
    def recent(cls, inputs: Inputs) -> Self | None:
        """The clearest break within the last `RECENT` periods, if any."""
        data, first = inputs.data, max(len(inputs.data) - _LOOK_BACK, 0)
        history = state_history(inputs.model, inputs.periods, first)
        sizes = np.nan_to_num(np.abs(inputs.periods.returns[first:]))
        before, after = history[:-1, EVIDENCE_ROW], history[1:, EVIDENCE_ROW]
        rising = (after > before) | (before > ALARM)  # an alarm starts the test anew
        evidence = np.where(rising & (sizes > 0) & (np.arange(len(sizes)) >= len(sizes) - RECENT), after, 0)
        if evidence.max() <= SUSPICION:
            return None
        adapted = bool(evidence.max() > ALARM)
        end = 1 + np.argmax(evidence > ALARM if adapted else evidence)
        start = np.flatnonzero(np.r_[True, (before[1:end] == 0) | (before[1:end] > ALARM)])[-1]
        at = int(start + np.argmax(sizes[start:end] >= sizes[start:end].max() / 2))
        move = data.values[first + at]
        deviations = abs(move) / np.sqrt(predicted_variance(inputs.model, history[at : at + 1])[0])
        company = "" if after[at] - before[at] > SUSPICION else ", with other large moves around it"
        reading = (
            "so the filter treats it as a break, and has raised the volatility"
            if adapted
            else "and may be a break. The filter reads it as the model does, unless more such moves follow"
        )
        sentence = (
            f"{'At' if data.dates is None else 'On'} {data.place(first + at)} the log return was "
            f"{inputs.in_words(move)}, {deviations:,.0f} times the predicted volatility"
            f"{company}. That lies far outside the model, {reading}."
        )
        return cls(first + at, adapted, sentence)
