"""The columns that describe the same periods as the chosen one: high, low and realized variance."""

import re
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ..cells.vocabulary import CLOSES, Role, is_shifted, role_of, says, series_name
from ..wording import quoted
from .candidates import Candidate, Candidates
from .kinds import Behaviour
from .ohlc import close_among

_MOST_TRIED = 4
_MOST_UNNAMED = 7
_LEAST_ENCLOSED = 0.75
"""The share of closes that must lie within their bars. A settlement price often lies outside."""
_NARROWEST_BAR, _WIDEST_BAR = 0.5, 8
"""In mean absolute returns. A day's bar is about 2, a bid and an ask lie closer, and a year's ends some 25 apart."""
_FEWEST_TO_JUDGE = 30


class BarColumns(NamedTuple):
    high: Candidate
    low: Candidate
    close: Candidate
    """The price that the two enclose. Beside an adjusted close or a return, it is the unadjusted close."""


def bar_columns(chosen: Candidate, found: Candidates, notes: list[str]) -> BarColumns | None:
    """Names propose, and values decide. Adds a note if a high and a low are there, but do not fit."""
    if chosen.role is Role.SIDE:
        return None
    named = [c for c in found.columns if c.role in (Role.SIDE, Role.UNKNOWN)]
    highs, lows = (
        found.beside(
            chosen, [c for c in named if says(c.field, side) and _is_current(c, chosen)], _MOST_TRIED
        )
        for side in ("high", "low")
    )
    if highs and lows:
        prices = [c for c in found.columns if c.role in (*CLOSES, Role.PRICE)]
        others = [] if chosen.role in (Role.CLOSE, Role.LAST) else found.beside(chosen, prices, _MOST_TRIED)
        if bars := _best_bars(chosen, highs, lows, others, _LEAST_ENCLOSED):
            return bars
    bars = _unnamed_bars(chosen, found)
    if bars is None and highs and lows and highs[0].series == lows[0].series == chosen.series:
        notes.append(
            f"{quoted(highs[0].label)} and {quoted(lows[0].label)} were not used, since they do not "
            f"enclose {quoted(chosen.label)}, or a close that moves with it, as a period's high and low would."
        )
    return bars


def _unnamed_bars(chosen: Candidate, found: Candidates) -> BarColumns | None:
    """By the values alone: they lie around an open and this close, or else widen with its moves."""
    if chosen.behaviour is not Behaviour.LEVELS:
        return None
    levels = [column for column in found.columns if column.behaviour is Behaviour.LEVELS]
    near = sorted(levels, key=lambda column: abs(column.position - chosen.position))[: _MOST_UNNAMED + 1]
    unnamed = [c for c in near if c is not chosen and not c.named_a_price and _is_current(c, chosen)]
    highs = [c for c in unnamed if (c.sample >= chosen.sample).mean() > 0.5]
    lows = [c for c in unnamed if (c.sample <= chosen.sample).mean() > 0.5]
    if (bars := _best_bars(chosen, highs, lows, [], 0.95)) and _widens_with_moves(bars):
        return bars
    at = close_among([column.sample for column in levels])
    if at is None or levels[at] is not chosen:
        return None
    unnamed = [column for column in levels if column.role is Role.UNKNOWN and column is not chosen]
    unnamed = unnamed[:_MOST_UNNAMED]
    return _best_bars(chosen, unnamed, unnamed, unnamed, 0.95)


def _widens_with_moves(bars: BarColumns) -> bool:
    """Bands around a price, and other series above and below it, do not."""
    high, low, close = np.log(np.where((prices := np.array([c.sample for c in bars])) > 0, prices, np.nan))
    pairs = pd.DataFrame({"range": (high - low)[1:], "move": np.abs(np.diff(close))}).dropna()
    return len(pairs) >= _FEWEST_TO_JUDGE and bool(pairs.corr("spearman").to_numpy()[0, 1] > 0.35)


def open_column(bars: BarColumns, found: Candidates) -> Candidate | None:
    """The open that goes with these bars."""
    named = [c for c in found.columns if c.role is Role.SIDE and says(c.field, "open")]
    for column in found.beside(bars.close, [c for c in named if _is_current(c, bars.close)], _MOST_TRIED):
        if _enclosure(bars.high.sample, bars.low.sample, column.sample)[0] >= _LEAST_ENCLOSED:
            return column
    return None


def volume_column(chosen: Candidate, found: Candidates) -> Candidate | None:
    named = [c for c in found.columns if says(c.field, "volume") and not says(c.label, "realized")]
    return next(iter(found.beside(chosen, named, 1)), None)


def realized_column(chosen: Candidate, found: Candidates) -> Candidate | None:
    """The best of the columns that are named as this series' realized variance or volatility."""
    pool = [
        c
        for c in found.columns
        if says(c.label, "realized") and _is_current(c, chosen) and c.role is not Role.RETURN
    ]
    if not pool:
        return None
    # A column that names no series goes with the first one.
    whole_days = (c for c in found.columns if c.role is not Role.SIDE and not c.is_part_of_day)
    first = next((c for c in whole_days if not is_shifted(c.label)), chosen)
    is_first = chosen.is_part_of_day or chosen.series == first.series
    own = [
        column
        for column in found.beside(chosen, pool, len(pool))
        if is_first or column.series >= chosen.series
    ]

    def shortcomings(column: Candidate) -> tuple[bool, int, bool, int]:
        five_minutes = bool(re.search(r"rv\W?_?5(?!\d)", column.label, re.IGNORECASE))
        return _is_smooth(column), len(column.series ^ chosen.series), not five_minutes, column.position

    return min(own, key=shortcomings, default=None)


def stacked_fields(
    ticker: str, tickers: tuple[str, ...], values: Callable[[str], Floats]
) -> Candidates | None:
    """The ticker's own close and its high and low, where a panel stacks them under names of their own."""
    if role_of(ticker) not in CLOSES:
        return None
    name = series_name(ticker, ticker)
    siblings = [other for other in tickers if other != ticker and series_name(other, other) == name]
    fields = [
        Candidate(at, label, label, role_of(label), values(label), Behaviour.LEVELS)
        for at, label in enumerate([ticker, *siblings[: 2 * _MOST_TRIED]])
    ]
    return Candidates(fields, ".")


def _is_current(column: Candidate, chosen: Candidate) -> bool:
    return not says(column.field, "previous") and (is_shifted(chosen.label) or not is_shifted(column.label))


def _is_smooth(column: Candidate) -> bool:
    """Beside a day's realized variance, a file may hold its means over a week and a month."""
    logs = np.log(column.sample[column.sample > 0])
    return len(logs) < 3 or bool(np.abs(np.diff(logs)).mean() < 0.35 * logs.std())


def _best_bars(
    chosen: Candidate, highs: list[Candidate], lows: list[Candidate], others: list[Candidate], least: float
) -> BarColumns | None:
    closes = [chosen] if chosen.behaviour is Behaviour.LEVELS else []
    closes += [other for other in others if _moves_with(other, chosen)]
    scored = []
    for high, low, close in product(highs, lows, closes):
        if len({high, low, close}) < 3:
            continue
        share, width = _enclosure(high.sample, low.sample, close.sample)
        namesakes = high.series == low.series == chosen.series
        if share >= least and (namesakes or width < _WIDEST_BAR) and _is_range(high, low, close, width):
            adjusted = {says(column.field, "adjusted") for column in (high, low, close)}
            score = share + 0.05 * namesakes + 0.02 * (len(adjusted) == 1) + 0.001 * (close is chosen)
            scored.append((score, -width, BarColumns(high, low, close)))
    return max(scored, key=lambda entry: entry[:2])[2] if scored else None


def _is_range(high: Candidate, low: Candidate, close: Candidate, width: float) -> bool:
    """Not a closing bid and ask, which lie too close together; nor one of them, to which the close clings."""
    wide = (high.sample > low.sample) & np.isfinite(close.sample)
    if wide.sum() < _FEWEST_TO_JUDGE:
        return True
    place = (close.sample - low.sample)[wide] / (high.sample - low.sample)[wide]
    lower, upper = np.quantile(place, [0.15, 0.85])
    return width > _NARROWEST_BAR and bool(upper > 0.25 and lower < 0.75)


def _enclosure(high: Floats, low: Floats, close: Floats) -> tuple[float, float]:
    """The share of closes within their bars, and the bars' usual width in mean absolute returns."""
    known = (high > 0) & (low > 0) & (close > 0)
    high, low, close = high[known], low[known], close[known]
    wide = high != low
    if not wide.any():
        return float(known.any()), 0.0
    slack = 0.01 * (high - low)
    inside = (low - slack <= close) & (close <= high + slack)
    moves = np.abs(np.diff(np.log(close)))
    usual = np.minimum(moves, np.quantile(moves, 0.9)).mean() if len(moves) else 0.0
    return float(inside[wide].mean()), float(np.median(np.log(high / low)[wide]) / max(usual, 1e-12))


def _moves_with(price: Candidate, chosen: Candidate) -> bool:
    """Whether the price has the chosen column's returns, but for splits, dividends and rounding."""

    def log_changes(values: Floats) -> Floats:
        return np.diff(np.log(np.where(values > 0, values, np.nan)))

    moves, values = log_changes(price.sample), chosen.sample
    readings = (
        [log_changes(values)] if chosen.behaviour is Behaviour.LEVELS else [values[1:], values[1:] / 100]
    )
    for returns in readings:
        both = np.isfinite(moves) & np.isfinite(returns) & (moves != 0)
        if both.any() and np.median(np.abs(moves - returns)[both]) < 0.2 * np.median(np.abs(moves[both])):
            return True
    return False
