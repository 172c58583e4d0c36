"""Standard errors, 95% intervals and correlations: asymptotic, from a parametric bootstrap, or from a posterior."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import SVError
from ..model.params import Params
from .coordinates import propagated
from .derived import DERIVED, reported, reported_range
from .estimate import Estimate
from .options import FitOptions

_NORMAL = NormalDist()
_Z_95 = _NORMAL.inv_cdf(0.975)
_LOG_ORIGINS = dict.fromkeys(("y_inf", "tau_y", "tau_z", *DERIVED), 0) | {"shock_dof": 2}
"""These intervals are symmetric in the logarithm of the distance from an origin."""
_BIAS_CORRECTION = 1.0
"""Efron's BC interval has 2 here and the percentile interval 0. With estimates this skewed, and often at a
bound, the first covers too rarely and the second too often; half way comes closest to 95% in simulation."""


@dataclass(frozen=True)
class Uncertainty:
    kind: str
    table: pd.DataFrame
    """Columns estimate, std_error, lower and upper."""
    correlation: pd.DataFrame


def first_uncertainty(estimate: Estimate, options: FitOptions) -> Uncertainty:
    """What the estimate itself gives: central intervals of its draws, or else normal ones within the space."""
    report, names = partial(reported, formula=options.formula), list(estimate.space.bounds)
    values = report(estimate.values)
    if estimate.draws is not None:
        samples = pd.DataFrame(report(dict(estimate.draws)))
        lower, upper = np.quantile(samples, [0.025, 0.975], axis=0)
        return _from_samples("posterior", values, samples, lower, upper)
    errors = np.sqrt(
        np.maximum(propagated(report, estimate.values, names, estimate.covariance).diagonal(), 0)
    )
    ends = np.array(
        [_normal_interval(*row, error) for row, error in zip(values.items(), errors, strict=True)]
    )
    limits = reported_range(estimate.space.with_bounds(shock_dof=(2, math.inf)), options.formula).loc[
        [*values]
    ]
    lower, upper = np.clip(ends.T, limits["lower"].to_numpy(), limits["upper"].to_numpy())
    covariance = pd.DataFrame(estimate.covariance, names, names)
    return Uncertainty("asymptotic", _table(values, errors, lower, upper), _correlation(covariance))


def _normal_interval(name: str, value: float, error: float) -> Floats:
    reach = _Z_95 * error * np.array([-1, 1])
    if (origin := _LOG_ORIGINS.get(name)) is None:
        return value + reach
    return origin + (value - origin) * np.exp(np.clip(reach / (value - origin), -50, 50))


def refits(estimate: Estimate, options: FitOptions) -> Iterator[Params | None]:
    """Fits to samples simulated at the estimate, with None for one that fails. Each has its own stream."""
    assert estimate.resample is not None
    for stream in np.random.SeedSequence(options.seed).spawn(options.bootstrap):
        try:
            yield estimate.resample(np.random.default_rng(stream))
        except SVError:
            yield None


def bootstrapped(estimate: Estimate, refitted: list[Params], options: FitOptions) -> Uncertainty:
    values = reported(estimate.values, options.formula)
    columns = {name: np.array([getattr(p, name) for p in refitted]) for name in estimate.space.bounds}
    samples = pd.DataFrame(reported(columns, options.formula))
    lower, upper = np.array([corrected_interval(values[name], samples[name].to_numpy()) for name in values]).T
    return _from_samples("bootstrap", values, samples, lower, upper)


def corrected_interval(value: float, sample: Floats) -> Floats:
    """Percentiles, moved against the refits' median bias."""
    tied = np.isclose(sample, value, rtol=1e-9, atol=0)
    below = np.mean((sample < value) & ~tied) + tied.mean() / 2
    bias = _NORMAL.inv_cdf(np.clip(below, 0.5 / len(sample), 1 - 0.5 / len(sample)))
    levels = [_NORMAL.cdf(_BIAS_CORRECTION * bias + side * _Z_95) for side in (-1, 1)]
    return np.quantile(sample, levels, method="weibull")


def _from_samples(
    kind: str, values: dict[str, float], samples: pd.DataFrame, lower: Floats, upper: Floats
) -> Uncertainty:
    """The interval always holds the estimate."""
    centred, estimates = samples - samples.iloc[0], [*values.values()]  # exactly zero for a held parameter
    table = _table(
        values, centred.std().to_numpy(), np.minimum(lower, estimates), np.maximum(upper, estimates)
    )
    return Uncertainty(kind, table, _correlation(centred.cov()))


def _table(values: dict[str, float], errors: Floats, lower: Floats, upper: Floats) -> pd.DataFrame:
    columns = {"estimate": [*values.values()], "std_error": errors, "lower": lower, "upper": upper}
    return pd.DataFrame(columns, [*values])


def _correlation(covariance: pd.DataFrame) -> pd.DataFrame:
    """Of the paper's parameters. One that does not vary is uncorrelated with the rest."""
    names = [name for name in covariance if name not in (*DERIVED, "shock_dof")]
    matrix = covariance.loc[names, names].to_numpy()
    errors = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), np.inf))
    correlation = np.clip((matrix + matrix.T) / 2 / np.outer(errors, errors), -1, 1)
    np.fill_diagonal(correlation, 1)
    return pd.DataFrame(correlation, names, names)
