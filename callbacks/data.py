"""Reading an upload, and putting a series or a part of it into use."""

import base64
import threading
from dataclasses import asdict
from functools import partial
from typing import Any

from dash import Dash

import sv_core as sv
from sv_core.arrays import fingerprint
from sv_core.data.account import account
from sv_core.data.intake import observe
from sv_core.data.options import ReadingOptions
from sv_core.data.series import SeriesData
from sv_core.errors import DataError
from sv_core.model.catalogue import PAPER_SPAN

from ..layouts.data_card import data_charts, data_line, data_summary
from ..layouts.figures.thinning import thin_charts
from ..layouts.units import period_name
from ..service.inputs import mapping
from ..service.series import Series, SeriesCache, pack_series, sample_data, series_from
from .wiring import Answer, Request, answer, forward

_READERS = threading.BoundedSemaphore(2)
"""A large file takes hundreds of megabytes while it is read."""
_READER_WAIT_SECONDS = 20


def register(app: Dash, cache: SeriesCache) -> None:
    answer(app, "read", [], _read)
    answer(
        app,
        "select",
        ["data-line.children", "data-summary.children"],
        partial(_select, cache),
    )
    answer(app, "series", ["data-charts.children"], partial(_charts, cache))
    forward(app, "uploaded", ["upload.contents", "open-fit.contents"])
    forward(app, "spanTyped", ["span-first.value", "span-last.value"])


def dataset(data: SeriesData) -> dict[str, Any]:
    """A series as the browser keeps it."""
    packed = pack_series(data)
    series_from({"packed": packed}, ["", ""])  # refuse now what could not be used later
    return {"reading": account(data), "packed": packed}


def _read(request: Request) -> Answer:
    from sv_core.export.saved_fit import FORMAT, fit_from_json, fit_to_dict

    try:
        content = base64.b64decode(str(request.get("contents")).partition(",")[2])
    except ValueError:
        raise DataError("The file did not arrive whole. Upload it again.") from None
    if request.get("expect") == "fit" or f'"{FORMAT}"'.encode() in content[:100]:
        return Answer(reply={"fit": fit_to_dict(fit_from_json(content))})
    choices = asdict(ReadingOptions.from_form(mapping("choices", request.get("choices", {}))))
    if not _READERS.acquire(timeout=_READER_WAIT_SECONDS):
        raise DataError("The server is busy reading other files. Try again in a moment.")
    try:
        return Answer(reply=dataset(sv.read_series(content, name=str(request.get("name"))[:200], **choices)))
    finally:
        _READERS.release()


def _doubts(series: Series, notes: list[str]) -> list[str]:
    """What the core would warn of at each call. The page says it once, with the data."""
    try:
        return [doubt for doubt in observe(series).doubts if doubt not in notes]
    except DataError as error:
        return [str(error)]


def _select(cache: SeriesCache, request: Request) -> Answer:
    source, span = mapping("series", request.get("source")), request.get("span")
    whole = series_from(source | {"closes_only": False}, span)
    series = series_from(source, span) if source.get("closes_only") else whole
    returns, built_in = series.returns, "sample" in source
    reading = (
        account(sample_data(source["sample"])) if built_in else mapping("reading", request.get("reading"))
    )
    reading = reading | {"notes": [*reading["notes"], *_doubts(series, reading["notes"])]}
    months = [f"{date:%Y-%m}" for date in returns.index[[0, -1]]] if built_in else []
    selection = {
        "source": cache.reference(source),
        "span": span,
        "name": reading["title"],
        "notes": reading["notes"],
        "fingerprint": fingerprint(series.values),
        "periods_per_year": series.periods_per_year,
        "period": period_name(series.periods_per_year),
        "measures": series.measures,
        "measures_held": whole.measures,
        "is_paper": source.get("sample") == "sp500" and months == [end[:7] for end in PAPER_SPAN],
    }
    shown = [
        data_line(reading, returns, not built_in),
        data_summary(reading, series),
    ]
    return Answer(shown, {"selection": selection})


def _charts(cache: SeriesCache, request: Request) -> Answer:
    charts = data_charts(cache.series(request.get("selection")).returns)
    return Answer([thin_charts(charts, request.get("zoom"))])
