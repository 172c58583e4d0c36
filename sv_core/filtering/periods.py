"""The data as the filter reads them: halts, stale prices and what is left out are periods without observations."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from .kernel import NO_MEASURES
from .measurement import measures_of

SHORTEST_HALT = 3
"""So many exact zeros in a row hardly ever come from a price that trades."""


def zeros_so_far(returns: Floats) -> np.ndarray:
    """For each period, how many exact zeros in a row end with it."""
    positions = np.arange(len(returns))
    return positions - np.maximum.accumulate(np.where(returns == 0, -1, positions))


def halted(returns: Floats) -> np.ndarray:
    """Whether each period lies in a run of at least `SHORTEST_HALT` exact zeros, as seen in hindsight."""
    known = zeros_so_far(returns) >= SHORTEST_HALT
    mask = known.copy()
    for lead in range(1, SHORTEST_HALT):
        mask[:-lead] |= known[lead:]
    return mask


def spans(returns: Floats) -> np.ndarray:
    """How many periods each return covers: 1, but the first move after a halt covers the halt too."""
    before = np.r_[0, zeros_so_far(returns)[:-1]]
    return np.where((before >= SHORTEST_HALT) & (returns != 0), before + 1, 1)


def irregular(returns: Floats) -> np.ndarray:
    """Whether each period lies in a halt or ends one, so that its return says nothing about one period."""
    return halted(returns) | (spans(returns) > 1)


@dataclass(frozen=True, eq=False)
class Periods:
    """The kernel's `returns` and `measures`. The move that ends a halt is scaled down to one period."""

    returns: Floats
    measures: Floats

    @classmethod
    def of(cls, data: Observations, kind: str | None, hindsight: bool = True) -> Self:
        """`kind` names the measure to read, if any. Without `hindsight`, a halt's first zeros are observations."""
        missing = halted(data.values) if hindsight else zeros_so_far(data.values) >= SHORTEST_HALT
        missing, covered = missing | data.left_out, spans(data.values)
        returns = np.where(missing, np.nan, data.values / np.sqrt(covered))
        if kind is None:
            return cls(returns, NO_MEASURES)
        return cls(returns, np.where(missing | (covered > 1), np.nan, measures_of(data, kind)))

    def __len__(self) -> int:
        return len(self.returns)

    def rows(self, rows: slice) -> Self:
        return type(self)(self.returns[rows], self.measures[rows])
