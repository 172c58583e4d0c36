"""The background callbacks' bodies. Each runs in a job process, on JSON from a browser."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import sv_core as sv
from sv_core.checks import number, one_of
from sv_core.estimation.options import FITTED, METHODS, FitOptions
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.catalogue import QUANTITIES, TABLE_1

from .inputs import mapping, typed_number
from .series import series_from

Report = Callable[[dict[str, Any]], None]


def _progress(report: Report) -> Callable[[float, str], None]:
    return lambda fraction, message: report({"fraction": fraction, "message": message})


def fit_options(form: Any, periods_per_year: float) -> FitOptions:
    """The form as options. It keeps every method's settings, of which only the chosen method's count."""
    form = mapping("fit options", form)
    method = one_of("method", form.get("method", "gmm"), METHODS)

    def box(field: str, label: str) -> Any:
        return typed_number(label, form.get(field))

    fixed = {name: box(f"fixed_{name}", f"The fixed {QUANTITIES[name].symbol}") for name in FITTED}
    options = {
        "method": method,
        "periods_per_year": periods_per_year,
        "fixed": {name: value for name, value in fixed.items() if value is not None},
        "formula": form.get("formula"),
        "shock": form.get("shock"),
        **{name: bool(form.get(name)) for name in ("smooth_lags", "free_nu")},
        **{name: box(name, name) for name in ("bootstrap", "seed", "iterations", "newey_west")},
        **{
            f"{curve}_lags": [box(f"{curve}_{end}", "A lag") for end in ("first", "last")]
            for curve in ("leverage", "acf")
        },
    }
    return FitOptions.from_dict(
        {
            name: value
            for name, value in options.items()
            if value is not None and FitOptions.applies(name, method)
        }
    )


def fit_job(report: Report, order: Any) -> dict[str, Any]:
    series = series_from(mapping("job", order).get("source"), order.get("span"))
    result = sv.fit(
        series.returns,
        **asdict(fit_options(order.get("form"), series.periods_per_year)),
        progress=_progress(report),
        on_estimate=lambda early: report({"partial": fit_to_dict(early)}),
    )
    return fit_to_dict(result)


def compare_job(report: Report, order: Any) -> dict[str, Any]:
    series = series_from(mapping("job", order).get("source"), order.get("span"))
    comparison = sv.compare_models(
        series.returns,
        train_fraction=number("The share to fit on", order.get("share")),
        periods_per_year=series.periods_per_year,
        progress=_progress(report),
    )
    return comparison.as_dict()


def warm_up_job(report: Report) -> bool:
    """Touch every compiled kernel."""
    returns = sv.simulate(TABLE_1, 600)["return"]
    for method in ("gmm", "likelihood"):
        sv.fit(returns, method, bootstrap=0)
    sv.value_at_risk(TABLE_1, returns)
    return True


TASKS: dict[str, Callable[..., Any]] = {task.__name__: task for task in (fit_job, compare_job, warm_up_job)}
