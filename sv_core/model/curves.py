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
from .start import Start, checked_start

FORMULAS = ("exact", "published")


def leverage(
    p: Params, tau: ArrayLike, formula: str = "exact", *, start: Start = None, elapsed: float = 0.0
) -> Any:
    """E[dX_t dX²_{t+τ}] / E[dX_t²]² at lags `tau` in years: a float for a scalar, else an array.

    It is 0 at negative lags, and takes its limit from above at 0. `formula="published"` is the paper's
    (B.2), which is exp(σ_Y² τ / 2) times too large. With `start=(y0, z0)`, t is `elapsed` years after the
    factors stood there; otherwise they are stationary.
    """
    lags, start = _checked_lags(tau), checked_start(start)
    check_formula(p, formula)
    ahead = np.abs(lags).ravel()
    if start is None:
        require_moment(p, 3, "The leverage")
    if start is None and p.rho_yz == 0:
        values = _total(leverage_parts(p, formula), ahead)
    else:
        with np.errstate(all="ignore"):
            values = general_leverage(p, ahead, start, number("elapsed", elapsed, 0))
            if formula == "published":
                values *= np.exp(p.sigma_y**2 * ahead / 2)
    return _shaped(np.where(lags.ravel() < 0, 0.0, values), lags)


def volatility_acf(p: Params, tau: ArrayLike, *, start: Start = None, elapsed: float = 0.0) -> Any:
    """The correlation of dX²_t with dX²_{t+τ} at lags `tau` in years; `start` and `elapsed` as in `leverage`.

    The stationary curve is even in the lag, and takes its limit at 0.
    """
    lags, start = _checked_lags(tau), checked_start(start)
    ahead = np.abs(lags).ravel()
    if start is None:
        require_moment(p, 4, "The volatility autocorrelation")
    elif (lags < 0).any():
        raise ParameterError("From a given start the autocorrelation needs tau ≥ 0. Lower `elapsed` instead.")
    if start is None and p.rho_yz == 0:
        return _shaped(_total(acf_parts(p), ahead), lags)
    with np.errstate(all="ignore"):
        return _shaped(general_acf(p, ahead, start, number("elapsed", elapsed, 0)), lags)


def require_moment(p: Params, order: int, subject: str) -> None:
    if p.tail_exponent <= order:
        name = "nu" if p.nu == p.tail_exponent else "nu_z"
        raise ParameterError(
            f"{subject} needs {name} > {order}; got {p.tail_exponent:g}, at which the volatility has no "
            f"moment of order {order}."
        )


def check_formula(p: Params, formula: str) -> None:
    if one_of("formula", formula, FORMULAS) == "published" and (p.rho_xz or p.rho_yz):
        raise ParameterError("The published leverage assumes rho_xz = rho_yz = 0. Use the exact formula.")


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
