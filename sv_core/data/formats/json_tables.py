"""The tables in JSON or JSON lines, at any depth: records, rows, columns, or values keyed by date."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import chain, islice
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from ...errors import DataError
from ..cells.sheet import Sheet, check_size, joined, plain
from ..limits import MAX_PARTS

Path = tuple[str, ...]

_START = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{"\]]|(-?[\d.eE+-]+|null|NaN)\s*[,\]]\s*($|[-\dnN])))')
_BETWEEN_DOCUMENTS = re.compile(r"[\s,\x1e]*")
_SPELLED_DATE = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d|(?<![\d.])(1[6-9]|2[01])\d\d(?=[-/QM]|$)(?<!^\d{4}$)")
_STAMP = re.compile(r"-?\d{8,19}(\.\d+)?")
_HEADER_KEYS = ("columns", "column_names", "columnNames", "fields", "headers", "header")
_NAME_KEYS = ("symbol", "ticker", "name", "code", "id")
_PROBED = 20


class Column(NamedTuple):
    path: Path
    values: list[Any]
    keys: list[Any] | None = None


def is_json(text: str) -> bool:
    return bool(_START.match(text[:2_000]))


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
            if set(map(len, rows)) == {2} and _are_dates([row[0] for row in rows]):
                return [Column(path, [row[1] for row in rows], [_text(row[0]) for row in rows])]
            self._add(path, [], rows)
        elif len(records) > max(len(rows), 1) and not _hold_series(records):
            self._records(path, records)
        elif rows and all(isinstance(cell, dict) for row in rows for cell in row):  # pages of records
            return self.walk([*chain.from_iterable(rows)], path)
        else:
            names = [(_name(item) or str(at),) if len(items) > 1 else () for at, item in enumerate(items, 1)]
            return [c for name, item in zip(names, items, strict=True) for c in self.walk(item, path + name)]
        return []

    def _object(self, node: dict[str, Any], path: Path) -> list[Column]:
        keys, values = list(node), list(node.values())
        dated = _are_dates(keys, in_order=False)
        if dated or all(key.lstrip("-").isdecimal() for key in keys):
            if not any(isinstance(value, list | dict) for value in values):
                return [Column(path, values, keys)]
            if dated or not _hold_series([{"": value} for value in values[:_PROBED]], len(values)):
                self._keyed(path, node)
                return []
        if self._split(node, path):
            return []
        node = _with_local_times(node)
        loose = [column for key, value in node.items() for column in self.walk(value, (*path, key))]
        for group in _by_length(loose):
            if len(group) > 1 and any(_are_dates(column.values) for column in group):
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
                    " ".join(map(_text, n)) if isinstance(n, list) else _name(n) or _text(n) for n in header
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
        fields = list(dict.fromkeys(field for record in records for field, _ in _leaves(record)))
        check_size(columns=len(fields), cells=len(fields) * len(records))
        rows = [list(map(dict(_leaves(record)).get, fields)) for record in records]
        self._add(path, _labels(fields), rows, keys)

    def _columns(self, columns: list[Column], keys: list[Any] | None = None) -> None:
        paths = [column.path for column in columns]
        shared = next((at for at, same in enumerate(zip(*paths, strict=False)) if len(set(same)) > 1), -1)
        rows = list(zip(*(column.values for column in columns), strict=True))
        self._add(paths[0][:shared], _labels(paths), rows, keys)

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
            rows = [[*_parts(key), *row] for key, row in zip(keys, rows, strict=True)]
            header = header and [*[""] * len(_parts(keys[0])), *header]
        lines = ([_text(cell) for cell in row] for row in chain([header] if header else [], rows))
        self.sheets.append(Sheet(plain(" ".join(path)), joined(lines)))


def _text(cell: Any) -> str:
    return plain(cell) if isinstance(cell, str) else str(cell) if isinstance(cell, bool) else "NA"


def _parts(key: Any) -> list[Any]:
    """pandas writes a key of several levels as a list, or as the text of a tuple."""
    if isinstance(key, str) and key.startswith("("):
        return re.findall(r"'([^']*)'", key) or [key]
    return key if isinstance(key, list) else [key]


def _name(item: Any) -> str:
    """What an object calls itself."""
    if not isinstance(item, dict):
        return ""
    return next((item[key] for key in _NAME_KEYS if isinstance(item.get(key), str)), "") or _name(
        item.get("meta")
    )


def _leaves(record: dict[str, Any], path: Path = ()) -> Iterator[tuple[Path, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*path, key))
        elif isinstance(value, list) and 1 < len(value) < 8:
            yield from _leaves({str(at): item for at, item in enumerate(value, 1)}, (*path, key))
        elif not isinstance(value, list):
            yield (*path, key), value


def _labels(paths: list[Path]) -> list[str]:
    """The last key of each path, with as many before it as tell it from the others."""
    labels = [""] * len(paths)
    for length in range(max(map(len, paths), default=0), 0, -1):
        ends = Counter(path[-length:] for path in paths)
        for at, path in enumerate(paths):
            says_little = (
                length == 1 and len(path) > 1 and (path[-1] in ("raw", "value") or path[-1].isdecimal())
            )
            if not labels[at] or (ends[path[-length:]] == 1 and not says_little):
                labels[at] = " ".join(chain.from_iterable(map(_parts, path[-length:])))
    return [label or "value" for label in labels]


def _by_length(columns: list[Column]) -> list[list[Column]]:
    groups: dict[int, list[Column]] = {}
    for column in columns:
        if not column.keys:
            groups.setdefault(len(column.values), []).append(column)
    return list(groups.values())


def _are_dates(cells: list[Any], in_order: bool = True) -> bool:
    """Volumes look like Unix times, but do not come in order."""
    texts = [cell for cell in cells[:_PROBED] + cells[-_PROBED:] if isinstance(cell, str)]
    if sum(bool(_SPELLED_DATE.search(text[:60])) for text in texts) > 0.8 * len(texts):
        return True
    stamps = [float(text) for text in texts if _STAMP.fullmatch(text)]
    start = stamps[: len(stamps) // 2]
    ordered = len(set(stamps)) > 1 and start in (sorted(start), sorted(start, reverse=True))
    return len(stamps) > 0.8 * len(texts) and (ordered or not in_order)


def _hold_series(records: list[dict[str, Any]], count: int = 0) -> bool:
    """Whether each record is a whole series, such as a symbol with its history, and not one row."""

    def longest(node: Any) -> int:
        if isinstance(node, list):
            return max([len(node), *map(longest, node[:1])])
        if not isinstance(node, dict):
            return 0
        keys = list(islice(node, _PROBED))
        keyed = _are_dates(keys, in_order=False) or all(key.isdecimal() for key in keys)
        return len(node) if keyed else max(map(longest, node.values()))

    return max(map(longest, records[:_PROBED])) > min(max(count or len(records), 2), _PROBED)


def _with_local_times(node: dict[str, Any]) -> dict[str, Any]:
    """Yahoo's charts give Unix times, and beside them the exchange's time zone, which sets their days."""
    meta, stamps = node.get("meta"), node.get("timestamp")
    if not isinstance(meta, dict) or not isinstance(stamps, list) or "gmtoffset" not in meta:
        return node
    with suppress(TypeError, ValueError, OverflowError):
        zone: tzinfo = timezone(timedelta(seconds=int(meta["gmtoffset"])))
        with suppress(KeyError, ValueError, OSError):
            zone = ZoneInfo(str(meta["exchangeTimezoneName"]))
        epoch = datetime.fromisoformat("1970-01-01T00:00Z")
        local = [(epoch + timedelta(seconds=int(stamp))).astimezone(zone) for stamp in stamps]
        return node | {"timestamp": [f"{moment:%Y-%m-%d %H:%M:%S}" for moment in local]}
    return node
