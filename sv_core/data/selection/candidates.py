"""The columns of numbers in a table, each judged from its name and a sample of its values."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...errors import DataError
from ..cells.days import disorder
from ..cells.numbers import parse_numbers
from ..cells.shapes import Ints, sample_rows
from ..cells.vocabulary import CLOSES, Role, says, says_percent, series_name
from ..layout.tables import Table
from .kinds import Behaviour, behaviour_of, crosses_zero, is_quoted_rate

_LAST_RESORT = Role.RETURN.value + 0.5


@dataclass(frozen=True, eq=False)
class Candidate:
    position: int
    label: str
    field: str
    role: Role
    sample: Floats
    """Runs of neighbouring values, oldest first, from the same rows as every other candidate's."""
    behaviour: Behaviour

    @cached_property
    def series(self) -> frozenset[str]:
        """The words that name the series, as against the field: {"aapl"} for "AAPL Adj Close"."""
        return series_name(self.label, self.field)

    @cached_property
    def named_a_price(self) -> bool:
        """A bare "index" is as often the number of the row."""
        if self.role is Role.PRICE:
            return self.label.casefold() not in ("index", "level_0")
        return self.role in CLOSES and (self.role is not Role.ADJUSTED or says(self.label, "close"))

    @cached_property
    def is_part_of_day(self) -> bool:
        """A return from open to close leaves out the night."""
        return self.behaviour is Behaviour.RETURNS and says(self.label, "part_of_day")

    @cached_property
    def is_cash(self) -> bool:
        """Payouts, deposits or withdrawals: named so, and on most rows empty or unchanged."""
        named = any(says(self.field, subject) for subject in ("payout", "inflow", "outflow"))
        return (
            named and len(self.sample) > 1 and bool((np.diff(np.nan_to_num(self.sample)) == 0).mean() > 0.3)
        )

    @cached_property
    def rank(self) -> float:
        """Lower is better. A name counts for less where the values speak against it."""
        if _is_constant(self.sample):
            return _LAST_RESORT
        if self.is_part_of_day:
            return Role.RETURN.value + 0.3
        if self.behaviour is Behaviour.LEVELS and is_quoted_rate(self.label, self.sample):
            return Role.RETURN.value + 0.35 + self.role.value / 100
        if self.is_cash or (
            self.behaviour is Behaviour.LEVELS and crosses_zero(self.sample) and not self.named_a_price
        ):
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
            # CRSP sets the return without dividends beside the whole one.
            lesser = self.label.casefold().endswith("retx")
            return Role.RETURN.value + 0.2 * in_points + 0.1 * lesser
        if _is_a_code(self.sample) and not self.named_a_price:
            return _LAST_RESORT
        return Role.PRICE.value if self.role is Role.PRICE else Role.UNKNOWN.value

    @cached_property
    def coverage(self) -> int:
        if self.behaviour is not Behaviour.LEVELS:
            return int(np.isfinite(self.sample).sum())
        return int(((np.abs(self.sample) if says(self.field, "crsp_price") else self.sample) > 0).sum())


@dataclass(frozen=True)
class Candidates:
    columns: list[Candidate]
    decimal_mark: str
    """The mark that the table as a whole suggests."""

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(column.label for column in self.columns)

    @cached_property
    def _series(self) -> set[frozenset[str]]:
        return {column.series for column in self.columns if column.role is not Role.SIDE and column.series}

    def beside(self, chosen: Candidate, pool: list[Candidate], most: int) -> list[Candidate]:
        """Those of the pool that may describe the chosen column's series: its namesakes, then the nearest."""
        own = [
            column
            for column in pool
            if column is not chosen and (column.series == chosen.series or column.series not in self._series)
        ]
        own.sort(key=lambda column: (column.series != chosen.series, abs(column.position - chosen.position)))
        return own[:most]


def find_candidates(table: Table, rows: Ints) -> Candidates:
    """`rows` run oldest first."""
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
        (
            counters if dull and not (column.named_a_price or (column.is_cash and known.any())) else columns
        ).append(column)
    if not columns and not counters:
        raise DataError(
            "These rows of the file have no numbers. Choose another ticker or sheet, or export it again."
        )
    return Candidates(columns or counters, mark)


def _is_a_code(values: Floats) -> bool:
    """Whole numbers that hardly ever change, such as a firm's industry or exchange."""
    values = values[np.isfinite(values)]
    return len(values) > 20 and bool((values % 1 == 0).all() and (np.diff(values) == 0).mean() > 0.9)


def _is_constant(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return len(values) > 1 and bool(np.ptp(values) == 0)


def _only_rises_or_falls(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return int(np.count_nonzero(np.diff(values))) >= 30 and disorder(values) == 0
