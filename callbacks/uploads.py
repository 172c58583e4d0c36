"""Reading the files that a browser sends."""

import base64
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import Any

from sv_core.data.options import ReadingOptions
from sv_core.data.reader import EverySeries, ParsedFile
from sv_core.data.series import SeriesData, account
from sv_core.errors import DataError

from ..service.inputs import mapping
from ..service.series import pack_series, series_from
from .question import Answer, Question, Request

_READERS = threading.BoundedSemaphore(2)
"""A large file takes hundreds of megabytes while it is read."""
_READER_WAIT_SECONDS = 20


def dataset(data: SeriesData) -> dict[str, Any]:
    """A series as the browser keeps it."""
    packed = pack_series(data)
    series_from({"packed": packed}, ["", ""])  # refuse now what could not be used later
    return {"reading": account(data), "packed": packed}


def file_content(file: Request) -> bytes:
    try:
        return base64.b64decode(str(file.get("contents")).partition(",")[2])
    except ValueError:
        raise DataError("The file did not arrive whole. Upload it again.") from None


def reading_options(choices: Any) -> dict[str, Any]:
    """The arguments of `read_series` for what the user chose on the page."""
    return asdict(ReadingOptions.from_form(mapping("choices", choices)))


@contextmanager
def turn_to_read() -> Iterator[None]:
    if not _READERS.acquire(timeout=_READER_WAIT_SECONDS):
        raise DataError("The server is busy reading other files. Try again in a moment.")
    try:
        yield
    finally:
        _READERS.release()


def read(question: Question) -> Answer:
    """The request has the file's `contents`, or the `key` that an earlier reply gave for them."""
    from sv_core.export.saved_fit import FORMAT, fit_from_json, fit_to_dict

    files, request = question.context.files, question.request
    key, content = request.get("key"), file_content(request)
    if request.get("expect") == "fit" or f'"{FORMAT}"'.encode() in content[:100]:
        return Answer(reply={"fit": fit_to_dict(fit_from_json(content))})
    options = ReadingOptions(**reading_options(request.get("choices", {})))
    with turn_to_read():
        key, file = (key, files.find(str(key))) if key else files.parse(content)
        data = file.read(options, str(request.get("name"))[:200])
        series = _series_in(file, data) if request.get("expect") else []
        return Answer(reply=dataset(data) | {"series": series, "key": key})


def _series_in(file: ParsedFile, first: SeriesData) -> list[dict[str, Any]]:
    """For the data picker: each column, ticker or sheet that is a series of its own, if there are several."""
    offered = first.choices
    if max(map(len, (offered.sheets, offered.tickers, offered.columns))) > 1:
        with suppress(DataError):
            if len(every := EverySeries(file, ReadingOptions())) > 1:
                return [{"name": name, "place": every.place(name)} for name in every]
    return []
