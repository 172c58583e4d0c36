"""Converters that run in a process of their own, whose time and memory are watched.

A small file can ask a library for any amount of memory. Calamine, for one, allocates the whole rectangle
that a sheet's cells span, and aborts the process if it cannot, which no `except` catches.
"""

import pickle
import re
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from ...errors import DataError
from ..cells.sheet import Sheet
from ..limits import MAX_CONVERSION_MEMORY, MAX_CONVERSION_SECONDS, MAX_PARTS, MAX_SHEET_CELLS, MEGABYTE

_WATCH_SECONDS = 0.005


@dataclass(frozen=True)
class Converter:
    module: str
    """The module of this package whose `sheets(data)` converts the format."""
    noun: str
    memory: int = MAX_CONVERSION_MEMORY
    """What a tiny file may take. A larger one gets more, up to MAX_CONVERSION_MEMORY."""
    caps_address_space: bool = False
    """Arrow, which pandas loads, reserves far more addresses than it uses."""
    too_large: str = (
        f"it takes over {MAX_CONVERSION_MEMORY // MEGABYTE} MB of memory to open. "
        "Keep only the dates and the series that you need."
    )


WORKBOOK = Converter(
    "workbook",
    "workbook",
    memory=256 * MEGABYTE,
    caps_address_space=True,
    too_large=f"its sheets may span {MAX_SHEET_CELLS:,} cells, counting the empty ones before a far-away "
    f"cell, and number {MAX_PARTS:,}. Copy the series to a new workbook.",
)
JSON = Converter("json_tables", "JSON file", caps_address_space=True)
PARQUET = Converter("parquet", "Parquet file")
STATA = Converter("stata", "Stata file")


def convert(converter: Converter, data: bytes) -> list[Sheet]:
    noun, script = converter.noun, str(Path(__file__).with_name("worker.py"))
    address_space = MAX_CONVERSION_MEMORY * converter.caps_address_space
    command = [sys.executable, "-P", script, converter.module, str(address_space)]
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        )
    except OSError as error:
        raise DataError(f"The {noun} reader could not start ({error}). Save the series as CSV.") from None
    done, too_large = threading.Event(), threading.Event()
    memory = min(converter.memory + 64 * len(data), MAX_CONVERSION_MEMORY)
    with process:
        threading.Thread(target=_watch, args=(process, memory, done, too_large), daemon=True).start()
        try:
            output, errors = process.communicate(data, timeout=MAX_CONVERSION_SECONDS)
        except subprocess.TimeoutExpired:
            raise DataError(
                f"The {noun} took over {MAX_CONVERSION_SECONDS} seconds to open. Save the series as CSV."
            ) from None
        finally:
            done.set()
            process.kill()
    if not process.returncode:
        answer: list[Sheet] | str = pickle.loads(output)
        if isinstance(answer, str):
            raise DataError(answer)
        return answer
    if too_large.is_set() or re.search(b"memory allocation|MemoryError|limit exceeded", errors):
        raise DataError(f"The {noun} is too large: {converter.too_large}")
    if missing := re.search(rb"No module named '(\w+)", errors):
        raise DataError(
            f"Reading a {noun} needs the package {missing[1].decode()}. Install it, or save as CSV."
        )
    raise DataError(
        f"The file cannot be opened as a {noun}: it may be damaged, be another kind of document, or use a "
        "feature that this reader lacks. Download it again, or save the series as CSV."
    )


def _watch(
    process: subprocess.Popen[bytes], most: int, done: threading.Event, too_large: threading.Event
) -> None:
    """Only Linux enforces a cap on addresses, so the memory in use is watched from outside."""
    with suppress(psutil.Error):
        watched = psutil.Process(process.pid)
        while not done.wait(_WATCH_SECONDS):
            # On Windows, a virtual environment's python.exe only launches the real one.
            family = [watched, *(watched.children() if sys.platform == "win32" else [])]
            if sum(member.memory_info().rss for member in family) > most:
                too_large.set()
                for member in reversed(family):
                    member.kill()
                return
