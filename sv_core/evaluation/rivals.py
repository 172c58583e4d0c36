"""The GARCH models that this one is compared with, fitted by the arch package."""

import math
import warnings
from typing import Any

import numpy as np

from ..arrays import Floats
from .scoring import Forecasts

RIVALS: dict[str, dict[str, Any]] = {
    "GARCH": {},
    "GJR-t": {"o": 1, "dist": "t"},
    "EGARCH-t": {"vol": "EGARCH", "o": 1, "dist": "t"},
    "TARCH-skew-t": {"o": 1, "power": 1.0, "dist": "skewt"},
}
"""Arguments of `arch_model`. Each has a constant mean and one lag of each term."""

_SIZES = (1.0, 3.0, 10.0)
"""Standard deviations to rescale the returns to. arch's optimiser can fail at one and succeed at another."""


def rival_forecasts(name: str, returns: Floats, train_size: int) -> Forecasts:
    """Fit on the first `train_size` returns, keeping the best of several tries, and forecast the rest."""
    from arch import arch_model

    scales = [size / float(np.std(returns[:train_size])) for size in _SIZES]
    # Failures are reported through `converged` and `usable`.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        models = [arch_model(returns * scale, rescale=False, **RIVALS[name]) for scale in scales]
        fits = [model.fit(last_obs=train_size, disp="off", show_warning=False) for model in models]
        fit, scale = max(zip(fits, scales, strict=True), key=lambda pair: _merit(*pair))
        variance = fit.forecast(start=train_size - 1).variance.to_numpy()[:-1, 0]
        errors = returns[train_size:] * scale - fit.params["mu"]
        law = fit.model.distribution
        shape = fit.params.to_numpy()[len(fit.params) - law.num_params :]
        return Forecasts(
            variance=variance / scale**2,
            log_density=np.asarray(law.loglikelihood(shape, errors, variance, individual=True))
            + math.log(scale),
            probability=np.asarray(law.cdf(errors / np.sqrt(variance), shape)),
            converged=fit.convergence_flag == 0,
        )


def _merit(fit: Any, scale: float) -> tuple[bool, float]:
    log_likelihood = fit.loglikelihood + fit.nobs * math.log(scale)
    return fit.convergence_flag == 0, log_likelihood if math.isfinite(log_likelihood) else -math.inf
