"""Tables in HTML or in Excel's 2003 XML, which many sites serve under the name .xls."""

import html
import re

from ..cells.grid import Grid
from ..cells.sheet import SEPARATOR, check_size
from ..limits import MAX_COLUMNS

_START = re.compile(r"\s*<(\?xml|!doctype|!--|html|table|head|body|meta|div|style)\b", re.IGNORECASE)
# No tag is matched across another's start, which keeps the scan linear on broken markup.
_TAG = re.compile(r"<(/?)(?:\w{1,9}:)?(tr|row|td|th|cell)\b([^<>]*)>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"(colspan|mergeacross|index)=[\"']?(\d{1,4})", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return bool(_START.match(text[:2000]))


def markup_grid(text: str) -> Grid:
    """The rows of all the tables, one below the other."""
    lines: list[str] = []
    row: list[str] = []
    start, padding, cells = None, 0, 0
    check_size(cells=text.count("<") // 4)
    for tag in _TAG.finditer(text):
        if start is not None:
            content = html.unescape(re.sub(r"<[^<>]*>", " ", text[start : tag.start()][:2000]))
            row += [" ".join(content.split()), *[""] * padding]
            start = None
        if tag[2].lower() in ("tr", "row"):
            if row:
                cells += len(row)
                lines.append(SEPARATOR.join(row))
                check_size(lines=len(lines), cells=cells)
            row = []
        elif not tag[1]:
            given = {name.lower(): int(value) for name, value in _ATTRIBUTE.findall(tag[3])}
            row += [""] * (given.get("index", 0) - 1 - len(row))
            start, padding = tag.end(), given.get("mergeacross", given.get("colspan", 1) - 1)
            if len(row) > MAX_COLUMNS:
                check_size(columns=len(row))
    return Grid("\n".join([*lines, SEPARATOR.join(row)]))
