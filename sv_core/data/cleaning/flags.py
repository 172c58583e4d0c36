"""Notes on what looks wrong in a series. Nothing here changes it, since real crashes must stay."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats
from ..cells.days import iso, on_weekend
from ..cells.shapes import Mask, runs
from ..false_prints import false_print_notes, find_false_prints, times
from ..wording import listed

Place = Callable[[int], str]

_SPLIT_RATIOS = np.array([1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000])
_LARGE_MOVE = 0.35
_NEIGHBOURS = 5
_MOST_EXAMINED = 5_000
_SHORTEST_FLAT_RUN = 3
_LONG_GAP_DAYS = 10


def jump_notes(returns: Floats, place: Place) -> list[str]:
    """False prints, unadjusted splits, and other moves far outside the series' own range."""
    size = np.abs(returns)
    usual = float(np.median(size[size > 0])) if size.any() and len(size) > 8 else 0.0
    large = size > max(_LARGE_MOVE, min(10 * usual, 1.5))
    prints = find_false_prints(returns)
    large[[end for span in prints for end in span]] = False
    splits = np.zeros(len(returns), bool)
    for at in np.flatnonzero(large)[:_MOST_EXAMINED]:
        splits[at] = _is_split(size, at)

    def factor(at: int) -> str:
        return f"{place(at)} ({times(returns[at])})"

    reports = (
        (
            splits,
            "The price jumps by a round factor, likely an unadjusted split or a change of unit",
            "use adjusted prices",
        ),
        (large & ~splits, "Very large moves", "check that they are real"),
    )
    return false_print_notes(returns, prints, place) + [
        f"{finding}: {listed(np.flatnonzero(mask), factor)}. Nothing was changed; {advice}."
        for mask, finding, advice in reports
        if mask.any()
    ]


def _is_split(size: Floats, at: int) -> bool:
    """A round factor on a calm day. A real crash has turbulent neighbours."""
    neighbours = np.r_[size[max(at - _NEIGHBOURS, 0) : at], size[at + 1 : at + 1 + _NEIGHBOURS]]
    local = float(neighbours.mean()) if len(neighbours) else 0.0
    miss = np.abs(np.log(_SPLIT_RATIOS) - size[at]).min()
    return bool(size[at] > 12 * local and miss < np.clip(4 * local, 0.05, 0.07))


def flat_notes(returns: Floats, days: Floats | None, place: Place) -> list[str]:
    """Prices that were carried forward. `days` are those of the returns."""
    flat: Mask = returns == 0
    notes = []
    if days is not None and (weekend := on_weekend(days)).mean() > 0.2 and flat[weekend].mean() > 0.9:
        notes.append(
            f"The price is forward-filled over weekends, from {place(int((flat & weekend).argmax()))} on. "
            "The zero returns were kept and distort the fit; remove those rows from the file."
        )
        flat = flat & ~weekend
    still = runs(flat)
    long = still[still[:, 1] - still[:, 0] >= _SHORTEST_FLAT_RUN]
    if len(long):
        spans = listed(long, lambda run: f"{place(run[0])} to {place(run[1] - 1)}", most=5)
        notes.append(
            f"The price stands still and may be forward-filled: {spans}. The zero returns were kept."
        )
    if flat.mean() > 0.025 and len(still) - len(long) >= 10:
        notes.append(
            f"{flat.mean():.1%} of the returns are zero ({listed(np.flatnonzero(flat), place, most=3)}), "
            "as when holidays are forward-filled or prices are coarsely rounded. They were kept."
        )
    return notes


def gap_notes(days: Floats, are_prices: bool) -> list[str]:
    steps = np.diff(days)
    gaps = np.flatnonzero(steps > max(_LONG_GAP_DAYS, 2.5 * np.median(steps) if len(steps) else 0))
    if not len(gaps):
        return []
    longest_first = sorted(gaps, key=lambda at: -steps[at])
    spans = listed(
        longest_first, lambda at: f"{iso(days[at])} to {iso(days[at + 1])} ({steps[at]:,.0f} days)", most=5
    )
    effect = "One return spans each gap." if are_prices else "The returns on either side count as neighbours."
    return [f"Long gaps in the dates: {spans}. {effect}"]
