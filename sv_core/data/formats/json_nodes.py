"""What one node of parsed JSON holds: a cell, a name, dates, or a whole series."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import chain, islice
from typing import Any
from zoneinfo import ZoneInfo

from ..cells.sheet import plain

Path = tuple[str, ...]
"""The keys that lead to a node."""

_SPELLED_DATE = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d|(?<![\d.])(1[6-9]|2[01])\d\d(?=[-/QM]|$)(?<!^\d{4}$)")
_STAMP = re.compile(r"-?\d{8,19}(\.\d+)?")
_DOT_NET_DATE = re.compile(r"/Date\((-?\d+)")
_NAME_KEYS = ("symbol", "ticker", "name", "code", "id")
PROBED = 20


def cell_text(cell: Any) -> str:
    if not isinstance(cell, str):
        return str(cell) if isinstance(cell, bool) else "NA"
    return found[1] if cell.startswith("/") and (found := _DOT_NET_DATE.match(cell)) else plain(cell)


def starts_with_dates_of(period: str, part: Any) -> bool:
    """Whether this is one year's or one month's part of a longer series."""
    if not re.fullmatch(r"\d{4}(-\d\d)?", period) or not isinstance(part, list | dict) or not part:
        return False
    first = next(iter(part))
    cells = first.values() if isinstance(first, dict) else first if isinstance(first, list) else [first]
    return any(isinstance(cell, str) and cell.startswith(f"{period}-") for cell in cells)


def key_parts(key: Any) -> list[Any]:
    """pandas writes a key of several levels as a list, or as the text of a tuple."""
    if isinstance(key, str) and key.startswith("("):
        return re.findall(r"'([^']*)'", key) or [key]
    return key if isinstance(key, list) else [key]


def own_name(item: Any) -> str:
    """What an object calls itself."""
    if not isinstance(item, dict):
        return ""
    return next((item[key] for key in _NAME_KEYS if isinstance(item.get(key), str)), "") or own_name(
        item.get("meta")
    )


def leaves(record: dict[str, Any], path: Path = ()) -> Iterator[tuple[Path, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from leaves(value, (*path, key))
        elif isinstance(value, list) and 1 < len(value) < 8:
            yield from leaves({str(at): item for at, item in enumerate(value, 1)}, (*path, key))
        elif not isinstance(value, list):
            yield (*path, key), value


def column_labels(paths: list[Path]) -> list[str]:
    """The last key of each path, with as many before it as tell it from the others."""
    labels = [""] * len(paths)
    for length in range(max(map(len, paths), default=0), 0, -1):
        ends = Counter(path[-length:] for path in paths)
        for at, path in enumerate(paths):
            says_little = (
                length == 1 and len(path) > 1 and (path[-1] in ("raw", "value") or path[-1].isdecimal())
            )
            if not labels[at] or (ends[path[-length:]] == 1 and not says_little):
                labels[at] = " ".join(chain.from_iterable(map(key_parts, path[-length:])))
    return [label or "value" for label in labels]


def are_dates(cells: list[Any], in_order: bool = True) -> bool:
    """Volumes look like Unix times, but do not come in order."""
    texts = [cell for cell in cells[:PROBED] + cells[-PROBED:] if isinstance(cell, str)]
    if sum(bool(_SPELLED_DATE.search(text[:60])) for text in texts) > 0.8 * len(texts):
        return True
    stamps = [float(text) for text in texts if _STAMP.fullmatch(text)]
    start = stamps[: len(stamps) // 2]
    ordered = len(set(stamps)) > 1 and start in (sorted(start), sorted(start, reverse=True))
    return len(stamps) > 0.8 * len(texts) and (ordered or not in_order)


def hold_series(records: list[dict[str, Any]], count: int = 0) -> bool:
    """Whether each record is a whole series, such as a symbol with its history, and not one row."""

    def longest(node: Any) -> int:
        if isinstance(node, list):
            return max([len(node), *map(longest, node[:1])])
        if not isinstance(node, dict):
            return 0
        keys = list(islice(node, PROBED))
        keyed = are_dates(keys, in_order=False) or all(key.isdecimal() for key in keys)
        return len(node) if keyed else max(map(longest, node.values()))

    return max(map(longest, records[:PROBED])) > min(max(count or len(records), 2), PROBED)


def with_local_times(node: dict[str, Any]) -> dict[str, Any]:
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
