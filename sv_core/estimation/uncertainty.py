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
_LONG_TAILED = ("tau_y", "tau_z", *DERIVED, "shock_dof")
"""Their refits run off by factors, so their tails are extended in the logarithm."""
_TRUSTED = dict.fromkeys((*_LONG_TAILED, "rho_xy", "rho_xz"), 0.925)
"""The furthest quantile that is read off the refits, where some run far off. Of 200, 15 lie beyond it on each side."""
_USUALLY_TRUSTED = 0.975
_TRIMMED = 0.1
"""The share of refits on each side that plays no part in a standard error."""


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
        centred = samples - samples.iloc[0]  # exactly zero for a held parameter
        table = _table(values, centred.std().to_numpy(), lower, upper)
        return Uncertainty("posterior", table, _correlation(centred.cov()))
    errors = np.sqrt(
        np.maximum(propagated(report, estimate.values, names, estimate.covariance).diagonal(), 0)
    )
    ends = np.array(
        [_normal_interval(*row, error) for row, error in zip(values.items(), errors, strict=True)]
    )
    lower, upper = _within_space(ends, [*values], estimate, options)
    covariance = pd.DataFrame(estimate.covariance, names, names)
    return Uncertainty("asymptotic", _table(values, errors, lower, upper), _correlation(covariance))


def _within_space(ends: Floats, names: list[str], estimate: Estimate, options: FitOptions) -> Floats:
    """From a row for each name to a row for each end."""
    limits = reported_range(estimate.space.with_bounds(shock_dof=(2, math.inf)), options.formula).loc[names]
    return np.clip(ends.T, limits["lower"].to_numpy(), limits["upper"].to_numpy())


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
    """From ranks and inner quantiles, since up to one refit in a hundred runs far off.

    The correlations are Spearman's: Pearson's of the ranks, and so positive semi-definite.
    """
    values = reported(estimate.values, options.formula)
    columns = {name: np.array([getattr(p, name) for p in refitted]) for name in estimate.space.bounds}
    samples = pd.DataFrame(reported(columns, options.formula))
    ends = [corrected_interval(name, values[name], samples[name].to_numpy()) for name in values]
    errors = np.array([trimmed_error(samples[name].to_numpy()) for name in values])
    table = _table(values, errors, *_within_space(np.array(ends), [*values], estimate, options))
    return Uncertainty("bootstrap", table, _correlation(samples.rank().cov()))


def corrected_interval(name: str, value: float, sample: Floats) -> Floats:
    """Percentiles, moved against the refits' median bias, with tails that follow from the bulk.

    Efron's BC interval moves twice as far. With estimates this skewed, and often at a bound, that covers too
    rarely, and so does no move where the slow factor lasts for years. An end beyond the trusted quantile is
    extrapolated from the median through that quantile, as on a normal Q–Q plot.
    """
    tied = np.isclose(sample, value, rtol=1e-9, atol=0)
    below = np.mean((sample < value) & ~tied) + tied.mean() / 2
    scores = _NORMAL.inv_cdf(np.clip(below, 0.5 / len(sample), 1 - 0.5 / len(sample))) + np.array(
        [-_Z_95, _Z_95]
    )
    reach = _NORMAL.inv_cdf(_TRUSTED.get(name, _USUALLY_TRUSTED))
    trusted = np.clip(scores, -reach, reach)
    ends = np.quantile(sample, [*map(_NORMAL.cdf, trusted)], method="weibull")
    if ends[0] == ends[1]:  # held, or all but a few refits rest on one bound
        return np.array([sample.min(), sample.max()])
    median, stretch = np.median(sample), np.maximum(np.abs(scores) / reach, 1)
    return median * (ends / median) ** stretch if name in _LONG_TAILED else median + (ends - median) * stretch


def trimmed_error(sample: Floats) -> float:
    """The slope of the normal Q–Q plot through the central refits. For a normal law, it is the standard deviation."""
    levels = (np.arange(len(sample)) + 0.5) / len(sample)
    central = np.abs(levels - 0.5) < 0.5 - _TRIMMED
    scores, ordered = np.array([*map(_NORMAL.inv_cdf, levels[central])]), np.sort(sample) - np.median(sample)
    # Where the central refits all rest on one bound, the others still show that the parameter is not held.
    return float(scores @ ordered[central] / (scores @ scores) or ordered.std())


def _table(values: dict[str, float], errors: Floats, lower: Floats, upper: Floats) -> pd.DataFrame:
    """The interval always holds the estimate."""
    estimates = [*values.values()]
    ends = {"lower": np.minimum(lower, estimates), "upper": np.maximum(upper, estimates)}
    return pd.DataFrame({"estimate": estimates, "std_error": errors, **ends}, [*values])


def _correlation(covariance: pd.DataFrame) -> pd.DataFrame:
    """Of the paper's parameters. One that does not vary is uncorrelated with the rest."""
    names = [name for name in covariance if name not in (*DERIVED, "shock_dof")]
    matrix = covariance.loc[names, names].to_numpy()
    errors = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), np.inf))
    correlation = np.clip((matrix + matrix.T) / 2 / np.outer(errors, errors), -1, 1)
    np.fill_diagonal(correlation, 1)
    return pd.DataFrame(correlation, names, names)
