"""The forecast from every period of a series at once, as a walk-forward test needs it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats
from ..data.intake import Observations
from ..filtering.inputs import Fitted, Inputs, measurement_for
from ..filtering.predictive import tail_risk
from ..filtering.states import as_known_then, state_history
from ..filtering.volatility import scored_returns
from .future import state_moments, variance_weights


@dataclass(frozen=True, eq=False)
class RollingForecasts:
    """One row a period, each from earlier periods alone, in the returns' units."""

    variance: Floats
    """One column a horizon: the sum of the expected variances of that many periods, from this one on."""
    log_density: Floats
    probability: Floats
    """Of a return below the one that came."""
    value_at_risk: Floats
    expected_shortfall: Floats
    """One column a level: positive losses over one period, drift included."""


def rolling_forecasts(
    fitted: Fitted,
    data: Observations,
    first: int,
    horizons: Sequence[int] = (1,),
    levels: Sequence[float] = (0.95, 0.99),
) -> RollingForecasts:
    """What `forecast_volatility` and `value_at_risk` say before each period from position `first` on.

    It uses the point estimate, integrates where they simulate, and neither checks its inputs nor warns.
    """
    inputs = Inputs(fitted.params, data, measurement_for(fitted.details, data))
    model = inputs.model
    states = as_known_then(state_history(model, inputs.periods), inputs)[first:-1]
    summed = variance_weights([inputs.params], model, data.dt, max(horizons))[:, 0].cumsum(axis=0)
    log_density, residual = scored_returns(model, states, data.values)
    return RollingForecasts(
        state_moments(states, data.dt) @ summed[np.array(horizons) - 1].T,
        log_density,
        ndtr(residual),
        *tail_risk(model, states, 1 - np.array(levels)),
    )
