"""From a path or bytes to grids of cells. Formats are told by content, never by name."""

import bz2
import gzip
import io
import lzma
import math
import os
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any

import pandas as pd

from ...errors import DataError
from ...output import encodable
from ..cells.grid import Grid
from ..cells.sheet import SEPARATOR, Sheet, check_size, check_unpacked
from ..limits import MAX_FILE_BYTES, MAX_PARTS, MEGABYTE
from ..wording import quoted
from . import json_tables
from .decoding import decode, tidy
from .delimited import text_grid
from .frames import frame_sheet
from .isolation import JSON, WORKBOOK, Converter, convert
from .markup import is_markup, markup_grid
from .signatures import converter_for, refuse_other_formats

File = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]
Source = File | pd.DataFrame | pd.Series

_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNPACKING_ERRORS = (OSError, EOFError, ValueError, RuntimeError, OverflowError)
_PACKED_FIELDS = re.compile(r"[^,;|\t]*?(?<![.\d])\d{21}")
"""More digits in a row than any one number has."""
_DEEPEST_NESTING = 2
_MOST_REFUSALS_TOLD = 3
_SMALL_JSON = 2 * MEGABYTE
"""Too small to take much memory, and so not worth a process."""


@dataclass(frozen=True)
class Part:
    """A text file or a sheet."""

    name: str
    grid: Grid
    notes: list[str] = field(default_factory=list)


def open_source(source: Source) -> tuple[list[Part], str]:
    """The source's parts, and its name if it has one."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return [Part("", Grid(tidy(frame_sheet(source, most=math.inf).text)))], ""
    data, name = _load(source)
    return Unpacker().parts(data), name


def _load(source: File) -> tuple[bytes, str]:
    """The bytes, and the file's name if it has one."""
    name: object = getattr(source, "name", "")
    try:
        if isinstance(source, str | os.PathLike):
            name = source
            with Path(source).expanduser().open("rb") as file:
                data: object = file.read(MAX_FILE_BYTES + 1)
        elif isinstance(source, bytes | bytearray | memoryview):
            data = bytes(source[: MAX_FILE_BYTES + 1])
        else:
            data = source.read(MAX_FILE_BYTES + 1) if hasattr(source, "read") else None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"{quoted(name or 'The file')} cannot be opened: {reason}. Check the path.") from None
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if not isinstance(data, bytes):
        raise DataError(
            f"A {type(source).__name__} is not a file. Pass a path, bytes, an open file or a DataFrame."
        )
    if len(data) > MAX_FILE_BYTES:
        raise DataError(
            f"The file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, which is the limit. "
            "Remove the columns that you do not need, or zip it."
        )
    return data, encodable(Path(name).name) if isinstance(name, str | os.PathLike) else ""


class Unpacker:
    """Opens one upload, counting all that it unpacks against the limits."""

    def __init__(self) -> None:
        self._bytes = self._files = self._lines = self._cells = 0

    def parts(self, data: bytes, depth: int = 0) -> list[Part]:
        if not data or data.isspace():
            raise DataError("The file is empty. Download or export it again.")
        refuse_other_formats(data)
        if converter := converter_for(data):
            return self._converted(converter, data)
        module = next((module for mark, module in _COMPRESSED.items() if data.startswith(mark)), None)
        if not module and not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._text_parts(data)
        if depth > _DEEPEST_NESTING:
            raise DataError("The file is an archive within archives. Unpack it first.")
        try:
            if not module:
                return self._zip_parts(data, depth)
            with module.open(io.BytesIO(data)) as stream:  # an R file is to be named, however large
                refuse_other_formats(stream.read(1_000))
            unpacked = self._unpacked(module.open(io.BytesIO(data)))
        except DataError:
            raise
        except (*_UNPACKING_ERRORS, zipfile.BadZipFile, zlib.error, lzma.LZMAError):
            raise DataError(
                "The archive or workbook is damaged, cut short or protected by a password. "
                "Download it again, or unpack it first."
            ) from None
        return self.parts(unpacked, depth + 1)

    def _part(self, name: str, grid: Grid, notes: list[str]) -> Part:
        self._lines += len(grid.lengths)
        self._cells += int(grid.lengths.sum()) - len(grid.lengths)
        check_size(lines=self._lines, cells=self._cells)
        return Part(name, grid, notes)

    def _text_parts(self, data: bytes) -> list[Part]:
        text, notes = decode(data)
        # One emoji widens every character of a string in memory.
        self._count(max(sys.getsizeof(text) - 2 * len(data) - 1000, 0))
        if document := json_tables.json_in(text):
            data = document.encode(errors="replace")
            del text, document
            if len(data) > _SMALL_JSON:
                return self._converted(JSON, data)
            return self._sheets(json_tables.sheets(data), len(data))
        if is_markup(text):
            return [self._part("", markup_grid(tidy(text)), notes)]
        lines = text[:20_000].splitlines()
        if sum(bool(_PACKED_FIELDS.match(line)) for line in lines) > len(lines) / 2:
            raise DataError(
                "The file's fields have fixed widths, with nothing between the numbers, so only its layout can tell "
                "them apart. Import it into a spreadsheet by that layout, and export the dates and closes as CSV."
            )
        return [self._part("", text_grid(tidy(text), notes), notes)]

    def _converted(self, converter: Converter, data: bytes) -> list[Part]:
        self._count(files=MAX_PARTS // 50)  # each costs a process
        sheets = convert(converter, data)
        if converter is not WORKBOOK:
            return self._sheets(sheets, len(data))
        parts = []
        for name, text in sheets:
            notes: list[str] = []
            # A sheet of one column may be a CSV file that was opened with the wrong delimiter.
            grid = Grid(tidy(text)) if SEPARATOR in text else text_grid(tidy(text), notes)
            parts.append(self._part(name, grid, notes))
        return parts

    def _sheets(self, sheets: list[Sheet], packed_size: int) -> list[Part]:
        self._count(max(sum(len(sheet.text) for sheet in sheets) - packed_size, 0))
        return [self._part(sheet.name, Grid(tidy(sheet.text)), []) for sheet in sheets]

    def _count(self, size: int = 0, files: int = 0) -> None:
        self._bytes += size
        self._files += files
        check_unpacked(self._bytes)
        if self._files > MAX_PARTS:
            raise DataError("The archive holds too many files. Unpack it, and choose one.")

    def _unpacked(self, stream: IO[bytes]) -> bytes:
        unpacked = io.BytesIO()
        with stream:
            while piece := stream.read(MEGABYTE):
                self._count(len(piece))
                unpacked.write(piece)
        return unpacked.getvalue()

    def _zip_parts(self, data: bytes, depth: int) -> list[Part]:
        if data.count(b"PK\x01\x02") > 5 * MAX_PARTS:  # before the directory is built in memory
            self._count(files=MAX_PARTS + 1)
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
        stated_size = sum(member.file_size for member in archive.infolist())
        self._count(stated_size)
        if names & _WORKBOOK_PARTS:
            return self._converted(WORKBOOK, data)
        self._count(-stated_size)  # counted again as it is unpacked
        if "[content_types].xml" in names:
            raise DataError("The file is a document, not a workbook. Export the series as CSV or xlsx.")
        if any(name.endswith(".iwa") for name in names):
            raise DataError("The file is an Apple Numbers document. In Numbers, choose File, Export To, CSV.")
        members = [m for m in archive.infolist() if not re.search(r"(^|/)(\.[^./]|__MACOSX|$)", m.filename)]
        self._count(files=len(members))
        parts: list[Part] = []
        refusals: list[str] = []
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # Python unpacks the other methods without a bound on memory.
                raise DataError("The zip uses an unusual compression method. Unpack it first.")
            content = self._unpacked(archive.open(member))
            try:
                found = self.parts(content, depth + 1)
            except DataError as error:
                refusals.append(f"{quoted(member.filename)} in the archive cannot be read. {error}")
                self._count()  # a limit on the whole upload is not one member's fault
                check_size(lines=self._lines, cells=self._cells)
                continue
            prefix = member.filename if len(members) > 1 else ""
            parts += [replace(part, name=": ".join(filter(None, [prefix, part.name]))) for part in found]
        if not parts:
            raise DataError(
                refusals[-1] if refusals else "The archive is empty. Download or export it again."
            )
        return [replace(part, notes=part.notes + refusals[:_MOST_REFUSALS_TOLD]) for part in parts]
