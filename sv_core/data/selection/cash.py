"""Dividends, deposits and withdrawals: cash that moves a level without being a gain or a loss."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...arrays import Floats
from ..cells.shapes import Ints
from ..cells.vocabulary import CLOSES, Role, says
from ..plausibility import typical_size
from ..wording import counted, listed, quoted
from .candidates import Candidate, Candidates
from .kinds import Behaviour

_MOST_COLUMNS = 4
_CENTS_EVIDENCE = 2.0
"""The log odds that a close is unadjusted, from its being in whole cents; and against, from its not being so."""


def with_cash_undone(
    level: Candidate, found: Candidates, values: Callable[[Candidate], Floats], order: Ints
) -> tuple[Floats, list[str]]:
    """The level as if no cash had left or entered, in the file's order, and a note. `order` runs oldest first."""
    whole = values(level)
    columns = _cash_columns(level, found)
    if not columns or level.behaviour is not Behaviour.LEVELS or level.role in (Role.ADJUSTED, Role.SIDE):
        return whole, []
    flows = [column for column in columns if not says(column.field, "payout")]
    columns = flows or columns  # an account keeps its dividends
    priced = whole[order] > 0
    prices = whole[order][priced]
    # Cash on a row without a price shows in the next price.
    paid = np.diff(np.cumsum(sum(_paid_out(c, values(c)[order]) for c in columns))[priced])
    days, moves = np.abs(paid) > 1e-9 * prices[1:], np.diff(np.log(prices))
    if not days.any() or (prices[1:] + paid <= 0).any() or not (usual := typical_size(moves[~days])):
        return whole, []
    gains = np.log1p(paid / prices[1:])
    evidence = float(np.sum(_surprise(moves[days] / usual) - _surprise((moves + gains)[days] / usual)))
    if not flows:
        evidence += _CENTS_EVIDENCE * (1 if _in_cents(prices[: np.flatnonzero(days)[-1] + 1][-60:]) else -1)
    names, name = listed([column.label for column in columns]), quoted(level.label)
    if evidence < 0:
        return whole, [f"{names} played no part, since {name} seems to allow for that cash already."]
    undone = whole.copy()
    undone[order[priced]] = prices * np.exp(np.r_[0, gains].cumsum())
    return undone, [
        f"{name} moves with the cash in {names}, in {counted(int(days.sum()), 'row')}. That is no gain or loss, "
        f"so it was taken out of the returns. To keep it in, choose the column {name} yourself."
    ]


def _cash_columns(level: Candidate, found: Candidates) -> list[Candidate]:
    """Those that bear the level's name, or that of no other series."""
    cash = [column for column in found.columns if column.is_cash]
    others = (
        {c.series for c in found.columns if c.role in CLOSES and c.series} - {level.series} if cash else set()
    )
    return [column for column in cash if not any(name <= column.series for name in others)][:_MOST_COLUMNS]


def _paid_out(column: Candidate, values: Floats) -> Floats:
    """A running total counts by its steps."""
    amounts: Floats = np.nan_to_num(values)
    if (amounts != 0).mean() > 0.5 and (np.diff(amounts) == 0).mean() > 0.5:
        if says(column.field, "payout"):  # a yield, or a year's dividend
            return np.zeros(len(amounts))
        amounts = np.asarray(pd.Series(values).ffill().diff().fillna(0), dtype=np.float64)
    is_inflow = says(column.field, "inflow")
    return -amounts if is_inflow else np.abs(amounts)


def _surprise(sizes: Floats) -> Floats:
    """Minus the log density of a Student-t with four degrees of freedom, up to a constant."""
    return 2.5 * np.log1p(sizes**2 / 4)


def _in_cents(prices: Floats) -> bool:
    return bool((np.abs(100 * prices - np.round(100 * prices)) < 0.02).mean() > 0.7)
