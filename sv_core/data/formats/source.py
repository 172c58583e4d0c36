"""From a path or bytes to grids of cells. Formats are told by content, never by name."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any

from ...errors import DataError
from ..cells.grid import Grid, check_size
from ..limits import MAX_FILE_BYTES, MAX_PARTS, MAX_UNPACKED_BYTES, MEGABYTE
from ..wording import quoted
from .decoding import decode, tidy
from .delimited import text_grid
from .markup import is_markup, markup_grid
from .workbook import workbook_grids

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

_OTHER_FORMATS = {
    rb"\s*%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00{4}": "a picture",
    rb"RIFF....WEBP|....ftyp": "a picture or video",
    rb"(<\?xml[^>]*>)?\s*<svg": "a picture",
    rb"Rar!|7z\xbc\xaf|.{257}ustar": "a rar, 7z or tar archive",
    rb"PAR1": "a Parquet file",
    rb"SQLite format": "a database",
    rb"\{\\rtf": "a rich-text document",
    rb"(\xef\xbb\xbf)?\s*(\{\s*\"|\[\s*[\[{])": "JSON",
}
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNPACKING_ERRORS = (OSError, EOFError, ValueError, RuntimeError, OverflowError)
_DEEPEST_NESTING = 2
_MOST_REFUSALS_TOLD = 3


@dataclass(frozen=True)
class Part:
    """A text file or a sheet."""

    name: str
    grid: Grid
    notes: list[str] = field(default_factory=list)


def load(source: Source) -> tuple[bytes, str]:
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
        raise DataError(f"A {type(source).__name__} is not a file. Pass a path, bytes or an open file.")
    if len(data) > MAX_FILE_BYTES:
        raise DataError(
            f"The file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, which is the limit. "
            "Remove the columns that you do not need, or zip it."
        )
    return data, Path(name).name if isinstance(name, str | os.PathLike) else ""


class Unpacker:
    """Opens one upload, counting all that it unpacks against the limits."""

    def __init__(self) -> None:
        self._bytes = self._files = self._lines = self._cells = 0

    def parts(self, data: bytes, depth: int = 0) -> list[Part]:
        if not data or data.isspace():
            raise DataError("The file is empty. Download or export it again.")
        for pattern, kind in _OTHER_FORMATS.items():
            if re.match(pattern, data[:300], re.DOTALL):
                raise DataError(f"The file is {kind}, not a table. Export the series as CSV or xlsx.")
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            return self._sheets(data)
        module = next((module for mark, module in _COMPRESSED.items() if data.startswith(mark)), None)
        if not module and not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            text, notes = decode(data)
            # One emoji widens every character of a string in memory.
            self._count(max(sys.getsizeof(text) - 2 * len(data) - 1000, 0))
            return [self._part("", (markup_grid if is_markup(text) else text_grid)(tidy(text)), notes)]
        if depth > _DEEPEST_NESTING:
            raise DataError("The file is an archive within archives. Unpack it first.")
        try:
            if not module:
                return self._zip_parts(data, depth)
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

    def _sheets(self, data: bytes) -> list[Part]:
        self._count(files=MAX_PARTS // 50)  # each workbook costs a process
        return [self._part(name, grid, []) for name, grid in workbook_grids(data)]

    def _count(self, size: int = 0, files: int = 0) -> None:
        self._bytes += size
        self._files += files
        if self._bytes > MAX_UNPACKED_BYTES:
            raise DataError(
                f"The file unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB, which is the limit. "
                "Keep only the dates and the series that you need."
            )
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
            return self._sheets(data)
        self._count(-stated_size)  # counted again as it is unpacked
        if "[content_types].xml" in names:
            raise DataError("The file is a document, not a workbook. Export the series as CSV or xlsx.")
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
