"""The background callbacks' bodies. Each runs in a job process, on JSON from a browser."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from importlib import import_module
from typing import Any

import sv_core as sv
from sv_core.estimation.answer import POSTERIOR, fit_with_posterior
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


def fit_job(report: Report, order: Any) -> dict[str, Any]:
    """The saved fit that the order's form asks for.

    With "with_posterior" in the order, the Bayesian fit joins it under "posterior", or else the reason why it
    could not under "posterior_problem". On a series too short for the form's method, it takes that fit's place.
    """
    series, form = ordered_series(order), mapping("fit options", order.get("form"))
    options = asdict(FitOptions.from_form(form, series.periods_per_year))
    beside: dict[str, Any] = {}

    def saved(fits: list[sv.FitResult]) -> dict[str, Any]:
        first, *posterior = map(fit_to_dict, fits)
        return first | ({"posterior": posterior[0]} if posterior else beside)

    def show(fits: list[sv.FitResult]) -> None:
        report({"partial": saved(fits)})

    if not order.get("with_posterior"):
        return saved(
            [sv.fit(series, **options, progress=progress_to(report), on_estimate=lambda fit: show([fit]))]
        )
    of_posterior = asdict(FitOptions.from_form({**form, "method": POSTERIOR.name}, series.periods_per_year))
    fits = fit_with_posterior(
        series,
        progress=progress_to(report),
        on_estimates=show,
        on_problem=lambda error: beside.update(posterior_problem=str(error)),
        **options | {name: of_posterior[name] for name in POSTERIOR.options},
    )
    return saved(fits)


def warm_up_job(report: Report) -> bool:
    """Load or compile the kernels that a fit needs, and the tabs that show it."""
    returns = sv.simulate(TABLE_1, 600)["return"]
    for method in ("gmm", "likelihood", "bayes"):
        sv.fit(returns, method, bootstrap=0)
    sv.value_at_risk(TABLE_1, returns)
    sv.filter_volatility(TABLE_1, returns)
    sv.smooth_volatility(TABLE_1, returns)
    return True
