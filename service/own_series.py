"""The series that whoever runs the server offers to all its users, beside the built-in samples."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import sv_core as sv
from sv_core.data.samples import SAMPLES
from sv_core.data.series import SeriesData
from sv_core.errors import DataError, caught_doubts

DATA, LESSONS = "SVDASH_DATA", "SVDASH_LESSONS"
"""The variables that list the files. The launcher sets them, so that the job processes see them too."""
_TAKEN = {"paper", "upload", "simulated", *SAMPLES}


def listed_files(variable: str) -> list[str]:
    return [file for file in os.environ.get(variable, "").split(os.pathsep) if file]


def key_of(name: str) -> str:
    """For a link."""
    return "-".join(re.findall(r"[^\W_]+", name.lower()))[:40]


def read_files(files: Sequence[str], **reading: Any) -> dict[str, SeriesData]:
    """By a key from the file's name. One that is taken gets a number."""
    found: dict[str, SeriesData] = {}
    for file in files:
        try:
            with caught_doubts():  # the page shows them with the data
                data = sv.read_series(file, **reading)
        except DataError as error:
            raise DataError(error if Path(file).name in str(error) else f"{file}: {error}") from None
        stem = key_of(Path(file).stem) or "series"
        keys = (f"{stem}-{number}".removesuffix("-1") for number in range(1, len(files) + 2))
        found[next(key for key in keys if key not in _TAKEN and key not in found)] = replace(
            data, name=Path(file).stem
        )
    return found


@cache
def own_series() -> dict[str, SeriesData]:
    return read_files(listed_files(DATA))
