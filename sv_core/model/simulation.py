"""Sample paths of the model."""

import math

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import number, whole_number
from ..jit import compiled
from .params import DAYS_PER_YEAR, Params
from .start import Start, checked_start

MAX_DAYS = 100_000_000
_STEP_SIZE = 0.02
"""Largest σ²h and h/τ in one step. The scheme's error in the moments is of second order in these."""
_COARSE_STEP_SIZE = 0.15
_MOST_STEPS = 256
_BURN_IN_TIME_SCALES = 12
_BURN_IN_STEPS = 200_000


def simulate(
    p: Params, days: int, seed: int = 0, *, periods_per_year: float = DAYS_PER_YEAR, start: Start = None
) -> pd.DataFrame:
    """One simulated path of the returns and of both factors.

    Parameters
    ----------
    p
        The model's parameters. With `shock_dof`, each period's return has a Student-t shock.
    days
        How many periods to simulate, up to 100 million.
    seed
        The same seed gives the same path.
    periods_per_year
        250 for daily returns, 52 for weekly ones, and so on.
    start
        The factors' first levels (y0, z0), per √year, or None to draw them from their stationary law.

    Returns
    -------
    DataFrame
        A row for each period: its log `return` in decimals, which includes the drift `mu`, and the factors
        `y` and `z` at its start, per √year. The volatility is `y + z`.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
    >>> path = sv.simulate(p, days=2500, seed=1, start=(0.3, 0.05))
    >>> list(path.columns), len(path)
    (['return', 'y', 'z'], 2500)
    >>> float(path["y"].iloc[0])
    0.3
    """
    rng = np.random.default_rng(whole_number("seed", seed))
    dt = 1 / number("periods_per_year", periods_per_year, 1, 1e6)
    path = simulate_path(p, whole_number("days", days, 1, MAX_DAYS), dt, rng, checked_start(start))
    return pd.DataFrame(dict(zip(("return", "y", "z"), path, strict=True)))


def simulate_path(
    p: Params,
    periods: int,
    dt: float,
    rng: np.random.Generator,
    start: Start = None,
    coarse: bool = False,
    steps: int = 0,
) -> Floats:
    """Rows of returns, Y and Z, shape (3, periods), for arguments that are already checked.

    Two paths share their random numbers only if they take the same number of `steps` in a period.
    """
    y, z = start or _stationary_draw(p, rng)
    path = _advance(p, y, z, periods, dt, steps or steps_per_period(p, dt, coarse), rng)
    if p.shock_dof is not None:
        path[0] *= np.sqrt((p.shock_dof - 2) / rng.chisquare(p.shock_dof, periods))
    path[0] += p.mu * dt
    return path


def steps_per_period(p: Params, dt: float, coarse: bool = False) -> int:
    """`coarse` steps are good to about 1% in the factors' moments: enough for a chart, and quicker."""
    size, fewest = (_COARSE_STEP_SIZE, 1) if coarse else (_STEP_SIZE, 2)
    return max(fewest, math.ceil(min(dt * _fastest_rate(p) / size, _MOST_STEPS)))


def _fastest_rate(p: Params) -> float:
    return max(p.sigma_y**2, p.sigma_z**2, 1 / p.tau_y, 1 / p.tau_z)


def burn_in_steps(p: Params) -> int:
    return math.ceil(min(_burn_in_span(p) * _fastest_rate(p) / _STEP_SIZE, _BURN_IN_STEPS))


def _burn_in_span(p: Params) -> float:
    """A drawn start has exact margins, but the factors' dependence has no closed form and must build up."""
    return _BURN_IN_TIME_SCALES * max(p.tau_y, p.tau_z) if p.rho_yz else 0


def _stationary_draw(p: Params, rng: np.random.Generator) -> tuple[float, float]:
    y = (p.nu - 1) * p.y_inf / rng.gamma(p.nu)
    z = (p.shape_z - 1) * p.z_inf / rng.gamma(p.shape_z)
    if not (steps := burn_in_steps(p)):
        return y, z
    path = _advance(p, y, z, 2, min(_burn_in_span(p), steps * _STEP_SIZE / _fastest_rate(p)), steps, rng)
    return path[1, 1], path[2, 1]


def _advance(
    p: Params, y: float, z: float, periods: int, dt: float, steps: int, rng: np.random.Generator
) -> Floats:
    z_own = math.sqrt(1 - p.rho_yz**2)
    x_on_z = (p.rho_xz - p.rho_xy * p.rho_yz) / z_own if z_own > 1e-8 else 0.0
    x_own = math.sqrt(max(0.0, 1 - p.rho_xy**2 - x_on_z**2))
    fast = (p.y_inf, p.tau_y, p.sigma_y)
    slow = (p.z_inf, p.tau_z, p.sigma_z)
    loadings = (p.rho_yz, z_own, p.rho_xy, x_on_z, x_own)
    return _kernel(y, z, fast, slow, loadings, (p.rho_xy, p.rho_xz), periods, dt, steps, rng)


@compiled
def _kernel(
    y: float,
    z: float,
    fast: tuple[float, float, float],
    slow: tuple[float, float, float],
    loadings: tuple[float, float, float, float, float],
    leverages: tuple[float, float],
    periods: int,
    dt: float,
    steps: int,
    rng: np.random.Generator,
) -> Floats:
    """Strang splitting: half a step of exact mean reversion, an exact lognormal shock, half a step more.

    Each part keeps a factor positive. The return takes the Milstein term of the part of its shock that it
    shares with the factors, which gives it the skewness that builds up inside one step.
    """
    (y_inf, tau_y, sigma_y), (z_inf, tau_z, sigma_z) = fast, slow
    z_on_y, z_own, x_on_y, x_on_z, x_own = loadings
    h = dt / steps
    root_h = math.sqrt(h)
    decay_y, decay_z = math.exp(-0.5 * h / tau_y), math.exp(-0.5 * h / tau_z)
    step_sigma_y, step_sigma_z = sigma_y * root_h, sigma_z * root_h
    path = np.empty((3, periods))
    for t in range(periods):
        path[1, t], path[2, t] = y, z
        x = 0.0
        own_variance = 0.0
        for _ in range(steps):
            shock_y, other = rng.standard_normal(), rng.standard_normal()
            shock_z = z_on_y * shock_y + z_own * other
            shared = x_on_y * shock_y + x_on_z * other
            before = y + z
            y = y_inf + (y - y_inf) * decay_y
            z = z_inf + (z - z_inf) * decay_z
            x += (y + z) * shared + 0.5 * (
                step_sigma_y * y * (shock_y * shared - leverages[0])
                + step_sigma_z * z * (shock_z * shared - leverages[1])
            )
            y *= math.exp(step_sigma_y * (shock_y - 0.5 * step_sigma_y))
            z *= math.exp(step_sigma_z * (shock_z - 0.5 * step_sigma_z))
            y = y_inf + (y - y_inf) * decay_y
            z = z_inf + (z - z_inf) * decay_z
            own_variance += 0.5 * (before**2 + (y + z) ** 2)
        # Given the factors, the rest of the return is Gaussian, so one draw serves the whole period.
        path[0, t] = root_h * (x + x_own * math.sqrt(own_variance) * rng.standard_normal())
    return path
