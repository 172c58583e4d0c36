"""One series out of several that are stacked in a table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import DataError
from ..cells.shapes import Ints, Mask, sample_rows, text_of
from ..cells.vocabulary import CLOSES, Role, is_code_name, role_of
from ..layout.tables import Table
from ..wording import listed, quoted

_MOST_KEY_COLUMNS = 12
_MOST_BLOCKS = 200
_MOST_PAIRED_COLUMNS = 4
_MOST_TICKERS = 20_000

Key = tuple[Ints, list[str]]
"""A code for each row and the name of each code. Rows without a name or a date get −1."""


@dataclass(frozen=True)
class Selection:
    keep: Mask
    ticker: str | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Panel:
    """The ticker of each row of a table. A table that is not stacked has no tickers."""

    codes: Ints
    tickers: tuple[str, ...] = ()
    successive: bool = False
    """The tickers follow one another in time, as after a renaming or in a chain of futures."""
    synonyms: Callable[[], list[Key]] = list
    """Other columns that name the rows, such as a symbol beside a code."""

    def select(self, wanted: str | None) -> Selection:
        """The rows of the wanted ticker, or of the one that suits best."""
        names, everything = self.tickers, np.ones(len(self.codes), bool)
        if not names or (len(names) == 1 and wanted is None):
            return Selection(everything, names[0] if names else None)
        if self.successive and wanted is None:
            note = (
                f"{listed(names)} do not overlap in time, so they were read as one series. "
                "If they are different ones, choose a ticker."
            )
            return Selection(everything, None, [note])
        if wanted is not None and _position(names, wanted) is None:
            for codes, others in self.synonyms():
                if (at := _position(others, wanted)) is not None:
                    return Selection(codes == at, others[at])
        return _chosen(self.codes, names, wanted)


def find_panel(table: Table, seconds: Floats | None) -> Panel:
    everything = np.ones(len(table.rows), bool)
    unstacked = Panel(np.zeros(len(table.rows), np.int64))
    roles = table.header.roles
    named = [
        column for column in (*table.schema.texts, *table.schema.numbers) if roles[column] is Role.TICKER
    ]
    named = [column for column in named if _holds_names(table, column)][:_MOST_KEY_COLUMNS]
    repeats = 0 if seconds is None else _repeats(seconds)
    dated = everything if seconds is None else np.isfinite(seconds)
    synonyms = cache(lambda: [_key(table, column, dated) for column in named])
    named = _permanent_code_first(table, named, dated)
    key = None
    if seconds is not None and repeats:
        # An unnamed column can separate a few repeated dates by chance.
        others = _possible_keys(table) if repeats > 0.05 * len(seconds) else []
        others = [column for column in others if column not in named]
        key = _separating_key(table, [*named, *others[:_MOST_KEY_COLUMNS]], seconds, repeats)
        key = key or _blocks(table, seconds, repeats)
    if key is None and named:
        key = _key(table, named[0], dated)
        names = key[1]
        if len(names) > max(len(everything) / 5, 2):  # row labels
            return unstacked
        overlap = 0 if seconds is None or len(names) < 2 else repeats - _repeats(seconds, key[0])
        return Panel(key[0], tuple(names), seconds is not None and overlap <= 0.05 * len(seconds), synonyms)
    return unstacked if key is None else Panel(key[0], tuple(key[1]), synonyms=synonyms)


def _chosen(codes: Ints, names: tuple[str, ...], wanted: str | None) -> Selection:
    notes = []
    if wanted is None:
        sizes = np.bincount(codes[codes >= 0], minlength=len(names))
        full = np.flatnonzero(sizes >= sizes.max() / 2).tolist()
        # A long table may stack the fields of one series: open, close, volume.
        closes = [at for at in full[:12] if role_of(names[at]) in CLOSES]
        at = min(closes, key=lambda at: role_of(names[at]).value, default=full[0])
        others = names[:at] + names[at + 1 :]
        notes = [
            f"The file stacks {len(names):,} series. Used {quoted(names[at])}; it also has {listed(others)}."
        ]
    elif (position := _position(names, wanted)) is None:
        raise DataError(f"The file has no ticker {quoted(wanted)}. Choose from {listed(names, most=20)}.")
    else:
        at = position
    return Selection(codes == at, names[at], notes)


def _position(names: Sequence[str], wanted: str) -> int | None:
    if wanted in names:
        return names.index(wanted)
    return next((at for at, name in enumerate(names) if name.casefold() == wanted.strip().casefold()), None)


def _permanent_code_first(table: Table, named: list[int], dated: Mask) -> list[int]:
    """A symbol may change, be blank or pass to another firm. Where it does, CRSP's PERMNO keys the rows."""
    code = next((c for c in named[1:] if table.header.labels[c].casefold() in ("permno", "lpermno")), None)
    if code is None:
        return named
    symbols, codes = _key(table, named[0], dated), _key(table, code, dated)
    one_to_one = len(symbols[1]) == len(codes[1]) and np.array_equal(symbols[0][dated], codes[0][dated])
    return named if one_to_one else [code, *(column for column in named if column != code)]


def _holds_names(table: Table, column: int) -> bool:
    """Numbers under "Stock A" are prices; under "permno" they are codes, which are whole and repeat."""
    cells = table.grid.column(column, sample_rows(table.rows))
    if column in table.schema.texts:
        return len(set(cells.tolist())) <= max(len(cells) / 2, 1) or bool(table.schema.dates)
    label = table.header.labels[column]
    may_be_a_price = re.search("stock|asset|series|company|security", label.casefold()) and not is_code_name(
        label
    )
    is_code = len(table.schema.numbers) > 1 and not may_be_a_price
    return is_code and bool(np.strings.isdigit(np.strings.strip(cells, b"'=\"")).mean() > 0.9)


def _possible_keys(table: Table) -> list[int]:
    """Text, further dates, and codes under an unknown name. A time such as 935 must not pass for a code."""
    found, sample = table.schema, sample_rows(table.rows)
    codes = []
    for column in found.numbers[:_MOST_KEY_COLUMNS] if table.header.length else []:
        cells = table.grid.column(column, sample)
        is_code = np.strings.isdigit(cells) & (np.strings.str_len(cells) >= 5)
        if table.header.roles[column] is Role.UNKNOWN and is_code.mean() > 0.9:
            codes.append(column)
    return [*found.texts, *(dates[0] for dates in found.dates[1:]), *codes[: len(found.numbers) - 1]]


def _repeats(seconds: Floats, codes: Ints | None = None) -> int:
    valid = np.isfinite(seconds)
    stamps = seconds[valid]
    if codes is not None:
        stamps = pd.factorize(stamps)[0] * (int(codes.max()) + 2) + codes[valid] + 1
    return int((np.diff(np.sort(stamps, kind="stable")) == 0).sum())


def _key(table: Table, column: int, dated: Mask) -> Key:
    cells = table.grid.column(column, table.rows)
    starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
    run_codes, distinct = pd.factorize(cells[starts].astype(object))
    codes = np.repeat(run_codes, np.diff(starts, append=len(cells)))
    used = np.bincount(codes[dated], minlength=len(distinct)) > 0
    if used.sum() > _MOST_TICKERS:
        return np.full(len(cells), -1), []
    texts = [
        text_of(name).lstrip("'=").strip('"') if is_used else ""
        for name, is_used in zip(distinct, used, strict=True)
    ]
    numbering = {name: at for at, name in enumerate(filter(None, dict.fromkeys(texts)))}
    codes = np.array([numbering.get(text, -1) for text in texts])[codes]
    if len(numbering) > 1 and (codes >= 0).sum() == len(numbering):  # named on each one's first row only
        codes = np.maximum.accumulate(codes)
    return codes, list(numbering)


def _separating_key(table: Table, columns: list[int], seconds: Floats, repeats: int) -> Key | None:
    """The first column, or else pair of columns, within whose values the dates (almost) stop repeating."""
    keys = (_key(table, column, np.isfinite(seconds)) for column in columns)
    best, fewest = None, repeats / 2
    tried: list[Key] = []
    for key in filter(_splits_rows, keys):
        left = _repeats(seconds, key[0])
        if left < fewest:
            best, fewest = key, left - 0.05 * repeats
        if fewest <= 0:
            return best
        tried = [*tried, key][:_MOST_PAIRED_COLUMNS]
    pairs = filter(_splits_rows, (_paired(*pair) for pair in combinations(tried, 2)))
    return next((pair for pair in pairs if _repeats(seconds, pair[0]) < 0.05 * repeats), best)


def _splits_rows(key: Key) -> bool:
    codes, names = key
    return 1 < len(names) <= len(codes) / 2 and bool((codes >= 0).mean() > 0.9)


def _paired(first: Key, second: Key) -> Key:
    """One key out of two, such as a ticker and an exchange."""
    known, count = (first[0] >= 0) & (second[0] >= 0), len(second[1])
    codes = np.full(len(known), -1)
    codes[known], pairs = pd.factorize((first[0] * count + second[0])[known])
    if len(pairs) > _MOST_TICKERS:
        return codes, []
    return codes, [f"{first[1][pair // count]} {second[1][pair % count]}" for pair in pairs]


def _blocks(table: Table, seconds: Floats, repeats: int) -> Key | None:
    """Series stacked without names, told apart by the dates starting again."""
    at = np.flatnonzero(np.isfinite(seconds))
    steps = np.diff(seconds[at])
    restarts = at[1:][steps * np.sign(np.sign(steps).sum()) < 0]
    if repeats < 0.1 * len(at) or not 0 < len(restarts) < min(_MOST_BLOCKS, len(at) / 5):
        return None
    codes = np.searchsorted(restarts, np.arange(len(seconds)), side="right")
    values = pd.factorize(table.grid.column(table.schema.numbers[-1], table.rows).astype(object))[0]
    if _repeats(seconds, values) > repeats / 2:  # overlapping downloads of one series
        return None
    return codes, [f"block {number}" for number in range(1, len(restarts) + 2)]
