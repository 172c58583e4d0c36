"""The column that holds the series."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import DataError
from ..cells.days import disorder
from ..cells.numbers import parse_numbers
from ..cells.shapes import Ints, sample_rows
from ..cells.vocabulary import CLOSES, Role, is_one_word, says, says_percent
from ..layout.tables import Table
from ..wording import listed, quoted
from .kinds import Behaviour, behaviour_of
from .ohlc import close_among

_LAST_RESORT = Role.RETURN.value + 0.5


@dataclass(frozen=True, eq=False)
class Candidate:
    position: int
    label: str
    field: str
    role: Role
    sample: Floats
    behaviour: Behaviour

    @property
    def named_a_price(self) -> bool:
        """A bare "index" is as often the number of the row."""
        if self.role is Role.PRICE:
            return self.label.casefold() not in ("index", "level_0")
        return self.role in CLOSES and (self.role is not Role.ADJUSTED or says(self.label, "close"))

    @property
    def rank(self) -> float:
        """Lower is better. A name counts for less where the values speak against it."""
        if _is_constant(self.sample):
            return _LAST_RESORT
        if self.role in CLOSES:
            return self.role.value if self.behaviour is Behaviour.LEVELS else Role.LAST.value + 0.5
        if self.behaviour is Behaviour.NOISE or (
            _only_rises_or_falls(self.sample) and not self.named_a_price
        ):
            return _LAST_RESORT
        if self.behaviour is not Behaviour.LEVELS:
            # "Change" alone is often in points.
            in_points = self.label.casefold().startswith(("ch", "涨跌")) and not says_percent(self.label)
            return Role.RETURN.value + 0.2 * in_points
        return Role.PRICE.value if self.role is Role.PRICE else Role.UNKNOWN.value

    @property
    def coverage(self) -> int:
        return int(
            (self.sample > 0).sum() if self.behaviour is Behaviour.LEVELS else np.isfinite(self.sample).sum()
        )


@dataclass(frozen=True)
class ColumnChoice:
    column: Candidate
    labels: tuple[str, ...]
    decimal_mark: str
    """The mark that the table as a whole suggests."""
    notes: list[str]


def pick_column(table: Table, rows: Ints, wanted: str | None, ticker: str | None) -> ColumnChoice:
    """`rows` run oldest first. `ticker` narrows the choice to the columns that stand under it."""
    usable, mark = _candidates(table, rows)
    labels = tuple(column.label for column in usable)
    pool = usable
    for noun, name in (("ticker", ticker), ("numeric column", wanted)):
        if name is not None:
            pool = _named(table, pool, name)
            if not pool:
                raise DataError(
                    f"The file has no {noun} {quoted(name)}. Choose a column: {listed(labels, most=20)}."
                )
    if wanted is not None and len(pool) == 1:
        return ColumnChoice(pool[0], labels, mark, [])
    eligible = [column for column in pool if column.role is not Role.SIDE or wanted is not None]
    notes = []
    if not eligible:
        eligible = _stand_ins(pool)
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
    if best.rank == Role.UNKNOWN.value:
        levels = [column for column in pool if column.behaviour is Behaviour.LEVELS]
        at = close_among([column.sample for column in levels])
        if at is not None and levels[at] in eligible:
            best, reason = levels[at], ", which behaves as the close among open, high and low"
    if rivals := _rivals(best, eligible, pool):
        notes.append(f"Used the column {quoted(best.label)}{reason}. The file also has {listed(rivals)}.")
    return ColumnChoice(best, labels, mark, notes)


def _stand_ins(pool: list[Candidate]) -> list[Candidate]:
    """What may be the series in a file without a close: "Bid" or "Small Cap", but never "High"."""
    steady = [column for column in pool if column.behaviour is not Behaviour.NOISE]
    named = [column for column in steady if not says(column.field, "previous")]
    if len(pool) == 1 and len(pool[0].field.split()) > 2:  # a title, such as "US High Yield Index"
        return named
    named = [column for column in named if not says(column.field, "bar")]
    return named if len(named) > len(steady) / 2 else []


def _preference(column: Candidate) -> tuple[float, bool, bool, bool]:
    """Within a rank, "Adj Close" beats "Close, adjusted for splits", and "Close" beats "Close bid"."""
    field, is_close = column.field, column.role in CLOSES
    qualified = is_close and not is_one_word(field)
    return column.rank, not says(field[:4], "adjusted"), is_close and says(field, "side"), qualified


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


def _rivals(best: Candidate, eligible: list[Candidate], pool: list[Candidate]) -> list[str]:
    """The columns that someone might have meant instead. Beside open, high and low, those are closes."""
    if best.role in CLOSES and len(eligible) <= 2 * (len(pool) - len(eligible)):
        rivals = [column for column in eligible if column.role in CLOSES]
    elif best.role in (*CLOSES, Role.PRICE):
        rivals = [column for column in eligible if column.behaviour is Behaviour.LEVELS]
    else:  # among names of series, "Lo 30" is a portfolio and "LOW" a ticker
        rivals = [
            column for column in pool if column.role is not Role.SIDE or column.behaviour is best.behaviour
        ]
    return [column.label for column in rivals if column is not best]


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
    )


def _candidates(table: Table, rows: Ints) -> tuple[list[Candidate], str]:
    positions, header = table.schema.numbers, table.header
    sample = sample_rows(rows, length=25 if len(positions) < 200 else 8)
    cells = {position: table.grid.column(position, sample) for position in positions}
    parsed = {position: parse_numbers(column) for position, column in cells.items()}
    votes = Counter(numbers.decimal_mark for numbers in parsed.values())
    has_commas = any((np.strings.find(column, b",") >= 0).any() for column in cells.values())
    continental = table.grid.delimiter == ";" and (has_commas or votes[","] > 0)
    mark = "," if votes[","] + 0.5 * continental > votes["."] else "."
    columns: list[Candidate] = []
    counters: list[Candidate] = []
    for position, numbers in parsed.items():
        values = (
            numbers.values
            if numbers.decimal_mark or mark == "."
            else parse_numbers(cells[position], mark).values
        )
        known, role = values[np.isfinite(values)], header.roles[position]
        if len(known) < 2 and len(sample) < len(rows):  # the sample may have missed a short series
            everything = parse_numbers(table.grid.column(position, rows), mark).values
            known = everything[np.isfinite(everything)]
        if not len(known):
            continue
        whole = bool((known % 1 == 0).all())
        calendar = role in (Role.YEAR, Role.MONTH, Role.DAY, Role.TIME)
        if whole and (calendar or (role is Role.DATE and disorder(known) < 0.25)):
            continue
        column = Candidate(
            position, header.labels[position], header.fields[position], role, values, behaviour_of(known)
        )
        counts_rows = whole and (
            _only_rises_or_falls(known) or (len(known) > 2 and (np.abs(np.diff(known)) == 1).all())
        )
        dull = _is_constant(known) or counts_rows
        (counters if dull and not column.named_a_price else columns).append(column)
    if not columns and not counters:
        raise DataError(
            "These rows of the file have no numbers. Choose another ticker or sheet, or export it again."
        )
    return columns or counters, mark


def _is_constant(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 1 and bool(np.ptp(values) == 0)


def _only_rises_or_falls(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return int(np.count_nonzero(np.diff(values))) >= 30 and disorder(values) == 0
