"""From what the Many tab's script orders to the fits of a batch."""

import json
from collections.abc import Iterator
from typing import Any

import sv_core as sv
from sv_core.errors import DataError, ParameterError
from sv_core.estimation.options import MIN_RETURNS, FitOptions

from ..service.batches import Part, window_parts
from ..service.inputs import mapping
from ..service.limits import MAX_BATCH_FITS
from ..service.series import pack_series
from ..service.tasks import ordered_series
from .uploads import file_content, reading_options, turn_to_read

_USUAL_YEARS = 8
_PLACE = ("sheet", "column", "ticker")


def series_parts(order: dict[str, Any]) -> list[Part]:
    """Each of the order's `series` has a name, a span and a form, and a `source`, or a `file` with its `choices`."""
    wanted = order.get("series")
    if not isinstance(wanted, list) or len(wanted) > MAX_BATCH_FITS:
        raise ParameterError(
            f"The page fits up to {MAX_BATCH_FITS:,} series at once. Choose fewer, or use `svdash report`."
        )
    parts = []
    with turn_to_read():
        for series, source in zip(
            wanted, _sources(wanted, mapping("files", order.get("files"))), strict=True
        ):
            if isinstance(source, DataError):
                parts.append(Part(series["name"], reason=str(source)))
            else:
                source = source | {"closes_only": bool(series.get("closes_only"))}
                own = {
                    "source": source,
                    "span": series["span"],
                    "form": mapping("fit options", series.get("form")),
                }
                parts.append(Part(series["name"], own))
    return parts


def _sources(wanted: list[Any], files: dict[str, Any]) -> Iterator[dict[str, Any] | DataError]:
    """A file is parsed once for all its series, which follow one another."""
    parsed: tuple[str, Any] = ("", None)
    for series in wanted:
        if "source" in mapping("series", series):
            yield mapping("series", series["source"])
            continue
        try:
            if not (file := files.get(series["file"])):
                raise DataError("The browser no longer has this file. Upload it again.")
            options = reading_options(series["choices"])
            place = {name: options.pop(name) for name in _PLACE}
            if (key := json.dumps([series["file"], options])) != parsed[0]:
                parsed = key, sv.read_all(file_content(file), **options)
            yield {"packed": pack_series(parsed[1].read(**place))}
        except DataError as error:
            yield error


def _checked_form(order: dict[str, Any]) -> dict[str, Any]:
    """A slip in the options fails the batch once, and not each of its rows."""
    form = mapping("fit options", order.get("form"))
    FitOptions.from_form(form, 250)
    return form


def windows_of(order: dict[str, Any], years: float | None, step: float | None) -> list[Part]:
    """Each is named by its span, "FIRST to LAST". Left open, the length gives at least three if it can."""
    one: dict[str, Any] = {
        "source": order.get("source"),
        "span": order.get("span"),
        "form": _checked_form(order),
    }
    if years is None:
        series = ordered_series(one)
        count, frequency = len(series.returns), series.periods_per_year
        years = max(min(_USUAL_YEARS, count / frequency // 3), -(-MIN_RETURNS // frequency))
        least = FitOptions.from_form(one["form"], frequency).estimator.least_returns
        if least <= count < 2 * years * frequency:
            years = max(count // 3, least) / frequency
    orders = [part.order for part in window_parts(one, years, step) if part.order]
    return [Part(" to ".join(window["span"]), window) for window in orders]
