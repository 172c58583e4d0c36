"""The column that holds the series."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import DataError
from .cells import Ints, spread
from .date_cells import disorder
from .kinds import Look, look_of
from .number_cells import parse_numbers
from .tables import Table
from .vocabulary import Role, says, says_percent
from .wording import listed, quoted

_CLOSES = (Role.ADJUSTED, Role.CLOSE, Role.LAST)
_LAST_RESORT = Role.RETURN.value + 0.5
_MOST_BAR_COLUMNS = 12


@dataclass(frozen=True)
class Candidate:
    position: int
    label: str
    role: Role
    sample: Floats
    look: Look

    @property
    def named_a_price(self) -> bool:
        """A bare "index" is as often the number of the row."""
        if self.role is Role.PRICE:
            return self.label.casefold() not in ("index", "level_0")
        return self.role in _CLOSES and (self.role is not Role.ADJUSTED or says(self.label, "close"))

    @property
    def rank(self) -> float:
        """Lower is better. A name counts for less where the values speak against it."""
        if self.role in (*_CLOSES, Role.SIDE):
            return self.role.value
        if self.look is Look.NOISE or (_only_rises_or_falls(self.sample) and not self.named_a_price):
            return _LAST_RESORT
        if self.look is not Look.LEVELS:
            # "Change" alone is often in points.
            in_points = self.label.casefold().startswith(("ch", "涨跌")) and not says_percent(self.label)
            return Role.RETURN.value + 0.2 * in_points
        return Role.PRICE.value if self.role is Role.PRICE else Role.UNKNOWN.value

    @property
    def coverage(self) -> int:
        return int((self.sample > 0).sum() if self.look is Look.LEVELS else np.isfinite(self.sample).sum())


@dataclass(frozen=True)
class Pick:
    column: Candidate
    labels: tuple[str, ...]
    decimal_mark: str
    """The mark that the table as a whole suggests."""
    notes: list[str]


def pick_column(table: Table, rows: Ints, wanted: str | None, ticker: str | None) -> Pick:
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
        return Pick(pool[0], labels, mark, [])
    eligible = [column for column in pool if column.role is not Role.SIDE or wanted is not None]
    if not eligible and len(pool) == 1 and pool[0].look is not Look.NOISE and _is_a_title(pool[0].label):
        note = f"Used {quoted(pool[0].label)}, the only numeric column. Check that it holds closing values."
        return Pick(pool[0], labels, mark, [note])
    if not eligible:
        raise DataError(
            f"The file has no closing price or return, only {listed(labels)}. Export the closing prices, "
            "or name one of these as the column."
        )
    fullest = max(column.coverage for column in eligible)
    full = [column for column in eligible if column.coverage >= fullest / 2]
    if any(column.look is Look.RETURNS for column in full):
        full = [column for column in full if not _is_an_interest_rate(column)]
    best = min((column for column in full if not _only_sounds_adjusted(column, full)), key=_preference)
    reason = ""
    if best.rank == Role.UNKNOWN.value and (close := _close_of_bars(pool)):
        best, reason = close, ", which behaves as the close among open, high and low"
    rivals = _rivals(best, eligible, among_bars=len(pool) <= 3 * (len(pool) - len(eligible)))
    notes = (
        [f"Used the column {quoted(best.label)}{reason}. The file also has {listed(rivals)}."]
        if rivals
        else []
    )
    return Pick(best, labels, mark, notes)


def _preference(column: Candidate) -> tuple[float, bool, bool]:
    """Within a rank, "Adj Close" beats "Close, adjusted for splits", and "Close" beats "Close bid"."""
    return column.rank, not says(column.label[:4], "adjusted"), says(column.label, "side")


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


def _rivals(best: Candidate, eligible: list[Candidate], among_bars: bool) -> list[str]:
    """The columns that someone might have meant instead. Beside open, high and low, those are closes."""
    others = [column for column in eligible if column is not best]
    if best.role in _CLOSES and among_bars:
        others = [column for column in others if column.role in _CLOSES]
    elif best.role in (*_CLOSES, Role.PRICE):
        others = [column for column in others if column.look is Look.LEVELS]
    return [column.label for column in others]


def _is_an_interest_rate(column: Candidate) -> bool:
    """Beside returns, a small level that touches zero or seldom moves is the risk-free rate."""
    values = column.sample[np.isfinite(column.sample)]
    if column.look is not Look.LEVELS or column.role in _CLOSES or len(values) < 2 or values.max() > 2:
        return False
    return bool(values.min() < 0.05 or (np.diff(values) == 0).mean() > 0.5)


def _is_a_title(label: str) -> bool:
    """As "US High Yield Index" is, although "high" and "yield" alone would not be the series."""
    return len(label.split()) > 2 and not says(label, "previous")


def _named(table: Table, pool: list[Candidate], name: str) -> list[Candidate]:
    loose = " ".join(name.split()).casefold()
    return (
        [column for column in pool if column.label == name]
        or [column for column in pool if column.label.casefold() == loose]
        or [column for column in pool if loose and loose in table.header.names[column.position]]
    )


def _candidates(table: Table, rows: Ints) -> tuple[list[Candidate], str]:
    positions, header = table.survey.numbers, table.header
    sample = spread(rows, length=25 if len(positions) < 200 else 8)
    cells = {position: table.grid.column(position, sample) for position in positions}
    parsed = {position: parse_numbers(column) for position, column in cells.items()}
    votes = Counter(numbers.decimal_mark for numbers in parsed.values())
    mark = "," if votes[","] + 0.5 * (table.grid.delimiter == ";") > votes["."] else "."
    if (
        not votes[","]
        and not votes["."]
        and not any((np.strings.find(c, b",") >= 0).any() for c in cells.values())
    ):
        mark = "."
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
        column = Candidate(position, header.labels[position], role, values, look_of(known))
        counts_rows = whole and (
            _only_rises_or_falls(known) or (len(known) > 2 and (np.abs(np.diff(known)) == 1).all())
        )
        dull = (len(known) > 1 and np.ptp(known) == 0) or counts_rows
        (counters if dull and not column.named_a_price else columns).append(column)
    if not columns and not counters:
        raise DataError(
            "These rows of the file have no numbers. Choose another ticker or sheet, or export it again."
        )
    return columns or counters, mark


def _only_rises_or_falls(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    return int(np.count_nonzero(np.diff(values))) >= 30 and disorder(values) == 0


def _close_of_bars(pool: list[Candidate]) -> Candidate | None:
    """The close among unnamed open, high, low and close: the next open follows on from it."""
    levels = [column for column in pool if column.look is Look.LEVELS][:_MOST_BAR_COLUMNS]
    if len(levels) < 4:
        return None
    values = np.array([column.sample for column in levels])
    values = values[:, (values > 0).all(axis=0)]
    if values.shape[1] < 4:
        return None
    logs = np.log(values)
    above = (logs[:, None] >= logs[None]).mean(axis=2) > 0.97
    step = np.abs(np.diff(logs)).mean(axis=1)
    near = np.abs(logs[:, None] - logs[None]).mean(axis=2) < 4 * step[:, None]
    covers = above & near & ~above.T
    inside = [at for at in range(len(levels)) if covers[:, at].any() and covers[at].any()]
    pairs = [
        (close, other)
        for close in inside
        for other in inside
        if not (above[close, other] and above[other, close])
    ]
    if not pairs:
        return None
    close, _ = min(pairs, key=lambda pair: np.abs(logs[pair[1], 1:] - logs[pair[0], :-1]).mean())
    # An adjusted close moves with the close on nearly every day, at another level.
    for at in range(len(levels)):
        drift = logs[at] - logs[close]
        if (
            np.ptp(drift) > 1e-3
            and np.median(np.abs(np.diff(drift))) < 0.02 * step[close]
            and abs(drift[-1]) < abs(drift[0])
        ):
            close = at
            break
    return levels[close] if levels[close].role is not Role.SIDE else None
