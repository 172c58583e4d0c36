"""Batches: jobs made of many fits, which any runners take one at a time, and whose rows arrive as they finish."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import sv_core as sv
from sv_core.errors import DataError, ParameterError
from sv_core.estimation.answer import CHECKS
from sv_core.estimation.reading.comparison import measures_of, qualifiers
from sv_core.estimation.windows import window_name, window_slices
from sv_core.export.fit_table import Row, failed_row, row_of
from sv_core.export.saved_fit import fit_from_dict, fit_to_dict
from sv_core.phrases import days_a_year

from .board import LOST, Lease, Status
from .inputs import mapping
from .limits import MAX_BATCH_FITS
from .store import Store, content_key
from .tasks import Report, Task, form_options, ordered_series, progress_to, task_name

_LONGEST_NAME = 200
_MOST_ROWS_WITH_WARNINGS = 100
"""Every poll carries every row, and the warnings are most of a row's size."""
_EXPIRED = (
    "The server no longer held this series when its turn came. Run the batch again: finished fits are kept."
)


@dataclass(frozen=True)
class Part:
    name: str
    order: dict[str, Any] | None = None
    """As the page's Fit sends it: `source`, `span` and `form`."""
    reason: str = ""
    """Without an order: why this series cannot be fitted."""


Split = Callable[[Any], list[Part]]
SPLITS: dict[str, Split] = {}
"""By `task_name`."""


def batch(split: Split) -> Task:
    """Declare a job as a batch. `split(order)` runs in the web process, and lists the fits.

    The job's partial and final results are {"rows": [...]}, in that order: see `sv_core.export.fit_table`. An
    unfinished row has only its `name`. A fitted one also has a `key` for `saved_fit`.
    """
    SPLITS[task_name(split)] = split
    return split


def window_parts(order: Any, years: Any, step_years: Any = None) -> list[Part]:
    """The fits of one order's series over successive windows, or with a step over rolling ones."""
    series = ordered_series(order)
    labels, least = series.returns.index, form_options(order.get("form"), series).estimator.least_returns
    return [
        Part(
            window_name(labels, rows),
            order
            | {"span": [f"{end:%Y-%m-%d}" if series.dated else str(end) for end in labels[rows][[0, -1]]]},
        )
        for rows in window_slices(len(labels), series.periods_per_year, years, step_years, least)
    ]


def part_job(report: Report, order: Any) -> dict[str, Any]:
    """One of a batch's fits, saved."""
    from sv_core.batch import ranges_within

    series = ordered_series(order)
    options = form_options(order.get("form"), series)
    own: dict[str, Any] = asdict(options) | {"leave_out": ranges_within(series, options.leave_out)}
    return fit_to_dict(sv.fit(series, **own, **CHECKS, progress=progress_to(report)))


def saved_fit(store: Store, key: Any) -> dict[str, Any] | None:
    """The whole fit behind a row, while the cache holds it. Only someone who has the series has its key."""
    fit: dict[str, Any] | None = store.get(f"fit:{str(key)[:64]}")
    return fit


def store_parts(store: Store, job: str, parts: list[Part]) -> list[int]:
    """Leave each part where any runner finds it, and a series that several share only once. Gives those to fit."""
    if not parts:
        raise DataError("There is no series to fit. Choose at least one.")
    if len(parts) > MAX_BATCH_FITS:
        raise ParameterError(
            f"The page fits up to {MAX_BATCH_FITS:,} series at once, and these are {len(parts):,}. "
            "Choose fewer, or use `svdash report`."
        )
    rows: list[Row] = []
    stored: dict[int, str] = {}
    for number, part in enumerate(parts):
        name = str(part.name)[:_LONGEST_NAME]
        if part.order is None:
            rows.append(failed_row(name, part.reason))
            continue
        source = mapping("job", part.order).get("source")
        if id(source) not in stored:
            stored[id(source)] = _store_source(store, source)
        order = part.order | {"source": stored[id(source)]}
        brief = len(parts) > _MOST_ROWS_WITH_WARNINGS
        store.set(f"order:{job}:{number}", {"name": name, "order": order, "brief": brief})
        rows.append({"name": name})
    store.set(f"plan:{job}", rows)
    return [number for number, row in enumerate(rows) if "grade" not in row]


def _store_source(store: Store, source: Any) -> str:
    if isinstance(source, dict) and "key" in source:
        packed = store.get(f"series:{str(source['key'])[:64]}")
        source = packed and {"packed": packed}
    key = content_key(source)
    store.set(f"source:{key}", source)
    return key


def row_for(store: Store, lease: Lease, compute: Callable[[dict[str, Any]], Status]) -> Row | None:
    """Fit one part, unless the cache has its fit. None if the part was lost, and may be tried again."""
    if (part := store.get(f"order:{lease.job}:{lease.part}")) is None:
        return None
    name, key = part["name"], content_key(part["order"])
    if (fit := saved_fit(store, key)) is None:
        if (source := store.get(f"source:{part['order']['source']}")) is None:
            return failed_row(name, _EXPIRED)
        outcome = compute({"task": task_name(part_job), "arguments": [part["order"] | {"source": source}]})
        if outcome["state"] != "done":
            return None if outcome["message"] == LOST else failed_row(name, outcome["message"])
        store.set(f"fit:{key}", fit := outcome["result"])
    result = fit_from_dict(fit)
    row = row_of(name, result) | {
        "key": key,
        "options": ", ".join(words for words in qualifiers(result) if words != f"with {measures_of(result)}"),
        "days_a_year": days_a_year(result.options.periods_per_year),
    }
    if result.options.leave_out:
        row["leave_out"] = ", ".join(map(" to ".join, result.options.leave_out))
    return row | {"warnings": ""} if part["brief"] else row
