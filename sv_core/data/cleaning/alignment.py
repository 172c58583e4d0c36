"""Bars and realized variances that stand on the row of another return, told by their values."""

from itertools import accumulate

import numpy as np

from ...arrays import Floats
from ..cells.shapes import Mask

_SWITCH_COST = 16.0
"""The evidence that it takes to start or end a stretch of early bars. A typical one gives 0.2 to 0.6."""
_SHIFT_T_RATIO = 3.5


def spans_next_return(returns: Floats, up: Floats, down: Floats, opening: Floats | None) -> Mask:
    """The bars that run from their own close to the next one, as when the close is taken at the day's start.

    `up`, `down` and `opening` are the logs of the high, the low and the open over the row's close.
    """
    width = np.where(up > down, up - down, np.nan)

    def missed(price: Floats) -> Floats:
        return np.clip(2 * np.maximum(price - up, down - price) / width, 0, 1)

    # A sound bar reaches the close before it, and an early one the close after it. Where the market moves
    # by night, a bar reaches neither, so a miss of the next close weighs more.
    evidence = missed(-returns) - 1.5 * missed(np.r_[returns[1:], np.nan])
    if opening is not None:
        # An early bar opens at its close. An exact copy says less, since vendors fill in missing opens so.
        body = np.abs(opening) / width
        evidence += np.nan_to_num(np.where(body == 0, 0.15, np.maximum(0.5 - 4 * body, -0.5)))
    return _stretches(np.nan_to_num(evidence))


def _stretches(evidence: Floats) -> Mask:
    """The rows that hold the most evidence, less a cost for each switch: Viterbi's path for two states."""
    cost, total = _SWITCH_COST, np.r_[0, np.cumsum(evidence)]
    if (total - np.minimum.accumulate(total)).max() < cost / 2:
        return np.zeros(len(evidence), bool)
    steps = accumulate(
        evidence.tolist(), lambda lead, row: min(max(lead, -cost), cost) + row, initial=-cost / 2
    )
    lead = np.array(list(steps)[1:])
    settled = np.r_[np.flatnonzero(np.abs(lead[:-1]) > cost), len(lead) - 1]
    return lead[settled[np.searchsorted(settled, np.arange(len(lead)))]] > 0


def rows_early(returns: Floats, variance: Floats) -> int:
    """1 if each variance stands a row before its return, −1 if a row after, and otherwise 0.

    A return is smallest beside its own realized volatility, which holds it, and not beside a neighbour's.
    """
    own = np.abs(returns) / np.sqrt(variance)
    for rows in (1, -1):
        gain = own - np.abs(returns) / np.sqrt(shifted(variance, rows))
        gain = gain[np.isfinite(gain)]
        if len(gain) > 30 and gain.mean() * np.sqrt(len(gain)) > _SHIFT_T_RATIO * gain.std():
            return rows
    return 0


def shifted(values: Floats, rows: int) -> Floats:
    """The values one row later (1), one row earlier (−1) or as they are (0), with NaN in the row left empty."""
    return np.r_[np.nan, values, np.nan][1 - rows : len(values) + 1 - rows]
