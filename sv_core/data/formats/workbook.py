"""From a workbook to its sheets."""

import io

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...errors import DataError
from ..cells.sheet import Sheet, joined, plain
from ..limits import MAX_PARTS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES


def sheets(data: bytes) -> list[Sheet]:
    """The sheets that have cells, visible ones first. Raises MemoryError if they are too large."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise DataError("The workbook is protected by a password. Save a copy without one.") from None
    found: list[Sheet] = []
    cells_left, characters_left = MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
    for about in sorted(book.sheets_metadata, key=lambda about: about.visible != SheetVisibleEnum.Visible):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells_left -= (sheet.end[0] + 1) * sheet.width
        if cells_left < 0 or len(found) == MAX_PARTS:
            raise MemoryError
        found.append(
            Sheet(about.name, joined((map(_text, row) for row in sheet.iter_rows()), characters_left))
        )
        characters_left -= len(found[-1].text)
    return found


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e19:
            return str(int(cell))
        # The exponent marks the point as a decimal one, whatever the text cells nearby use.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    return plain(cell) if isinstance(cell, str) else str(cell)
