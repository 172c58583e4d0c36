"""Samples of returns together with their measures, for the bootstrap."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..model.params import Params
from ..model.simulation import simulate_path
from .discrete import discretise
from .measure_update import NOISE_DOF
from .measurement import Measurement


def simulate_measured(
    p: Params, measurement: Measurement, periods: int, dt: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Returns from the model's equations, and measures from the measurement's."""
    from scipy.signal import lfilter

    model = discretise(dt, **p.as_dict(), measurement=measurement)
    moves, y, z = simulate_path(replace(p, mu=0.0, shock_dof=None), periods + 1, dt, rng)
    total = (y + z) * math.sqrt(dt)
    moves, volatility = moves[:-1], np.sqrt(total[:-1] * total[1:])
    # The filter's σ is that of the middle of the period, without the move that the return reveals.
    leverage_y, leverage_z = model.inner_leverages
    leverage = ((leverage_y * y + leverage_z * z) / (y + z))[:-1]
    volatility = volatility * np.exp(-0.5 * leverage * moves / volatility)
    if p.shock_dof is not None:
        moves = moves * np.sqrt((p.shock_dof - 2) / rng.chisquare(p.shock_dof, periods))

    offset, size, sign, noise, decay, bias_noise_variance = measurement.rows
    steps = math.sqrt(bias_noise_variance) * rng.standard_normal(periods)
    steps[0] = math.sqrt(measurement.first_bias_variance) * rng.standard_normal()
    errors = lfilter([1], [1, -decay], steps) + noise * rng.standard_t(NOISE_DOF, periods)
    u = moves / volatility
    gaussian = model.law.gain * u / np.sqrt(1 + model.law.tail * u * u)
    return moves + p.mu * dt, np.log(volatility) + offset + size * np.log1p(u * u) + sign * gaussian + errors
