"""Each period's high and low, set against its return, and the bars that cannot be trusted."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats
from ..cells.days import DAY, on_weekend
from ..cells.shapes import Mask, runs
from ..series import SeriesData
from ..wording import counted, listed
from .alignment import shifted, spans_next_return
from .timeline import Timeline

_ROUNDING = 0.01
"""The share of its bar by which a close may lie outside it."""
_BAD_TICK = 10
"""A spike that the close does not follow, in usual bars of the weeks before."""
_USUAL_OVER = 21
_LARGEST_SPIKE = np.log(2)


def over_close(high: Floats, low: Floats, close: Floats) -> tuple[Floats, Floats]:
    """The logs of the high and the low over their own close, which no adjustment of all three changes."""
    close = np.where((high > 0) & (low > 0) & (close > 0), close, np.nan)
    return np.log(high / close), np.log(low / close)


def after_lost_rows(line: Timeline, whole: Timeline) -> Mask:
    """The returns that span a dropped row, and so more time than their bars. `whole` has every row."""
    kept, every = line.extras["stamp"], whole.extras["stamp"]
    if line.seconds is None:
        return _spans(kept, np.setdiff1d(every, kept))
    days = kept // DAY
    lost = np.setdiff1d(every[np.isfinite(every)] // DAY, days)
    if not on_weekend(days).any():  # a blank Sunday hides no trading
        lost = lost[~on_weekend(lost)]
    undated = whole.rows[np.isnan(every) & np.isfinite(whole.values)]
    return _spans(days, lost) | _spans(line.rows, undated)


def with_bars(
    data: SeriesData,
    up: Floats,
    down: Floats,
    columns: tuple[str, ...],
    spans_gap: Mask | None = None,
    opening: Floats | None = None,
) -> SeriesData:
    """The series with its bars. `up`, `down` and `opening` are each high, low and open `over_close`."""
    returns = data.returns.to_numpy()
    early = spans_next_return(returns, up, down, opening)
    moved = early & np.r_[False, early[:-1]]
    up, down = (np.where(moved, shifted(side, 1) - returns, side) for side in (up, down))
    data = replace(data, notes=[*data.notes, *_early_bar_notes(data, early)])
    slack = np.maximum(_ROUNDING * (up - down), 1e-9)
    faults = {
        "missing": np.isnan(up) | np.isnan(down),
        "high equals low": np.abs(up - down) < 1e-12,
        "spans the next return": early & ~moved,
        # A moved bar ends before its close, as a stock's begins after the close before.
        "close outside its bar": ((up < -slack) | (down > slack)) & ~moved,
        "after a dropped row": np.zeros(len(up), bool) if spans_gap is None else spans_gap,
    }
    high, low = returns + np.maximum(up, 0), returns + np.minimum(down, 0)
    faults["bad tick"] = _bad_ticks(returns, high, low, ~np.logical_or.reduce([*faults.values()]))
    unusable = np.zeros(len(returns), bool)
    counts, findings = {}, []
    for reason, fault in faults.items():
        if len(at := np.flatnonzero(fault & ~unusable)):
            counts[reason] = len(at)
            findings.append(f"{reason}, {len(at):,} ({listed(at, data.place, most=3)})")
            unusable |= fault
    if unusable.all():
        return replace(data, notes=[*data.notes, f"No high and low is usable: {'; '.join(findings)}."])
    notes = []
    if findings:
        notes = [
            f"The high and low are unusable in {counted(int(unusable.sum()), 'period')}, where only the "
            f"return counts: {'; '.join(findings)}."
        ]
    bars = pd.DataFrame(
        {"high": np.where(unusable, np.nan, high), "low": np.where(unusable, np.nan, low)}, data.returns.index
    )
    return replace(data, bars=bars, bar_columns=columns, unusable_bars=counts, notes=[*data.notes, *notes])


def _early_bar_notes(data: SeriesData, early: Mask) -> list[str]:
    if not early.any():
        return []
    spans = listed(runs(early), lambda run: f"{data.place(run[0])} to {data.place(run[1] - 1)}", most=3)
    return [
        f"From {spans}, each row's high and low span the next return, as when the close is taken at the start "
        "of the day. A forecast would see ahead, so they were moved one row later, to the return that they span."
    ]


def _spans(kept: np.ndarray, lost: np.ndarray) -> Mask:
    """Whether a lost one lies between each two that were kept."""
    return np.diff(np.searchsorted(np.sort(lost), kept)) != 0


def _bad_ticks(returns: Floats, high: Floats, low: Floats, usable: Mask) -> Mask:
    """Spikes far beyond both closes. Only earlier bars set the scale, so that no forecast sees ahead."""
    spike = np.maximum(high - np.maximum(returns, 0), np.minimum(returns, 0) - low)[usable]
    true_range = (np.maximum(high, 0) - np.minimum(low, 0))[usable]
    # A day that ends far from where it began, or follows a wild one, may well have swung further still.
    moves = np.maximum(np.abs(returns), np.abs(np.r_[0, returns[:-1]]))[usable]
    before = sliding_window_view(np.r_[np.full(_USUAL_OVER, np.nan), true_range], _USUAL_OVER)[:-1]
    # The least of half a window is no more than its median, and spares working that out for most bars.
    least = reduce(np.fmin, before.T[_USUAL_OVER // 2 :])
    suspects = np.flatnonzero((spike > 3 * moves) & (spike > np.fmin(_BAD_TICK * least, _LARGEST_SPIKE)))
    usual = np.full(len(suspects), np.nan)
    usual[suspects >= 3] = np.nanmedian(before[suspects[suspects >= 3]], axis=1)
    bad = np.zeros(len(returns), bool)
    bad[np.flatnonzero(usable)[suspects]] = spike[suspects] > np.fmin(_BAD_TICK * usual, _LARGEST_SPIKE)
    return bad
