"""Standard errors, 95% intervals and correlations: asymptotic, from a parametric bootstrap, or from a posterior."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import SVError
from ..model.params import Params
from ..model.simulation import simulate_path
from .derived import DERIVED, reported, reported_range
from .estimate import Estimate, SearchSpace, as_vector
from .options import FITTED, FitOptions

_NORMAL = NormalDist()
_Z_95 = _NORMAL.inv_cdf(0.975)
_ON_LOG_SCALE = ("y_inf", "tau_y", "tau_z", *DERIVED)
_BIAS_CORRECTION = 1.0
"""Efron's BC interval has 2 here and the percentile interval 0. With estimates this skewed, and often at a
bound, the first covers too rarely and the second too often; half way comes closest to 95% in simulation."""


@dataclass(frozen=True)
class Uncertainty:
    kind: str
    table: pd.DataFrame
    """Columns estimate, std_error, lower and upper."""
    correlation: pd.DataFrame


def asymptotic(estimate: Estimate, space: SearchSpace, options: FitOptions) -> Uncertainty:
    """Normal intervals, on a log scale for positive quantities, cut to the search space."""
    vector = as_vector(estimate.params)
    values = reported(vector, options.formula)
    # A complex step differentiates these rational functions to rounding error.
    slopes = np.array([reported(vector + 1e-30j * unit, options.formula).imag / 1e-30 for unit in np.eye(7)])
    errors = np.sqrt(np.maximum(np.einsum("ik,ij,jk->k", slopes, estimate.covariance, slopes), 0))
    limits = reported_range(space, options.formula)
    ends = np.array(
        [
            _normal_interval(value, error, name in _ON_LOG_SCALE)
            for name, value, error in zip(limits.index, values, errors, strict=True)
        ]
    )
    ends = np.clip(ends, limits[["lower"]].to_numpy(), limits[["upper"]].to_numpy())
    rows = dict(zip(limits.index, np.column_stack([values, errors, ends]), strict=True))
    if (dof := estimate.params.shock_dof) is not None:
        error = estimate.details["shock_dof_std_error"]
        rows["shock_dof"] = np.array([dof, error, *(2 + _normal_interval(dof - 2, error, True))])
    return Uncertainty("asymptotic", _table(rows), _correlation(estimate.covariance))


def _normal_interval(value: float, error: float, logarithmic: bool) -> Floats:
    reach = _Z_95 * error * np.array([-1, 1])
    return value * np.exp(np.clip(reach / value, -50, 50)) if logarithmic else value + reach


def refits(estimate: Estimate, count: int, options: FitOptions) -> Iterator[Params | None]:
    """Fits to samples simulated at the estimate, with None for one that fails. Each has its own stream."""
    assert estimate.refit is not None
    for stream in np.random.SeedSequence(options.seed).spawn(options.bootstrap):
        rng = np.random.default_rng(stream)
        try:
            if estimate.resample:
                yield estimate.resample(rng)
            else:
                yield estimate.refit(simulate_path(estimate.params, count, options.dt, rng)[0])
        except SVError:
            yield None


def bootstrapped(first: Uncertainty, draws: list[Params], options: FitOptions) -> Uncertainty:
    """The asymptotic uncertainty, replaced by the spread of the refits."""
    samples = np.array([reported(as_vector(p), options.formula) for p in draws])
    if "shock_dof" in first.table.index:
        samples = np.column_stack([samples, np.array([p.shock_dof for p in draws], dtype=np.float64)])
    centred = samples - samples[0]  # exactly zero for a held parameter
    rows = {
        name: np.array([value, shifts.std(ddof=1), *corrected_interval(value, sample)])
        for name, value, sample, shifts in zip(
            first.table.index, first.table["estimate"], samples.T, centred.T, strict=True
        )
    }
    return Uncertainty("bootstrap", _table(rows), _correlation(np.cov(centred[:, : len(FITTED)].T)))


def posterior(p: Params, draws: pd.DataFrame) -> Uncertainty:
    """The draws' standard deviations, central intervals and correlations."""
    samples = pd.DataFrame(reported(draws[list(FITTED)].to_numpy().T, "exact").T, columns=[*FITTED, *DERIVED])
    estimates = list(reported(as_vector(p), "exact"))
    if p.shock_dof is not None:
        samples["shock_dof"] = draws["shock_dof"]
        estimates.append(p.shock_dof)
    centred = samples - samples.iloc[0]  # exactly zero for a held parameter
    lower, upper = np.quantile(samples, [0.025, 0.975], axis=0)
    columns: list[Any] = [
        estimates,
        centred.std(),
        np.minimum(lower, estimates),
        np.maximum(upper, estimates),
    ]
    rows = dict(zip(samples.columns, np.column_stack(columns), strict=True))
    return Uncertainty("posterior", _table(rows), _correlation(np.cov(centred[list(FITTED)].to_numpy().T)))


def corrected_interval(value: float, sample: Floats) -> tuple[float, float]:
    """Percentiles, moved against the refits' median bias. The interval always holds the estimate."""
    tied = np.isclose(sample, value, rtol=1e-9, atol=0)
    below = np.mean((sample < value) & ~tied) + tied.mean() / 2
    bias = _NORMAL.inv_cdf(np.clip(below, 0.5 / len(sample), 1 - 0.5 / len(sample)))
    levels = [_NORMAL.cdf(_BIAS_CORRECTION * bias + side * _Z_95) for side in (-1, 1)]
    lower, upper = np.quantile(sample, levels, method="weibull")
    return min(lower, value), max(upper, value)


def _table(rows: dict[str, Floats]) -> pd.DataFrame:
    return pd.DataFrame(list(rows.values()), list(rows), ["estimate", "std_error", "lower", "upper"])


def _correlation(covariance: Floats) -> pd.DataFrame:
    """A parameter that does not vary is uncorrelated with the rest."""
    errors = np.array(
        [math.sqrt(variance) if variance > 0 else math.inf for variance in covariance.diagonal()]
    )
    correlation = np.clip((covariance + covariance.T) / 2 / np.outer(errors, errors), -1, 1)
    np.fill_diagonal(correlation, 1)
    return pd.DataFrame(correlation, FITTED, FITTED)
