"""The background callbacks' bodies. Each runs in a job process, on JSON from a browser."""

import warnings
from collections.abc import Callable
from dataclasses import asdict, replace
from importlib import import_module
from typing import Any

import sv_core as sv
from sv_core.estimation.answer import CHECKS
from sv_core.estimation.options import FitOptions
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.catalogue import TABLE_1

from .inputs import mapping
from .series import Series, series_from

Report = Callable[[dict[str, Any]], None]
Task = Callable[..., Any]
"""`NAME_job(report, order)`, here or in a tab's module."""


def task_name(task: Task) -> str:
    return f"{task.__module__}:{task.__name__}"


def find_task(name: str) -> Task:
    """The task of that `task_name`, or of that bare name here. Nothing but the project's tasks can be named."""
    module, _, function = name.rpartition(":")
    if not (module or __name__).startswith("svdash.") or not function.endswith("_job"):
        raise LookupError(name)
    task: Task = getattr(import_module(module or __name__), function)
    return task


def progress_to(report: Report) -> Callable[[float, str], None]:
    """A task's `report`, as the `progress` argument of the core's functions."""
    return lambda fraction, message: report({"fraction": fraction, "message": message})


def ordered_series(order: Any) -> Series:
    """The `SeriesData` that was in use when the job was started."""
    warnings.simplefilter("ignore", sv.SVWarning)  # the page shows them with the data
    return series_from(mapping("job", order).get("source"), order.get("span"))


def form_options(form: Any, series: Series) -> FitOptions:
    return FitOptions.from_form(mapping("fit options", form), series.periods_per_year)


def fit_job(report: Report, order: Any) -> dict[str, Any]:
    """The saved fit that the order's form asks for. Its estimate comes first, as a partial result."""
    series = ordered_series(order)
    options = form_options(order.get("form"), series)
    if options.leave_out:  # a range that the chosen dates no longer reach is no mistake
        from sv_core.batch import ranges_within

        whole = series_from(order["source"], ["", ""])
        beyond = {*ranges_within(whole, options.leave_out)} - {*ranges_within(series, options.leave_out)}
        options = replace(options, leave_out=tuple(one for one in options.leave_out if one not in beyond))

    def show(fit: sv.FitResult) -> None:
        report({"partial": fit_to_dict(fit)})

    return fit_to_dict(
        sv.fit(series, **asdict(options), **CHECKS, progress=progress_to(report), on_estimate=show)
    )


def warm_up_job(report: Report) -> bool:
    """Load or compile the kernels that a fit needs, and the tabs that show it."""
    returns = sv.simulate(TABLE_1, 600)["return"]
    for method in ("gmm", "likelihood", "bayes"):
        sv.fit(returns, method, bootstrap=0)
    sv.value_at_risk(TABLE_1, returns)
    sv.filter_volatility(TABLE_1, returns)
    sv.smooth_volatility(TABLE_1, returns)
    return True
