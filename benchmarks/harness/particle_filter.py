"""A plain particle filter for the model's equations, which shares no code with the library's filter."""

import math

import numba
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sv_core import Params
from sv_core.arrays import Floats

Factor = tuple[float, float, float, float]
"""Its level, time scale, volatility and correlation with the return."""
_BIAS_SD, _BIAS_DECAY = 0.08, math.exp(-1 / 400)


def particle_filter(
    p: Params,
    returns: ArrayLike,
    particles: int = 20_000,
    steps: int = 4,
    seed: int = 0,
    periods_per_year: float = 250,
    measures: ArrayLike | None = None,
    constants: tuple[float, ...] = (0.0, 0.0, 0.0, 1.0),
    lag: int = 0,
) -> pd.DataFrame:
    """Each period's predictive `variance` and `log_density`, and the filtered mean `y` and `z` over it.

    Particles follow the factors through `steps` steps a period. Given their path, and the Student-t's scale
    if there is one, the return is Gaussian. Needs |rho_yz| < 1 and a return shock with a part of its own.
    With `measures`, a fit's `constants` (offset, size, sign, noise) give each particle a second weight.
    `hindsight` is the mean of Y + Z over the period given `lag` further ones, from the particles' ancestors.
    """
    rng = np.random.default_rng(seed)
    dt = 1 / periods_per_year
    correlation = [[1, p.rho_yz, p.rho_xy], [p.rho_yz, 1, p.rho_xz], [p.rho_xy, p.rho_xz, 1]]
    y = (p.nu - 1) * p.y_inf / rng.gamma(p.nu, size=particles)
    z = (p.shape_z - 1) * p.z_inf / rng.gamma(p.shape_z, size=particles)
    fast, slow = (p.y_inf, p.tau_y, p.sigma_y, p.rho_xy), (p.z_inf, p.tau_z, p.sigma_z, p.rho_xz)
    centred = np.asarray(returns, dtype=float) - p.mu * dt
    root = np.linalg.cholesky(correlation).astype(np.float64)
    seen = np.full(len(centred), np.nan) if measures is None else np.asarray(measures, dtype=float)
    rows = _run(centred, seen, y, z, fast, slow, root, p.shock_dof or 0.0, dt, steps, constants, lag, rng)
    return pd.DataFrame(rows, columns=["variance", "log_density", "y", "z", "hindsight"])


@numba.njit
def _measure_weight(
    measure: float,
    move: float,
    average: float,
    leverage: float,
    dof: float,
    constants: tuple[float, ...],
) -> float:
    """The measurement equation's σ is the period's `average` less the part that the return's shock caused."""
    offset, size, sign, noise = constants
    sigma, gaussian = average, 0.0
    for _ in range(3):
        gaussian = move / sigma
        if dof:
            gaussian *= math.sqrt((dof + 0.5) / (dof - 2 + gaussian**2))
        sigma = average * math.exp(-0.5 * leverage * gaussian)
    error = measure - math.log(sigma) - offset - size * math.log(1 + (move / sigma) ** 2) - sign * gaussian
    return (1 + (error / noise) ** 2 / 15) ** -8


@numba.njit
def _run(
    returns: Floats,
    measures: Floats,
    ys: Floats,
    zs: Floats,
    fast: Factor,
    slow: Factor,
    root: Floats,
    dof: float,
    dt: float,
    steps: int,
    constants: tuple[float, ...],
    lag: int,
    rng: np.random.Generator,
) -> Floats:
    (y_inf, tau_y, sigma_y, rho_y), (z_inf, tau_z, sigma_z, rho_z) = fast, slow
    count, h = len(ys), dt / steps
    keep_y, keep_z = math.exp(-h / 2 / tau_y), math.exp(-h / 2 / tau_z)
    rows = np.zeros((len(returns), 5))
    trails = np.zeros((count, lag + 1))
    weights = np.empty(count)
    biases = np.zeros(count)
    any_measure = np.isfinite(measures).any()
    if any_measure:
        biases = _BIAS_SD * rng.standard_normal(count)
    for t, observed in enumerate(returns):
        for i in range(count):
            y, z = ys[i], zs[i]
            mean = variance = mean_y = mean_z = 0.0
            for _ in range(steps):
                first, second = math.sqrt(h) * rng.standard_normal(), math.sqrt(h) * rng.standard_normal()
                dw_y, dw_z = first, root[1, 0] * first + root[1, 1] * second
                dw_x = root[2, 0] * first + root[2, 1] * second
                y0, z0 = y_inf + (y - y_inf) * keep_y, z_inf + (z - z_inf) * keep_z
                y1 = y0 * math.exp(sigma_y * dw_y - sigma_y**2 * h / 2)
                z1 = z0 * math.exp(sigma_z * dw_z - sigma_z**2 * h / 2)
                # The trapezoid gives Stratonovich's integral; the last term turns it into Itô's.
                level_y, level_z = (y0 + y1) / 2, (z0 + z1) / 2
                mean += (level_y + level_z) * dw_x
                mean -= h / 2 * (rho_y * sigma_y * level_y + rho_z * sigma_z * level_z)
                variance += h * ((y0 + z0) ** 2 + (y1 + z1) ** 2) / 2
                mean_y += level_y / steps
                mean_z += level_z / steps
                y, z = y_inf + (y1 - y_inf) * keep_y, z_inf + (z1 - z_inf) * keep_z
            ys[i], zs[i], trails[i, t % (lag + 1)] = y, z, mean_y + mean_z
            scale = math.sqrt((dof - 2) / rng.chisquare(dof)) if dof else 1.0
            width = scale * root[2, 2] * math.sqrt(variance)
            weights[i] = math.exp(-0.5 * ((observed - scale * mean) / width) ** 2) / width
            rows[t, 0] += variance / count
            rows[t, 1] += weights[i] / count
            if not math.isnan(measures[t]):
                leverage = (rho_y * sigma_y * mean_y + rho_z * sigma_z * mean_z) / (mean_y + mean_z) * dt**0.5
                average = (mean_y + mean_z) * dt**0.5
                weights[i] *= _measure_weight(
                    measures[t] - biases[i], observed, average, leverage, dof, constants
                )
            rows[t, 2] += weights[i] * mean_y
            rows[t, 3] += weights[i] * mean_z
        total = weights.sum()
        rows[t, 1] = math.log(rows[t, 1] / math.sqrt(2 * math.pi))
        rows[t, 2:] /= total
        means = weights @ trails / total
        for past in range(max(t - lag, 0), t + 1):
            rows[past, 4] = means[past % (lag + 1)]
        chosen = np.searchsorted(np.cumsum(weights) / total, (rng.random() + np.arange(count)) / count)
        chosen = np.minimum(chosen, count - 1)
        ys, zs, trails = ys[chosen], zs[chosen], trails[chosen]
        if any_measure:
            shocks = _BIAS_SD * math.sqrt(1 - _BIAS_DECAY**2) * rng.standard_normal(count)
            biases = _BIAS_DECAY * biases[chosen] + shocks
    return rows
