"""False prints: a price that leaps far beyond the moves around it, and comes straight back."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from .wording import listed

_LONGEST = 3
"""Periods for which a price may stay wrong."""
_LEFT_OVER = 0.25
"""The share of the jump that may remain once it is undone."""
_CERTAIN, _LIKELY = 8.0, 4.5
"""Jumps in local standard deviations. Real whipsaws reach about 6, so a likely print needs a certain one's company."""
_MONTH, _WEEK = 20, 5
_FEWEST_NEIGHBOURS = 10
_NORMAL_MEDIAN_SIZE, _NORMAL_MEAN_SIZE = 0.6745, 0.7979


def find_false_prints(returns: Floats) -> list[tuple[int, int]]:
    """The positions of each jump and of the return that undoes it, in order."""
    if len(returns) < _FEWEST_NEIGHBOURS + 2 or not returns.any():
        return []
    sizes = np.abs(returns)
    first, last, jump = _round_trips(returns)
    around = _neighbours(np.where(sizes > 0, sizes, np.nan), first, last, _MONTH)
    known = np.isfinite(around).sum(axis=1)
    usual = np.sort(around, axis=1)[np.arange(len(around)), known // 2] / _NORMAL_MEDIAN_SIZE
    stands_out = (known >= _FEWEST_NEIGHBOURS) & (jump > _LIKELY * usual)
    first, last, jump, usual = (values[stands_out] for values in (first, last, jump, usual))
    # A real shock has a turbulent week around it. Another false print is no turbulence.
    sizes[np.r_[first, last]] = np.nan
    week = _neighbours(sizes, first, last, _WEEK)
    recent = np.nansum(week, axis=1) / np.maximum(np.isfinite(week).sum(axis=1), 1) / _NORMAL_MEAN_SIZE
    score = jump / np.maximum(usual, recent)
    if not (score > _CERTAIN).any():
        return []
    found: list[tuple[int, int]] = []
    for start, end in sorted(
        zip(first[score > _LIKELY].tolist(), last[score > _LIKELY].tolist(), strict=True)
    ):
        if not found or start > found[-1][1]:  # the way back from one print is not the start of another
            found.append((start, end))
    return found


def false_print_notes(
    returns: Floats, prints: list[tuple[int, int]], place: Callable[[int], str]
) -> list[str]:
    """One sentence that names them all, if there are any. `place` words a position."""

    def named(span: tuple[int, int]) -> str:
        move = float(returns[span[0]])
        if abs(move) < 0.5:
            return f"{place(span[0])} ({math.expm1(move):+.1%})".replace("(-", "(−")
        return f"{place(span[0])} ({times(move)})"

    if not prints:
        return []
    return [
        f"Likely false prints, where the price leaps and comes straight back: {listed(prints, named, most=10)}. "
        "They distort a fit. Correct them, or leave out each leap and the return that undoes it."
    ]


def times(move: float) -> str:
    """A log return as a factor, such as "×2" or "÷10"."""
    factor = format(math.exp(min(abs(move), 200)), ",.3g" if abs(move) < 6.9 else ",.0f")
    return f"{'×' if move > 0 else '÷'}{factor}"


def _round_trips(returns: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Where a jump starts and is undone, and its size over the root of the periods between."""
    sizes, level = np.abs(returns), np.r_[0, np.cumsum(returns)]
    padded, trips = np.r_[0, sizes, 0], []
    for length in range(1, _LONGEST + 1):
        jump = np.minimum(sizes[:-length], sizes[length:])
        undone = np.abs(level[length + 1 :] - level[: -length - 1]) < _LEFT_OVER * jump
        # Most round trips are no larger than the moves beside them, and need no closer look.
        beside = np.minimum(padded[: -length - 2], padded[length + 2 :])
        first = np.flatnonzero(
            undone & (jump > 2 * beside) & (returns[:-length] * np.sign(returns[length:]) < 0)
        )
        trips.append((first, first + length, jump[first] / math.sqrt(length)))
    first, last, jump = map(np.concatenate, zip(*trips, strict=True))
    return first, last, jump


def _neighbours(values: Floats, first: np.ndarray, last: np.ndarray, count: int) -> Floats:
    """A row for each span: the `count` values before it and after it, with NaN beyond the ends."""
    padded, steps = np.pad(values, count, constant_values=np.nan), np.arange(count)
    return padded[np.c_[first[:, None] + steps, last[:, None] + count + 1 + steps]]
