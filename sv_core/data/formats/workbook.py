"""From a workbook to one grid a sheet."""

import json
import re
import subprocess
import sys
from pathlib import Path

from ...errors import DataError
from ..cells.grid import SEPARATOR, Grid
from ..limits import MAX_PARTS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, MAX_WORKBOOK_MEMORY, MAX_WORKBOOK_SECONDS
from .decoding import tidy
from .delimited import text_grid

_REFUSALS = {
    "password": "The workbook is protected by a password. Save a copy without one.",
    "large": (
        f"The workbook is too large: its sheets may span {MAX_SHEET_CELLS:,} cells, counting the empty ones "
        f"before a far-away cell, and number {MAX_PARTS:,}. Copy the series to a new workbook."
    ),
    "slow": f"The workbook took over {MAX_WORKBOOK_SECONDS} seconds to open. Save the series as CSV.",
    "damaged": (
        "The file cannot be opened as a workbook: it is damaged, or is another kind of document. "
        "Download it again, or save the series as CSV."
    ),
}


def workbook_grids(data: bytes) -> list[tuple[str, Grid]]:
    """The name and cells of each sheet that has any."""
    sheets = _converted(data)
    if isinstance(sheets, str) or len(sheets) > MAX_PARTS:
        raise DataError(_REFUSALS[sheets if isinstance(sheets, str) else "large"])
    # A sheet of one column may be a CSV file that was opened with the wrong delimiter.
    return [(name, (Grid if SEPARATOR in text else text_grid)(tidy(text))) for name, text in sheets]


def _converted(data: bytes) -> list[list[str]] | str:
    limits = (MAX_WORKBOOK_MEMORY, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_worker.py")), *map(str, limits)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MAX_WORKBOOK_SECONDS)
    except subprocess.TimeoutExpired:
        return "slow"
    except OSError as error:
        raise DataError(f"The workbook reader could not start ({error}). Save the series as CSV.") from None
    if done.returncode:
        return (
            "large" if re.search(b"memory allocation|MemoryError|limit exceeded", done.stderr) else "damaged"
        )
    return json.loads(done.stdout)
