"""Volatility and risk beyond the last return. The parameters count as known; the factors do not."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..checks import number, shown, whole_number
from ..errors import ParameterError
from ..filtering.discrete import DiscreteModel, discretise
from ..filtering.volatility import checked_inputs, final_state
from ..model.generator import monomials, propagators
from ..model.params import Params

MAX_HORIZON = 2500
MAX_RISK_HORIZON = 250
LEVEL_RANGE = (0.5, 0.999)
QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}

_FAN_PATHS = 4096
_RISK_PATHS = 65_536


def forecast_volatility(
    p: Params, returns: Any, horizon: int = 250, *, periods_per_year: float | None = None, seed: int = 0
) -> pd.DataFrame:
    """The annualised volatility in each of the next `horizon` periods, given all the returns.

    `expected` is the root of the expected variance, from the moment equations. The quantiles `q05` to `q95`
    come from simulated paths.
    """
    horizon = whole_number("horizon", horizon, 1, MAX_HORIZON)
    outlook = _Outlook.after(p, returns, periods_per_year)
    ranks = [int(share * _FAN_PATHS) for share in QUANTILES.values()]
    quantiles = []
    for y, z, shock in outlook.paths(horizon, _FAN_PATHS, _generator(seed)):
        skew_y, skew_z = outlook.model.inner_leverages / 2
        average = y * np.exp(skew_y * (shock - skew_y / 2)) + z * np.exp(skew_z * (shock - skew_z / 2))
        quantiles.append(np.sort(average)[ranks])
    return pd.DataFrame(
        np.column_stack([np.sqrt(outlook.variances(horizon)), quantiles]) / math.sqrt(outlook.dt),
        index=pd.RangeIndex(1, horizon + 1, name="periods_ahead"),
        columns=["expected", *QUANTILES],
    )


def value_at_risk(
    p: Params,
    returns: Any,
    horizons: Any = (1, 10),
    levels: Any = (0.95, 0.99),
    *,
    periods_per_year: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Losses in log return over the next `horizon` periods, one row for each horizon and level.

    `value_at_risk` is exceeded with probability 1 − level, and `expected_shortfall` is the mean loss then.
    """
    horizons = [whole_number("A horizon", h, 1, MAX_RISK_HORIZON) for h in _several("horizons", horizons)]
    levels = [number("A level", level, *LEVEL_RANGE) for level in _several("levels", levels)]
    outlook, rng = _Outlook.after(p, returns, periods_per_year), _generator(seed)
    skew_y, skew_z = outlook.model.inner_leverages / 2
    loss = np.zeros(_RISK_PATHS)
    ordered = {}
    for period, (y, z, shock) in enumerate(outlook.paths(max(horizons), _RISK_PATHS, rng), start=1):
        move = (y + z) * shock + (skew_y * y + skew_z * z) * (shock**2 - 1)
        if p.shock_dof is not None:
            move *= np.sqrt((p.shock_dof - 2) / rng.chisquare(p.shock_dof, _RISK_PATHS))
        loss -= move + p.mu * outlook.dt
        if period in horizons:
            ordered[period] = np.sort(loss)
    tails = [(h, level, ordered[h][int(level * _RISK_PATHS) :]) for h in horizons for level in levels]
    return pd.DataFrame(
        [(h, level, tail[0], tail.mean()) for h, level, tail in tails],
        columns=["horizon", "level", "value_at_risk", "expected_shortfall"],
    )


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number("seed", seed))


def _several(name: str, values: Any) -> list[Any]:
    listed = list(values) if np.iterable(values) and not isinstance(values, str) else [values]
    if not listed:
        raise ParameterError(f"{name} must hold at least one value; got {shown(values)}.")
    return listed


@dataclass(frozen=True)
class _Outlook:
    """The filter's last state of the log factors, which are per period here."""

    p: Params
    dt: float
    model: DiscreteModel
    mean: Floats
    covariance: Floats

    @classmethod
    def after(cls, p: Params, returns: Any, periods_per_year: float | None) -> "_Outlook":
        data = checked_inputs(p, returns, periods_per_year)
        values, dt = data.values, data.dt
        model = discretise(dt, **p.as_dict())
        return cls(p, dt, model, *final_state(model, values))

    def variances(self, horizon: int) -> Floats:
        """The expected variance of each coming return."""
        basis = monomials(2)
        powers = np.array(basis)[:, 1:]
        log_variances = np.einsum("ij,jk,ik->i", powers, self.covariance, powers)
        moments = np.empty((horizon, len(basis)))
        moments[0] = np.exp(powers @ (self.mean - 0.5 * math.log(self.dt)) + log_variances / 2)
        with np.errstate(over="ignore", invalid="ignore"):
            step = propagators(self.p, basis, np.array([self.dt]))[0]
            for period in range(1, horizon):
                moments[period] = moments[period - 1] @ step
            second = (moments[:, basis.index((0, *pair))] for pair in ((2, 0), (1, 1), (0, 2)))
            variances = self.model.period_variance(*second) * self.dt
        if not np.isfinite(variances).all():
            raise ParameterError(
                f"With a tail exponent of {self.p.tail_exponent:g} and these time scales the expected "
                f"variance overflows within {horizon} periods. Raise nu above 2, or shorten the horizon."
            )
        return variances

    def paths(self, horizon: int, count: int, rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
        """Y, Z and the return's Gaussian shock in each coming period, moved as the filter moves them."""
        fast, slow = self.model.factors
        scale = math.sqrt(fast.noise_variance * slow.noise_variance)
        correlation = min(max(self.model.shared_noise / scale, -1), 1) if scale else 0.0
        start = np.linalg.cholesky(self.covariance) @ _antithetic(2, count, rng)
        levels = list(np.exp(self.mean[:, None] + start))
        for _ in range(horizon):
            shock, own_y, own_z = _antithetic(3, count, rng)
            yield levels[0], levels[1], shock
            own_z = correlation * own_y + math.sqrt(1 - correlation**2) * own_z
            for i, (factor, own) in enumerate(((fast, own_y), (slow, own_z))):
                reverted = factor.decay * levels[i] + (1 - factor.decay) * factor.level
                elasticity = factor.decay * levels[i] / reverted
                loading, noise = elasticity * factor.leverage, elasticity * factor.noise_variance
                levels[i] = reverted * np.exp(
                    loading * (shock - loading / 2) + np.sqrt(noise) * own - noise / 2
                )


def _antithetic(rows: int, count: int, rng: np.random.Generator) -> Floats:
    half = rng.standard_normal((rows, count // 2))
    return np.hstack([half, -half])
