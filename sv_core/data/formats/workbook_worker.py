"""A script that turns the workbook on standard input into text, in a process of its own.

Calamine allocates the whole rectangle that a sheet's cells span, and aborts the process if it cannot. A
far-away cell or one damaged byte is enough, and no `except` catches that. Nothing of the package is
imported here, so that the process starts in a few milliseconds.
"""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

SEPARATOR = "\x1f"


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e19:
            return str(int(cell))
        # The exponent marks the point as a decimal one, whatever the text cells nearby use.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    return " ".join(cell[:300].split()) if isinstance(cell, str) else str(cell)


def convert(data: bytes, cells_left: int, characters_left: int) -> list[tuple[str, str]] | str:
    """The name and text of each sheet, visible ones first, or the reason for refusing."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "password"
    sheets = []
    for about in sorted(book.sheets_metadata, key=lambda about: about.visible != SheetVisibleEnum.Visible):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells_left -= (sheet.end[0] + 1) * sheet.width
        if cells_left < 0:
            return "large"
        lines = []
        for row in sheet.iter_rows():
            lines.append(SEPARATOR.join(map(cell_text, row)))
            characters_left -= len(lines[-1])
            if characters_left < 0:
                return "large"
        sheets.append((about.name, "\n".join(lines)))
    return sheets


def main() -> None:
    memory, cells, characters = map(int, sys.argv[1:])
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    json.dump(convert(sys.stdin.buffer.read(), cells, characters), sys.stdout)


if __name__ == "__main__":
    main()
