"""The forecast from every period of a series at once, as a walk-forward test needs it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import logsumexp

from ..arrays import Floats
from ..data.intake import Observations
from ..filtering.drift import drift_share
from ..filtering.inputs import Fitted, Inputs, measurement_for
from ..filtering.periods import SHORTEST_HALT, spans
from ..filtering.predictive import log_densities, tail_risk
from ..filtering.states import as_known_then, final_states, state_history
from .future import state_moments, variance_weights


@dataclass(frozen=True, eq=False)
class RollingForecasts:
    """One row a period, each from earlier periods alone, in the returns' units."""

    variance: Floats
    """One column a horizon: the sum of the expected variances of that many periods, from this one on."""
    log_density: Floats
    value_at_risk: Floats
    expected_shortfall: Floats
    """One column a level: positive losses over one period, drift included."""


def rolling_forecasts(
    fitted: Fitted,
    data: Observations,
    first: int,
    horizons: Sequence[int] = (1,),
    levels: Sequence[float] = (0.95, 0.99),
    draws: Any = None,
) -> RollingForecasts:
    """What `forecast_volatility` and `value_at_risk` say before each period from position `first` on.

    It uses the point estimate, or averages over a posterior's `draws` as they do. It integrates where they
    simulate, and neither checks its inputs nor warns.
    """
    inputs = Inputs(fitted.params, data, measurement_for(fitted.details, data), draws)
    begin = max(first - (SHORTEST_HALT - 1), 0)  # a halt that starts here is not yet known at `first`
    started = final_states(inputs.ensemble, inputs.periods.rows(slice(begin)))
    ensemble, later = replace(inputs.ensemble, stationary=started), inputs.periods.rows(slice(begin, None))
    models = [ensemble.columns([member]) for member in range(len(ensemble))]
    states = [as_known_then(state_history(m, later), inputs, m, begin)[first - begin : -1] for m in models]

    weights = variance_weights(inputs.members, ensemble, data.dt, max(horizons)).cumsum(axis=0)
    summed = weights[np.array(horizons) - 1].transpose(1, 2, 0)
    variances = [
        state_moments(own, data.dt) @ by_moment for own, by_moment in zip(states, summed, strict=True)
    ]
    stretch = np.sqrt(spans(data.values))[first:]
    densities = [
        log_densities(*member, data.values[first:] / stretch) for member in zip(models, states, strict=True)
    ]
    return RollingForecasts(
        np.mean(variances, axis=0),
        logsumexp(densities, axis=0) - np.log(len(models) * stretch),
        *tail_risk(models, states, 1 - np.array(levels), drift_share(fitted)),
    )
