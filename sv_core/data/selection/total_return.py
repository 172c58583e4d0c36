"""A return column that knows of the splits and dividends which the price beside it does not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..cells.days import DAY, iso
from ..cells.shapes import Ints, Mask
from ..cells.vocabulary import CLOSES, Role, says
from ..wording import counted, listed, quoted
from .candidates import Candidate, Candidates
from .kinds import MISSING_CODES, Behaviour

_MOST_TRIED = 6
_FEWEST = 5
_SLIPS = 2
_KINDS = {1.0: ("simple_return", "log_return"), 0.01: ("percent_return", "percent_log_return")}
_SMALLEST_DIFFERENCE = 1e-4
_SPLITS = np.log([5 / 4, 4 / 3, 3 / 2, 5 / 2, *range(2, 21), 25, 30, 35, 40, 50, 60, 75, 80, 100, 200, 1000])


@dataclass(frozen=True)
class BetterReturn:
    column: Candidate
    reason: str
    kind: str | None
    """The kind under which it matches the price, where that shows."""
    is_whole: bool
    """Whether it follows the price throughout. If not, it only tells of the price's splits."""


class _Divergence(NamedTuple):
    gain: float
    """What the returns gain on the price, in logs."""
    rows: Ints
    kind: str | None
    is_whole: bool


def better_return(
    price: Candidate,
    found: Candidates,
    values: Callable[[Candidate], Floats],
    seconds: Floats | None,
    newest_first: bool | None,
) -> BetterReturn | None:
    """The return column that follows the price, but parts from it as splits and dividends would make it.

    `values` gives a column in the file's order, which is also that of `seconds`.
    """
    if price.behaviour is not Behaviour.LEVELS or price.role in (Role.ADJUSTED, Role.SIDE):
        return None
    pool = [c for c in found.columns if c.role is not Role.SIDE and c.behaviour is Behaviour.RETURNS]
    # "vwretd" names a series of its own, and "RET_total" does not, so only the values can tell.
    pool = sorted(pool, key=lambda c: (c.series != price.series, abs(c.position - price.position)))
    if not pool:
        return None
    prices = values(price)
    prices = np.abs(prices) if says(price.field, "crsp_price") else prices
    order = row_order(len(prices), seconds, newest_first)
    prices = np.where(prices > 0, prices, np.nan)[order]
    if len(order) <= _FEWEST:
        return None
    gaps = np.zeros(len(order) - 1, bool) if seconds is None else _gaps(seconds[order])
    divergences = [
        (divergence, column)
        for column in pool[:_MOST_TRIED]
        if (divergence := _divergence(prices, values(column)[order][1:], gaps, price.role not in CLOSES))
    ]
    if not divergences:
        return None
    # Of a return with dividends and one without, the first gains more on the price.
    (_, days, kind, is_whole), column = max(divergences, key=lambda pair: (pair[0].is_whole, pair[0].gain))
    places = "" if seconds is None else f" ({listed(seconds[order][days + 1] // DAY, iso, most=3)})"
    parts = (
        f"parts from it in {counted(len(days), 'row')}{places}, as when a price is not adjusted for splits"
    )
    reason = (
        f"It follows {quoted(price.label)}, but {parts} or dividends, or an account's value for deposits."
        if is_whole
        else f"It does not follow {quoted(price.label)} throughout, but {parts}. Check those prices."
    )
    return BetterReturn(column, reason, kind, is_whole)


def row_order(count: int, seconds: Floats | None, newest_first: bool | None) -> Ints:
    """The positions of the dated rows, oldest first."""
    if seconds is None:
        return np.arange(count)[:: -1 if newest_first else 1]
    return np.argsort(seconds, kind="stable")[: np.isfinite(seconds).sum()]


def _gaps(seconds: Floats) -> Mask:
    """Steps in which the file repeats a row or may lack one, so that price and return part anyway."""
    steps = np.diff(seconds)
    if np.median(steps) > 1.5 * DAY:
        return (steps == 0) | (steps > 1.5 * np.median(steps))
    days = (seconds // DAY).astype(np.int64).astype("M8[D]")
    week = "1111100" if np.is_busday(days).mean() > 0.95 else "1111111"
    return np.busday_count(days[:-1], days[1:], weekmask=week) + 2 * (steps == 0) > 1


def _divergence(prices: Floats, returns: Floats, gaps: Mask, may_be_account: bool) -> _Divergence | None:
    """Where the returns part from the price, if splits, dividends or deposits explain it."""
    moves = np.diff(np.log(prices))
    at = np.flatnonzero(np.isfinite(moves) & np.isfinite(returns) & ~np.isin(returns, MISSING_CODES))
    if len(at) < _FEWEST:
        return None
    covered = len(at) / np.isfinite(moves).sum()
    moves, returns, gaps = moves[at], returns[at], gaps[at]
    scale = min((1.0, 0.01), key=lambda scale: np.quantile(np.abs(scale * returns - moves), 0.4))
    rounding = _last_digit(prices) * (1 / prices[at] + 1 / prices[at + 1]) + scale * _last_digit(returns)
    tolerance = np.maximum(0.6 * rounding, _SMALLEST_DIFFERENCE)
    as_simple, as_log = np.log(np.maximum(1 + scale * returns, 1e-9)) - moves, scale * returns - moves
    is_log = np.minimum(np.abs(as_log), tolerance).sum() < np.minimum(np.abs(as_simple), tolerance).sum()
    excess, kind = as_log if is_log else as_simple, None
    parts = np.abs(excess) > tolerance
    splits = np.zeros(len(at), bool)
    large = np.flatnonzero(parts & (np.abs(excess) > 0.2))[:1_000]
    splits[large] = np.abs(np.abs(excess[large, None]) - _SPLITS).min(axis=1) < 0.01 + tolerance[large]
    splits[large] |= ~gaps[large] & (np.abs(scale * returns[large]) < np.abs(moves[large]))
    others = parts & ~splits & ~gaps
    gains = float((excess[others] > 0).mean()) if others.any() else 0.0
    if parts.mean() < 0.45:
        leaps = np.abs(moves[others]) > np.abs(scale * returns[others])
        are_flows = may_be_account and others.any() and leaps.mean() >= 0.75
        is_whole = gains >= 0.75 or are_flows or others.sum() <= _SLIPS + 0.01 * len(at)
        explained = splits.any() or gains >= 0.75 or are_flows
        kind = _KINDS[scale][int(is_log)]
    else:  # a fund or an index may pay in every period
        is_whole = gains >= 0.97 and np.median(np.abs(excess)) < 0.3 * np.median(np.abs(moves))
        explained = is_whole
    is_filled = (others & (returns == 0)).sum() > _SLIPS + 0.01 * len(at)
    if explained and is_whole and covered > 0.95 and not is_filled:
        return _Divergence(float(excess[parts].sum()), at[parts], kind, True)
    splits &= returns != 0
    return _Divergence(0.0, at[splits], kind, False) if splits.any() and (~parts).mean() > 0.3 else None


def _last_digit(values: Floats) -> float:
    """The unit that the values were rounded to: 0.01 for cents."""
    known = values[np.isfinite(values)]
    for unit in 10.0 ** -np.arange(7):
        if (np.abs(known / unit - np.round(known / unit)) < 1e-4).mean() > 0.98:
            return float(unit)
    return 0.0
