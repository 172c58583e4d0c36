"""The leverage and the volatility autocorrelation, in the limit of short returns."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import number, one_of, shown
from ..errors import ParameterError
from .exponentials import Exponential, acf_parts, leverage_parts
from .general_curves import general_acf, general_leverage
from .params import Params
from .powers import check_published_power, checked_power, require_curve
from .start import Start, checked_start

FORMULAS = ("exact", "published")


def leverage(
    p: Params,
    tau: ArrayLike,
    formula: str = "exact",
    *,
    power: int = 2,
    start: Start = None,
    elapsed: float = 0.0,
) -> Any:
    """How a return moves later volatility. It is negative where falls raise volatility.

    For centred returns r over short periods, with the model's Student-t shock if it has one:

        power=2:  E[r_t r²_{t+τ}] / E[r²]²       needs ν > 3
        power=1:  E[r_t |r_{t+τ}|] / E[|r|]³     needs ν > 2

    Parameters
    ----------
    p
        The model's parameters.
    tau
        The lag τ in years, or an array of lags. The curve is 0 at negative lags, and takes its limit from
        above at 0.
    formula
        "exact", or "published" for the paper's (B.2), which is exp(σ_Y² τ / 2) times too large. The paper has
        no formula for absolute returns.
    power
        2 for squared returns, as in the paper, or 1 for absolute returns.
    start
        The factors' levels (y0, z0) at time 0, per √year, or None for their stationary law. From a start the
        curve exists at every ν.
    elapsed
        The time t since that start, in years.

    Returns
    -------
    float or array
        The leverage per unit of log return: a float for one lag, else an array shaped as `tau`.

    Raises
    ------
    ParameterError
        The curve does not exist at this ν. The message says what does.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
    >>> round(sv.leverage(p, 20 / 250), 2)
    -10.85
    >>> sv.leverage(p, [5 / 250, 20 / 250], power=1).round(2)
    array([-15.65,  -6.64])
    """
    lags, start, power = _checked_lags(tau), checked_start(start), checked_power(power)
    check_formula(p, formula, power)
    ahead = np.abs(lags).ravel()
    if start is None:
        require_curve(p, "leverage", power)
    if _has_parts(p, power, start):
        values = _total(leverage_parts(p, formula, power), ahead)
    else:
        with np.errstate(all="ignore"):
            values = general_leverage(p, ahead, start, number("elapsed", elapsed, 0), power)
            if formula == "published":
                values *= np.exp(p.sigma_y**2 * ahead / 2)
    return _shaped(np.where(lags.ravel() < 0, 0.0, values), lags)


def volatility_acf(
    p: Params, tau: ArrayLike, *, power: int = 2, start: Start = None, elapsed: float = 0.0
) -> Any:
    """How long volatility remembers: the autocorrelation of squared or of absolute returns.

    For centred returns r over short periods, with the model's Student-t shock if it has one:

        power=2:  Corr(r²_t, r²_{t+τ})       needs ν > 4
        power=1:  Corr(|r_t|, |r_{t+τ}|)     needs ν > 2

    With `shock_dof` ≤ 4 the squares have infinite variance but a finite covariance, so their curve is 0.

    Parameters
    ----------
    p
        The model's parameters.
    tau
        The lag τ in years, or an array of lags. The stationary curve is even in the lag, and takes its limit
        at 0, which is less than 1.
    power
        2 for squared returns, as in the paper, or 1 for absolute returns.
    start
        The factors' levels (y0, z0) at time 0, per √year, or None for their stationary law. From a start the
        curve exists at every ν.
    elapsed
        The time t since that start, in years.

    Returns
    -------
    float or array
        The correlation: a float for one lag, else an array shaped as `tau`.

    Raises
    ------
    ParameterError
        The curve does not exist at this ν. The message says what does.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.08, tau_z=1.5, rho_xy=-0.85, nu=3)
    >>> sv.volatility_acf(p, [1 / 250, 1], power=1).round(3)
    array([0.361, 0.106])
    """
    lags, start, power = _checked_lags(tau), checked_start(start), checked_power(power)
    ahead = np.abs(lags).ravel()
    if start is None:
        require_curve(p, "acf", power)
    elif (lags < 0).any():
        raise ParameterError("From a given start the autocorrelation needs tau ≥ 0. Lower `elapsed` instead.")
    if _has_parts(p, power, start):
        return _shaped(_total(acf_parts(p, power), ahead), lags)
    with np.errstate(all="ignore"):
        return _shaped(general_acf(p, ahead, start, number("elapsed", elapsed, 0), power), lags)


def check_formula(p: Params, formula: str, power: int = 2) -> None:
    check_published_power(one_of("formula", formula, FORMULAS), power)
    if formula == "published" and (p.rho_xz or p.rho_yz):
        raise ParameterError("The published leverage assumes rho_xz = rho_yz = 0. Use the exact formula.")


def _has_parts(p: Params, power: int, start: Start) -> bool:
    """Whether the sum of exponentials is safe: with correlated factors, two of σ²'s rates can coincide."""
    return start is None and (power == 1 or p.rho_yz == 0)


def _checked_lags(tau: ArrayLike) -> Floats:
    try:
        lags = np.asarray(tau, dtype=np.float64)
        if np.isfinite(lags).all():
            return lags
    except (TypeError, ValueError):
        pass
    raise ParameterError(f"tau must be finite numbers, in years; got {shown(tau)}.")


def _total(parts: list[Exponential], lags: Floats) -> Floats:
    return sum((part(lags) for part in parts), np.zeros_like(lags))


def _shaped(values: Floats, lags: Floats) -> Any:
    if not np.isfinite(values).all():
        raise ParameterError("The curve exceeds the range of a float here. Use shorter times or a larger nu.")
    return values.reshape(lags.shape) if lags.ndim else float(values[0])
