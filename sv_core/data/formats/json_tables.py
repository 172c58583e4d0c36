"""The tables in JSON or JSON lines, at any depth: records, rows, columns, or values keyed by date."""

import json
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from ...errors import DataError
from ..cells.sheet import Sheet, check_size, joined, plain
from ..limits import MAX_PARTS
from .json_nodes import (
    PROBED,
    Path,
    are_dates,
    cell_text,
    column_labels,
    hold_series,
    key_parts,
    leaves,
    own_name,
    starts_with_dates_of,
    with_local_times,
)

_START = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|(-?[\d.eE+-]+|null|NaN)\s*[,\]]\s*($|[-\dnN])))')
_MEMBER = re.compile(r"""[{,]\s*(["'])[^"'\n]+\1\s*:""")
_WRAPPED_START = re.compile(r"(?:\s*(?:```|//|#).*\n|\s*/\*.*?\*/)*[\w\s.$=(]{0,100}?(?=[\[{])")
_BETWEEN_DOCUMENTS = re.compile(r"[\s,\x1e]*")
_HEADER_KEYS = ("columns", "column_names", "columnNames", "fields", "headers", "header")


class Column(NamedTuple):
    path: Path
    values: list[Any]
    keys: list[Any] | None = None


def json_in(text: str) -> str | None:
    """The text's JSON, without a code fence, a comment or a script's call around it. None if it is not JSON."""
    head = text[:2_000]
    if _START.match(head):
        return text
    # Taken for a table, lines such as "open": 1.5 and "close": 1.6 would make one column of both.
    if len(_MEMBER.findall(head)) < 5 or not (start := _WRAPPED_START.match(head)):
        return None
    return text[start.end() : max(text.rfind("}"), text.rfind("]")) + 1]


def sheets(data: bytes) -> list[Sheet]:
    """Each table, named by the keys that lead to it. `data` is UTF-8."""
    finder = _Finder()
    try:
        document = _parsed(data.decode())
        finder.finish(finder.walk(document, ()))
    except RecursionError:
        raise DataError("The JSON is nested too deeply to be a table. Export the series as CSV.") from None
    if not finder.sheets:
        # A service that refuses a request sends its reason in place of the data.
        start = plain(json.dumps(document, ensure_ascii=False))[:160]
        raise DataError(f"The JSON holds no table; it starts with {start}. Download the series again.")
    return finder.sheets if len(finder.sheets) > 1 else [Sheet("", finder.sheets[0].text)]


def _parsed(text: str) -> Any:
    """Numbers stay text, as in any other file. Several documents, as in JSON lines, become a list."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    documents, at = [], 0
    while (gap := _BETWEEN_DOCUMENTS.match(text, at)) and gap.end() < len(text):
        try:
            document, at = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            raise DataError(
                f"The JSON is damaged or cut short at line {error.lineno:,}, character {error.colno:,}. "
                "Download it again."
            ) from None
        documents.append(document)
    return documents[0] if len(documents) == 1 else documents


class _Finder:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cells = 0

    def walk(self, node: Any, path: Path) -> list[Column]:
        """Collect the tables under a node. Returns the columns that still lack their dates or fellows."""
        if isinstance(node, list) and node:
            return self._list(node, path)
        return self._object(node, path) if isinstance(node, dict) and node else []

    def finish(self, columns: list[Column]) -> None:
        if keyed := [column for column in columns if column.keys]:
            keys = keyed[0].keys or []
            if any(column.keys != keys for column in keyed):
                keys = list(dict.fromkeys(chain.from_iterable(column.keys or [] for column in keyed)))
                check_size(cells=len(keys) * len(keyed))
                lookups = (dict(zip(column.keys or [], column.values, strict=True)) for column in keyed)
                keyed = [
                    Column(c.path, list(map(at.get, keys))) for c, at in zip(keyed, lookups, strict=True)
                ]
            self._columns(keyed, keys)
        for group in _by_length(columns):
            if len(group[0].values) > 1:
                self._columns(group)

    def _list(self, items: list[Any], path: Path) -> list[Column]:
        if not any(isinstance(item, list | dict) for item in items):
            return [Column(path, items)]
        rows = [item for item in items if isinstance(item, list)]
        records = [item for item in items if isinstance(item, dict)]
        if len(rows) > len(records) and not any(isinstance(cell, list | dict) for cell in rows[0]):
            if set(map(len, rows)) == {2} and are_dates([row[0] for row in rows]):
                return [Column(path, [row[1] for row in rows], [cell_text(row[0]) for row in rows])]
            self._add(path, [], rows)
        elif (
            len(records) > 1
            and all(len(record) == 1 for record in records)
            and are_dates(keys := [key for record in records for key in record], in_order=False)
            and len(set(keys)) == len(keys)
        ):  # each under its own date
            return self._object({key: record[key] for key, record in zip(keys, records, strict=True)}, path)
        elif len(records) > max(len(rows), 1) and not hold_series(records):
            self._records(path, records)
        elif rows and all(isinstance(cell, dict) for row in rows for cell in row):  # pages of records
            return self.walk([*chain.from_iterable(rows)], path)
        else:
            names = [
                (own_name(item) or str(at),) if len(items) > 1 else () for at, item in enumerate(items, 1)
            ]
            return [c for name, item in zip(names, items, strict=True) for c in self.walk(item, path + name)]
        return []

    def _object(self, node: dict[str, Any], path: Path) -> list[Column]:
        keys, values = list(node), list(node.values())
        if all(starts_with_dates_of(key, value) for key, value in node.items()):
            if all(isinstance(value, dict) for value in values):
                return self._object({day: row for value in values for day, row in value.items()}, path)
            return self._list([*chain.from_iterable(values)], path)
        dated = are_dates(keys, in_order=False)
        if dated or all(key.lstrip("-").isdecimal() for key in keys):
            if not any(isinstance(value, list | dict) for value in values):
                return [Column(path, values, keys)]
            if dated or not hold_series([{"": value} for value in values[:PROBED]], len(values)):
                self._keyed(path, node)
                return []
        if self._split(node, path):
            return []
        node = with_local_times(node)
        loose = [column for key, value in node.items() for column in self.walk(value, (*path, key))]
        for group in _by_length(loose):
            if len(group) > 1 and any(are_dates(column.values) for column in group):
                self._columns(group)
                loose = [c for c in loose if c.keys or len(c.values) != len(group[0].values)]
        return loose

    def _split(self, node: dict[str, Any], path: Path) -> bool:
        """Rows with their header beside them, as pandas' orient "split" and many services write."""
        index, data = node.get("index"), node.get("data")
        if isinstance(index, list) and isinstance(data, list) and "columns" not in node:
            node = {"columns": [node.get("name") or "value"], "data": [[value] for value in data]}
        header = next((node[key] for key in _HEADER_KEYS if isinstance(node.get(key), list)), None)
        for rows in node.values() if header else ():
            is_table = isinstance(rows, list) and rows is not header and rows is not index and rows
            if (
                header
                and is_table
                and all(isinstance(row, list) for row in rows)
                and len(rows[0]) == len(header)
            ):
                names = [
                    " ".join(map(cell_text, n)) if isinstance(n, list) else own_name(n) or cell_text(n)
                    for n in header
                ]
                self._add(
                    path, names, rows, index if isinstance(index, list) and len(index) == len(rows) else None
                )
                return True
        return False

    def _keyed(self, path: Path, node: dict[str, Any]) -> None:
        """A record, a row, or several records under each date."""
        pairs = [
            (key, item)
            for key, value in node.items()
            for item in (
                value if isinstance(value, list) and value and isinstance(value[0], dict) else [value]
            )
        ]
        keys, items = [key for key, _ in pairs], [item for _, item in pairs]
        if any(isinstance(item, dict) for item in items):
            self._records(path, [item if isinstance(item, dict) else {} for item in items], keys)
        else:
            self._add(path, [], [item if isinstance(item, list) else [] for item in items], keys)

    def _records(self, path: Path, records: list[dict[str, Any]], keys: list[Any] | None = None) -> None:
        check_size(rows=len(records))
        fields = list(dict.fromkeys(field for record in records for field, _ in leaves(record)))
        check_size(columns=len(fields), cells=len(fields) * len(records))
        rows = [list(map(dict(leaves(record)).get, fields)) for record in records]
        self._add(path, column_labels(fields), rows, keys)

    def _columns(self, columns: list[Column], keys: list[Any] | None = None) -> None:
        paths = [column.path for column in columns]
        shared = next((at for at, same in enumerate(zip(*paths, strict=False)) if len(set(same)) > 1), -1)
        rows = list(zip(*(column.values for column in columns), strict=True))
        self._add(paths[0][:shared], column_labels(paths), rows, keys)

    def _add(
        self, path: Path, header: list[str], rows: Sequence[Sequence[Any]], keys: list[Any] | None = None
    ) -> None:
        self._cells += sum(map(len, rows))
        check_size(rows=len(rows), cells=self._cells - len(rows))
        if len(self.sheets) == MAX_PARTS:
            raise DataError(
                f"The JSON holds more than {MAX_PARTS:,} tables. Keep only the series that you need."
            )
        if header == [str(at) for at in range(len(header))]:
            header = []
        if keys and all(isinstance(key, str) and key.isdecimal() and len(key) < 6 for key in keys):
            if keys == sorted(keys):  # sorted as text, 10 comes before 2
                keys, rows = map(
                    list, zip(*sorted(zip(keys, rows, strict=True), key=lambda p: int(p[0])), strict=True)
                )
            if not all(1700 <= int(key) <= 2200 for key in keys):  # row numbers, and not years
                keys = None
        if keys:
            rows = [[*key_parts(key), *row] for key, row in zip(keys, rows, strict=True)]
            header = header and [*[""] * len(key_parts(keys[0])), *header]
        lines = ([cell_text(cell) for cell in row] for row in chain([header] if header else [], rows))
        self.sheets.append(Sheet(plain(" ".join(path)), joined(lines)))


def _by_length(columns: list[Column]) -> list[list[Column]]:
    groups: dict[int, list[Column]] = {}
    for column in columns:
        if not column.keys:
            groups.setdefault(len(column.values), []).append(column)
    return list(groups.values())
