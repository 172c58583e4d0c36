"""The quantities whose sensitivity is measured, at any number of parameter sets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..filtering.discrete import NORMAL_DOF, DiscreteModel, discretise
from ..filtering.inputs import Inputs
from ..filtering.states import final_states
from ..forecasting.future import Future
from ..forecasting.outlook import SPANS
from ..model.curves import leverage, volatility_acf
from ..model.exponentials import sigma_moment
from ..model.params import Params
from ..model.powers import why_undefined
from ..model.shock import absolute_moment

LAGS = (1, 20, 100)
CURVES = {"leverage": leverage, "acf": volatility_acf}
FORECASTS = ("volatility_month", "value_at_risk_10")
RISK_HORIZON, RISK_LEVEL = 10, 0.99

_MONTH_PATHS, _RISK_PATHS = 2048, 16_384
_MIDDLE, _TAIL = (0.4, 0.6), (RISK_LEVEL - 0.006, RISK_LEVEL + 0.006)
"""The ranks that stand in for each quantile. One path alone would give a derivative all of its own noise."""


@dataclass(frozen=True)
class Stationary:
    """The outputs that have exact formulas, and need no data."""

    lags: Sequence[int] = LAGS
    power: int = 2
    periods_per_year: float = 250

    @property
    def names(self) -> list[str]:
        return ["volatility", "kurtosis", *(f"{curve}_{lag}" for curve in CURVES for lag in self.lags)]

    def at(self, members: Sequence[Params], names: Sequence[str] = ()) -> Floats:
        """A row for each name, by default all, and a column for each set. NaN where the quantity does not exist."""
        values = np.array([self._at(p, names or self.names) for p in members]).T
        return np.where(np.isfinite(values), values, np.nan)

    def _at(self, p: Params, names: Sequence[str]) -> list[float]:
        variance, years = sigma_moment(p, 2), np.array(self.lags) / self.periods_per_year
        kurtosis = absolute_moment(p, 4) * sigma_moment(p, 4) / variance**2
        values = {"volatility": math.sqrt(variance), "kurtosis": kurtosis}
        for name, curve in CURVES.items():
            if any(wanted.startswith(name) for wanted in names):
                along = (
                    years * np.nan
                    if why_undefined(p, name, self.power)
                    else curve(p, years, power=self.power)
                )
                values |= {f"{name}_{lag}": value for lag, value in zip(self.lags, along, strict=True)}
        return [values[name] for name in names]


def forecasts_at(members: Sequence[Params], inputs: Inputs) -> Floats:
    """A row for each of `FORECASTS`, and a column for each set, to be compared with each other.

    Each set filters the data anew, and then all are simulated with the same random numbers.
    """
    dt, model = inputs.data.dt, ensemble_of(members, inputs)
    states, month = final_states(model, inputs.periods), round(SPANS["month"] / dt)
    values = np.full((len(FORECASTS), len(members)), np.nan)
    for column, p in enumerate(members):
        future = Future([p], dt, model.columns([column]), states[:, [column]], inputs.drift_share)
        if month:
            squares = sum(step**2 for step in future.returns(month, _MONTH_PATHS, seed=0))
            values[0, column] = _mean_between(np.sqrt(squares / (month * dt)), _MIDDLE)
        losses = -sum(future.returns(RISK_HORIZON, _RISK_PATHS, seed=0))
        values[1, column] = _mean_between(losses, _TAIL)
    return values


def ensemble_of(members: Sequence[Params], inputs: Inputs) -> DiscreteModel:
    """These sets as the filter takes them. A normal shock beside Student-t ones is their limit."""
    rows = [p.as_dict() | {"nu_z": p.shape_z, "shock_dof": p.shock_dof or NORMAL_DOF} for p in members]
    columns: dict[str, Any] = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    if not any(p.shock_dof for p in members):
        columns["shock_dof"] = None
    return discretise(inputs.data.dt, **columns, measurement=inputs.measurement)


def _mean_between(values: Any, shares: tuple[float, float]) -> float:
    first, last = (round(share * len(values)) for share in shares)
    return float(np.sort(values)[first:last].mean())
