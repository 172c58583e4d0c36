"""What the volatility was, and what each return was expected to be, from earlier periods alone."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..arrays import Floats
from ..errors import warn
from ..model.params import Params
from . import kernel, nodes
from .breaks import Break
from .discrete import DiscreteModel
from .inputs import Fitted, Inputs
from .periods import Periods, spans
from .predictive import density_and_residual, node_values
from .states import CHUNK, as_known_then, final_states, predicted_variance, state_history

LEVELS = ("y", "z", "volatility", "lower", "upper")
COLUMNS = ("variance", "log_density", *LEVELS, "residual")
BAND = 0.90


def filter_volatility(
    p: Params | Fitted, returns: Any, *, periods_per_year: float | None = None
) -> pd.DataFrame:
    """Run the model along a series, to see what its volatility was. No row uses a later period.

    Three or more exact zeros in a row count as a halt, and not as calm. Returns far outside the model are warned
    of for 21 periods, and the most extreme raise the volatility at once.

    Args:
        p: The model's parameters, or the result of `fit`, which brings its frequency and range constants.
        returns: Log returns, oldest first. From a `SeriesData` the filter also weighs each period's realized
            variance, or else its high and low.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.

    Returns:
        One row for each return, on its index. Given earlier periods alone, in the returns' own units:
        `variance` and `log_density`, the return's predictive variance and log density; and `residual`, its
        predictive probability as a normal score, which is independent N(0, 1) if the model is right.
        Given the period itself too, annualised and averaged over the period: `y` and `z`, the factors'
        expected values; `volatility`, their sum; and `lower` and `upper`, a 90% band for it.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> path = sv.filter_volatility(p, sv.load_sample("sp500").returns["2007":"2009"])
        >>> f"{path['volatility'].idxmax():%B %Y}"
        'October 2008'
    """
    inputs = Inputs.of(p, returns, periods_per_year)
    if found := Break.recent(inputs):
        warn(found.sentence)
    return filtered_path(inputs)


def filtered_path(inputs: Inputs) -> pd.DataFrame:
    data, model = inputs.data, inputs.model
    before, levels = _filtered(inputs)
    log_density, residual = scored_returns(model, before, data.values)
    columns = predicted_variance(model, before), log_density, *levels, residual
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)), index=data.labels)


def filtered_levels(inputs: Inputs) -> pd.DataFrame:
    """The columns `LEVELS` of `filtered_path`, which take half its time."""
    return pd.DataFrame(_filtered(inputs)[1].T, inputs.data.labels, [*LEVELS])


def _filtered(inputs: Inputs) -> tuple[Floats, Floats]:
    """The state before each period, and the rows of `LEVELS`."""
    data, model = inputs.data, inputs.model
    history = state_history(model, inputs.periods)
    before = as_known_then(history, inputs)[:-1]
    # The zero that proves a halt already undoes the zeros before it.
    seen = Periods.of(data, inputs.kind, hindsight=False)
    levels = _levels(model, np.where(np.isnan(seen.returns)[:, None], history[:-1], before), seen)
    levels[1] *= inputs.params.z_inf > 0
    return before, levels / math.sqrt(data.dt)


def scored_returns(model: DiscreteModel, states: Floats, returns: Floats) -> tuple[Floats, Floats]:
    """The log densities and residuals of the last returns, one for each of `states`."""
    stretch = np.sqrt(spans(returns))[-len(states) :]
    log_density, residual = density_and_residual(model, states, returns[-len(states) :] / stretch)
    return log_density - np.log(stretch), residual


class CurrentVolatility(NamedTuple):
    """Annualised, with a 90% band."""

    value: float
    lower: float
    upper: float


def current_volatility(
    p: Params | Fitted, returns: Any, *, periods_per_year: float | None = None
) -> CurrentVolatility:
    """The volatility now: the root of the coming period's expected variance, where `forecast_volatility` starts.

    The arguments are those of `filter_volatility`. The band includes a `bayes` fit's parameter uncertainty.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> from sv_core.filtering.volatility import current_volatility
        >>> now = current_volatility(p, sv.load_sample("sp500").returns["2007":"2008-10"])
        >>> [round(level, 1) for level in now]
        [0.5, 0.3, 0.7]
    """
    inputs = Inputs.of(p, returns, periods_per_year)
    return volatility_in(inputs.ensemble, final_states(inputs.ensemble, inputs.periods), inputs.data.dt)


def volatility_in(model: DiscreteModel, states: Floats, dt: float) -> CurrentVolatility:
    """From `final_states`."""
    value = math.sqrt(predicted_variance(model, states.T).mean())
    mean_y, mean_z, var_y, cov_yz, var_z = states[:5, :, None]
    first, second, log_weights = nodes.NODES.T
    weights = np.exp(log_weights - first**2 / 2) / len(model)
    shared = cov_yz / np.sqrt(var_y)
    logs = np.logaddexp(
        mean_y + np.sqrt(var_y) * first, mean_z + shared * first + np.sqrt(var_z - shared**2) * second
    )
    lower, upper = _band(weights * np.ones_like(logs), logs, value, axis=None)
    return CurrentVolatility(*(float(level) / math.sqrt(dt) for level in (value, lower, upper)))


def period_nodes(
    model: DiscreteModel, states: Floats, periods: Periods
) -> tuple[Floats, Floats, Floats, Floats]:
    """Each period's row of nodes, their weights, and Y's and Z's averages over the period at each of them.

    On average over a period, half of its leverage move has happened.
    """
    batch = next(model.batches())
    laid = kernel.weighted_nodes(periods.returns, periods.measures, batch.rows, states, batch.student)[1]
    shocks = node_values(laid, nodes.GAUSSIAN)
    fast, slow = (
        node_values(laid, factor) * np.exp(np.clip(leverage * shocks / 2, -3, 3) - leverage**2 / 8)
        for factor, leverage in zip((nodes.Y, nodes.Z), model.inner_leverages, strict=True)
    )
    return laid, node_values(laid, nodes.WEIGHT), fast, slow


def _levels(model: DiscreteModel, states: Floats, periods: Periods) -> Floats:
    """The rows of `LEVELS`."""
    levels = np.empty((len(LEVELS), len(periods)))
    for start in range(0, len(periods), CHUNK):
        rows = slice(start, start + CHUNK)
        _, weights, fast, slow = period_nodes(model, states[rows], periods.rows(rows))
        y, z = (weights * fast).sum(axis=1), (weights * slow).sum(axis=1)
        levels[:, rows] = y, z, y + z, *_band(weights, np.log(fast + slow), y + z, axis=1)
    return levels


def _band(weights: Floats, logs: Floats, inside: Any, axis: int | None) -> tuple[Any, Any]:
    """From weighted log volatilities."""
    centre = (weights * logs).sum(axis=axis, keepdims=True)
    variance = (weights * (logs - centre) ** 2).sum(axis=axis)
    return lognormal_band(centre.reshape(variance.shape), variance, inside)


def lognormal_band(log_mean: Any, log_variance: Any, inside: Any) -> tuple[Any, Any]:
    """The 90% band, widened where needed to hold `inside`."""
    reach = ndtri(0.5 + BAND / 2) * np.sqrt(log_variance)
    return np.minimum(np.exp(log_mean - reach), inside), np.maximum(np.exp(log_mean + reach), inside)
