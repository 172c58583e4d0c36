"""What the volatility was, in hindsight. It looks ahead, so no forecast or backtest may use it.

This is the Rauch–Tung–Striebel smoother on the filter's Gaussian states. The filter's nodes give each period's
covariance with the next state, so what later periods reveal about that state carries back by regression.
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..jit import compiled
from ..model.params import Params
from . import kernel, nodes
from .discrete import DiscreteModel
from .inputs import Fitted, Inputs
from .measure_update import BIAS_ROW, Equation
from .periods import Periods
from .predictive import node_values
from .states import CHUNK, state_history
from .volatility import LEVELS, lognormal_band, period_nodes

_MEAN_ROWS = np.array([0, 1, BIAS_ROW])
_COVARIANCE_ROWS = np.array([[2, 3, BIAS_ROW + 1], [3, 4, BIAS_ROW + 2], np.arange(1, 4) + BIAS_ROW])
"""Where a state keeps the moments of log Y, log Z and the measure's bias."""
_LARGEST_REVISION = 5.0
"""Of a log volatility. Only parameters that are nothing like the data's reach it."""


def smooth_volatility(
    p: Params | Fitted, returns: Any, *, periods_per_year: float | None = None
) -> pd.DataFrame:
    """What the volatility was in each period, judged from every period, the later ones too.

    It is closer to the truth than `filter_volatility`, and no forecaster could have known it: never test a
    forecast or a trading rule with it. The last row is the filter's.

    Args:
        p: The model's parameters, or the result of `fit`, which brings its frequency and range constants.
        returns: Log returns, oldest first. From a `SeriesData` it also weighs each period's realized variance,
            or else its high and low.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.

    Returns:
        One row for each return, on its index, annualised and averaged over the period: `y` and `z`, the
        expected fast and slow parts; `volatility`, their sum; and `lower` and `upper`, a 90% band for it.
        `simulate` gives the factors at each period's start, so compare with the mean of two of its rows.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> returns = sv.load_sample("sp500").returns["1986":"1988"]
        >>> paths = sv.filter_volatility(p, returns), sv.smooth_volatility(p, returns)
        >>> [round(float(path["volatility"]["1987-10-16"]), 1) for path in paths]
        [0.4, 0.5]
    """
    return smoothed_path(Inputs.of(p, returns, periods_per_year))


def smoothed_path(inputs: Inputs) -> pd.DataFrame:
    model, periods = inputs.model, inputs.periods
    history, size = state_history(model, periods), 3 if len(periods.measures) else 2
    # How hindsight revises the mean and the covariance of the state that follows a chunk.
    shift, narrowing = np.zeros(size), np.zeros((size, size))
    levels = np.empty((len(LEVELS), len(periods)))
    for start in reversed(range(0, len(periods), CHUNK)):
        rows = slice(start, start + CHUNK)
        states = history[start : start + CHUNK + 1]
        levels[:, rows], shift, narrowing = _smoothed(model, states, periods.rows(rows), shift, narrowing)
    levels[1] *= inputs.params.z_inf > 0
    return pd.DataFrame(levels.T / math.sqrt(inputs.data.dt), inputs.data.labels, list(LEVELS))


def _smoothed(
    model: DiscreteModel, states: Floats, periods: Periods, shift: Floats, narrowing: Floats
) -> tuple[Floats, Floats, Floats]:
    """The rows of `LEVELS` for these periods, and the revisions of their first state."""
    size = len(shift)
    means, covariances = states[:, _MEAN_ROWS[:size]], states[:, _COVARIANCE_ROWS[:size, :size]]
    laid, weights, fast, slow = period_nodes(model, states[:-1], periods)
    parts = np.stack([fast, slow, fast + slow], axis=1)
    state, following = _states_at_nodes(model, laid, size)
    state_mean, state = _centred(state, weights)
    log_mean, logs = _centred(np.log(parts), weights)
    weighted = (weights[:, None] * _centred(following, weights)[1]).mT
    filtered, with_next = state @ (weights[:, None] * state).mT, state @ weighted
    if size == 3:
        # The nodes carry the bias's conditional mean alone. Its whole variance follows from the next state's.
        equation = Equation(*model.rows[kernel.EQUATION :, 0])
        with_next[:, 2, 2] = (covariances[1:, 2, 2] - equation.bias_noise_variance) / equation.bias_decay
        filtered[:, 2, 2] = with_next[:, 2, 2] / equation.bias_decay

    precision = _inverse(covariances[1:])
    shifts = np.vstack([state_mean - means[:-1], shift])
    narrowings = np.vstack([filtered - covariances[:-1], narrowing[None]])
    _carry_back(with_next @ precision, shifts, narrowings)

    gains = logs @ weighted @ precision
    variance = (weights[:, None] * logs**2).sum(axis=2)
    moved = np.clip((gains * shifts[1:, None]).sum(axis=2), -_LARGEST_REVISION, _LARGEST_REVISION)
    narrowed = np.clip((gains @ narrowings[1:] * gains).sum(axis=2), -variance, _LARGEST_REVISION)
    y, z, total = ((weights[:, None] * parts).sum(axis=2) * np.exp(moved + narrowed / 2)).T
    band = lognormal_band((log_mean + moved)[:, 2], (variance + narrowed)[:, 2], total)
    return np.array([total * y / (y + z), total * z / (y + z), total, *band]), shifts[0], narrowings[0]


def _states_at_nodes(model: DiscreteModel, laid: Floats, size: int) -> tuple[Floats, Floats]:
    """Each node's state, and the next state's mean from there. Both have shape (periods, size, nodes)."""
    factors = node_values(laid, nodes.Y), node_values(laid, nodes.Z)
    shocks, bias = node_values(laid, nodes.GAUSSIAN), node_values(laid, nodes.BIAS)
    moved = [nodes.transition.py_func(*pair, shocks)[0] for pair in zip(model.factors, factors, strict=True)]
    decay = Equation(*model.rows[kernel.EQUATION :]).bias_decay
    return np.stack([*np.log(factors), bias][:size], axis=1), np.stack([*moved, decay * bias][:size], axis=1)


def _centred(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = (weights[:, None] * values).sum(axis=2)
    return mean, values - mean[..., None]


def _inverse(covariances: Floats) -> Floats:
    """With a slight ridge, since a correlation of ±1 between two shocks can leave them singular."""
    return np.linalg.inv(covariances * (1 + 1e-6 * np.eye(covariances.shape[1]))).astype(float)


@compiled
def _carry_back(gains: Floats, shifts: Floats, narrowings: Floats) -> None:
    """To what each period says of its own state, add what the later ones say."""
    size = shifts.shape[1]
    for t in range(len(gains) - 1, -1, -1):
        for i in range(size):
            for k in range(size):
                shifts[t, i] += gains[t, i, k] * shifts[t + 1, k]
                for j in range(size):
                    for m in range(size):
                        narrowings[t, i, j] += gains[t, i, k] * narrowings[t + 1, k, m] * gains[t, j, m]
