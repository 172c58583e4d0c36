"""The column that holds the series."""

from dataclasses import dataclass

import numpy as np

from ...errors import DataError
from ..cells.vocabulary import CLOSES, Role, is_one_word, is_shifted, says
from ..layout.tables import Table
from ..wording import listed, quoted
from .candidates import Candidate, Candidates
from .kinds import Behaviour
from .ohlc import close_among


@dataclass(frozen=True)
class ColumnChoice:
    column: Candidate
    notes: list[str]


def narrowed(table: Table, found: Candidates, wanted: str | None, ticker: str | None) -> list[Candidate]:
    """The columns that answer to the wanted name, and stand under the ticker."""
    pool = found.columns
    for noun, name in (("ticker", ticker), ("numeric column", wanted)):
        if name is not None:
            pool = _named(table, pool, name)
            if not pool:
                raise DataError(
                    f"The file has no {noun} {quoted(name)}. Choose a column: {listed(found.labels, most=20)}."
                )
    return pool


def pick_column(table: Table, found: Candidates, wanted: str | None, ticker: str | None) -> ColumnChoice:
    labels, pool = found.labels, narrowed(table, found, wanted, ticker)
    if wanted is not None and len(pool) == 1:
        return ColumnChoice(pool[0], [])
    eligible = [column for column in pool if column.role is not Role.SIDE or wanted is not None]
    notes = []
    if not eligible:
        eligible = _close_substitutes(pool)
        notes.append("No column is named as a close. Check that the one used holds closing values.")
    if not eligible:
        raise DataError(
            f"The file has no closing price or return, only {listed(labels)}. Export the closing prices, "
            "or name one of these as the column."
        )
    fullest = max(column.coverage for column in eligible)
    full = [column for column in eligible if column.coverage >= fullest / 2]
    if any(column.behaviour is Behaviour.RETURNS for column in full):
        full = [column for column in full if not _is_an_interest_rate(column)]
    best = min((column for column in full if not _only_sounds_adjusted(column, full)), key=_preference)
    reason = ""
    if best.rank == Role.UNKNOWN.value or (best.role is Role.ADJUSTED and not best.named_a_price):
        levels = [column for column in pool if column.behaviour is Behaviour.LEVELS]
        levels = [column for column in levels if column.role is best.role or best.role is not Role.ADJUSTED]
        at = close_among([column.sample for column in levels])
        if at is not None and levels[at] in eligible:
            best, reason = levels[at], ", which behaves as the close among open, high and low"
    if alternatives := _alternatives(best, eligible, pool):
        notes.append(
            f"Used the column {quoted(best.label)}{reason}. The file also has {listed(alternatives)}."
        )
    return ColumnChoice(best, notes)


def _close_substitutes(pool: list[Candidate]) -> list[Candidate]:
    """What may be the series in a file without a close: "Bid" or "Small Cap", but never "High"."""
    steady = [column for column in pool if column.behaviour is not Behaviour.NOISE]
    named = [column for column in steady if not says(column.field, "previous")]
    if len(pool) == 1 and len(pool[0].field.split()) > 2:  # a title, such as "US High Yield Index"
        return named
    named = [column for column in named if not says(column.field, "bar")]
    return named if len(named) > len(steady) / 2 else []


def _preference(column: Candidate) -> tuple[float, bool, bool, bool, bool]:
    """Within a rank, "Adj Close" beats "Close, adjusted for splits", and "Close" beats "Close bid"."""
    field, is_close = column.field, column.role in CLOSES
    qualified = is_close and not is_one_word(field)
    unadjusted, one_sided = not says(field[:4], "adjusted"), is_close and says(field, "side")
    return column.rank, is_shifted(column.label), unadjusted, one_sided, qualified


def _only_sounds_adjusted(column: Candidate, pool: list[Candidate]) -> bool:
    """An adjusted price rises and falls with the close. An adjustment factor does not."""
    if column.role is not Role.ADJUSTED or any(
        says(column.label, word) for word in ("close", "last", "price")
    ):
        return False
    closes = [other for other in pool if other.role in (Role.CLOSE, Role.LAST)]
    moves = np.sign(np.diff(column.sample))
    return bool(closes) and not any(
        (moves * np.diff(close.sample) > 0).sum() >= 0.7 * (np.abs(np.diff(close.sample)) > 0).sum()
        for close in closes
    )


def _alternatives(best: Candidate, eligible: list[Candidate], pool: list[Candidate]) -> list[str]:
    """The columns that someone might have meant instead. Beside open, high and low, those are closes."""
    if best.role in CLOSES and len(eligible) <= 2 * (len(pool) - len(eligible)):
        alternatives = [column for column in eligible if column.role in CLOSES]
    elif best.role in (*CLOSES, Role.PRICE):
        alternatives = [column for column in eligible if column.behaviour is Behaviour.LEVELS]
    else:  # among names of series, "Lo 30" is a portfolio and "LOW" a ticker
        alternatives = [
            column for column in pool if column.role is not Role.SIDE or column.behaviour is best.behaviour
        ]
    return [column.label for column in alternatives if column is not best]


def _is_an_interest_rate(column: Candidate) -> bool:
    """Beside returns, a small level that touches zero or seldom moves is the risk-free rate."""
    values = column.sample[np.isfinite(column.sample)]
    if (
        column.behaviour is not Behaviour.LEVELS
        or column.role in CLOSES
        or len(values) < 2
        or values.max() > 2
    ):
        return False
    return bool(values.min() < 0.05 or (np.diff(values) == 0).mean() > 0.5)


def _named(table: Table, pool: list[Candidate], name: str) -> list[Candidate]:
    loose = " ".join(name.split()).casefold()
    return (
        [column for column in pool if column.label == name]
        or [column for column in pool if column.label.casefold() == loose]
        or [column for column in pool if loose and loose in table.header.names[column.position]]
        or [column for column in pool if column.label.casefold().startswith(f"{loose} (")]
    )


def series_columns(columns: list[Candidate]) -> list[Candidate]:
    """One column for each series of a wide table: the close of each name, or else every column."""
    columns = [column for column in columns if not column.is_cash] or columns
    closes = [column for column in columns if column.role in CLOSES]
    unknown = [column for column in columns if column.role is Role.UNKNOWN]
    if close_among([column.sample for column in columns if column.behaviour is Behaviour.LEVELS]) is not None:
        unknown = []  # open, high, low and close under other names, or under none
    if len(unknown) > len(columns) / 2 and all(c.label.isupper() and len(c.label) < 5 for c in closes):
        # Among tickers, "LOW" and "SON" are tickers too, whatever they mean elsewhere.
        like = {column.behaviour for column in unknown}
        return [
            column
            for column in columns
            if column.role is not Role.SIDE or (column.behaviour in like and is_one_word(column.label))
        ]
    named = [column for column in columns if column.role in (Role.PRICE, Role.RETURN)]
    groups: dict[object, list[Candidate]] = {}
    for column in closes or [column for column in columns if column in named or column in unknown]:
        # Series side by side may repeat one header.
        repeated = not column.series and column.label != column.field
        groups.setdefault(column.position if repeated else column.series, []).append(column)
    chosen = [min(group, key=_preference) for group in groups.values()]
    at = close_among([column.sample for column in chosen]) if closes else None
    return chosen if at is None or chosen[at].named_a_price else [chosen[at]]
