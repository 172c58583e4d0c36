"""What does each parameter move? Near its value, as elasticities; and across its range, as a profile."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import shown, whole_number
from ..errors import ParameterError
from ..filtering.inputs import Fitted, Inputs
from ..forecasting.forecast import future_with_warning, risk_table, several
from ..forecasting.outlook import SPANS, outlook_table
from ..model.params import DAYS_PER_YEAR, Params
from ..model.powers import checked_power
from .outputs import FORECASTS, LAGS, RISK_HORIZON, RISK_LEVEL, Stationary, forecasts_at

PARAMETERS = ("tau_y", "tau_z", "nu", "rho_xy", "y_inf", "z_inf")
_STEP = 1e-6
"""Relative. With common random numbers even a simulated output is smooth on this scale."""
_EDGE = 0.995


def sensitivity(p: Params | Fitted, data: Any = None, *, lags: Any = LAGS, power: int = 2) -> pd.DataFrame:
    """By how many percent each of the model's outputs changes, for each percent that a parameter changes.

    A percent is of the size, so where a more negative `rho_xy` deepens the leverage, the elasticity is positive.

    Args:
        p: The model's parameters, or the result of `fit`.
        data: Log returns, oldest first, or a `SeriesData`. With them the table gains two forecasts.
        lags: One or several lags of the curves, in periods: the data's, or the fit's, or else trading days.
        power: 2 for the curves of squared returns, or 1 for those of absolute returns, which need only ν > 2.

    Returns:
        The column `value`, and the elasticity to each of `tau_y`, `tau_z`, `nu`, `rho_xy`, `y_inf` and `z_inf`.
        The rows are "volatility", the returns' annualised standard deviation; "kurtosis", of one short return;
        and each curve at each lag, as in "leverage_20" and "acf_100". With `data` there follow
        "volatility_month", the median of `volatility_outlook`, and "value_at_risk_10", at 99% over ten periods.
        Their elasticities are at the point estimate, from a new run of the filter and the same random numbers.
        A quantity that does not exist is NaN, and so are the elasticities of one that is 0.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=6)
        >>> sv.sensitivity(p).loc["volatility", ["value", "y_inf", "z_inf"]].round(2).tolist()
        [0.16, 0.66, 0.34]
    """
    whole = list(dict.fromkeys(whole_number("A lag", lag, 1) for lag in several("lags", lags)))
    table = stationary_sensitivity(
        params_of(p), Stationary(whole, checked_power(power), frequency_of(p, data))
    )
    if data is None:
        return table
    inputs = Inputs.of(p, data)
    members, steps = _neighbours(_off_the_edge(inputs.params))
    forecasts = _table(FORECASTS, forecasts_at(members, inputs), steps)
    return pd.concat([table, forecasts.assign(value=forecast_values(p, data))])


def stationary_sensitivity(p: Params, outputs: Stationary) -> pd.DataFrame:
    """The rows of `sensitivity` that need no data."""
    members, steps = _neighbours(p)
    return _table(outputs.names, outputs.at(members), steps)


def forecast_values(p: Params | Fitted, data: Any) -> list[float]:
    """Those of `FORECASTS`, just as the outlook and the value at risk give them."""
    future = future_with_warning(Inputs.of(p, data), seed=0)
    month = outlook_table(future, seed=0, spans={"month": SPANS["month"]})["median"].get("month", np.nan)
    return [month, risk_table(future, [RISK_HORIZON], [RISK_LEVEL], seed=0)["value_at_risk"].item()]


def stationary_profile(p: Params, outputs: Stationary, output: str, name: str, values: Floats) -> Floats:
    """One output as the parameter `name` takes each of `values`. NaN where there is none."""
    return _across(p, name, values, lambda members: outputs.at(members, [output])[0, 1:])


def forecast_profile(p: Params | Fitted, data: Any, output: str, name: str, values: Floats) -> Floats:
    """The same for one of `FORECASTS`, as a ratio to its value at `p`: common random numbers measure that well."""
    inputs = Inputs.of(p, data)

    def ratios(members: list[Params]) -> Floats:
        found: Floats = forecasts_at(members, inputs)[FORECASTS.index(output)]
        return found[1:] / float(found[0])

    return _across(inputs.params, name, values, ratios)


def _across(p: Params, name: str, values: Floats, compute: Callable[[list[Params]], Floats]) -> Floats:
    """`compute` gets `p` and then the sets that are possible, and answers for the latter."""
    moved = {}
    for place, value in enumerate(values.tolist()):
        with suppress(ParameterError):  # correlations that no three shocks can have
            moved[place] = replace(p, **{name: value})
    found = np.full(len(values), np.nan)
    found[list(moved)] = compute([p, *moved.values()])
    return found


def params_of(p: Params | Fitted) -> Params:
    if not isinstance(p, Params | Fitted):
        raise ParameterError(f"The parameters must be a Params, or the result of `fit`; got {shown(p)}.")
    return p if isinstance(p, Params) else p.params


def frequency_of(p: Params | Fitted, data: Any) -> float:
    """How many periods make a year: as the filter takes it, or without data the fit's, or else trading days."""
    if data is not None:
        return Inputs.of(p, data).data.periods_per_year
    return getattr(getattr(p, "options", None), "periods_per_year", None) or DAYS_PER_YEAR


def _off_the_edge(p: Params) -> Params:
    """A path depends on √(1 − ρ²), whose slope is infinite at ρ = ±1, although that of the path's law is not."""
    xy, xz, yz = p.rho_xy, p.rho_xz, p.rho_yz
    if 1 + 2 * xy * xz * yz - xy**2 - xz**2 - yz**2 > 1 - _EDGE**2:
        return p
    return replace(p, rho_xy=_EDGE * xy, rho_xz=_EDGE * xz, rho_yz=_EDGE * yz)


def _neighbours(p: Params) -> tuple[list[Params], Floats]:
    """`p`, and a set with each parameter a little larger; or smaller, where a correlation has no room."""
    members, steps = [p], []
    for name in PARAMETERS:
        for step in (_STEP, -_STEP, np.nan):
            with suppress(ParameterError):
                members.append(p if np.isnan(step) else replace(p, **{name: getattr(p, name) * (1 + step)}))
                steps.append(step)
                break
    return members, np.array(steps)


def _table(names: Sequence[str], values: Floats, steps: Floats) -> pd.DataFrame:
    with np.errstate(divide="ignore", invalid="ignore"):
        elasticities = (values[:, 1:] / values[:, :1] - 1) / steps + 0.0
    index = pd.Index(names, name="output")
    return pd.DataFrame(np.column_stack([values[:, 0], elasticities]), index, ["value", *PARAMETERS])
