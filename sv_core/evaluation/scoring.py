"""Scores and tests for one-period-ahead forecasts."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr, xlogy

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Forecasts:
    """One model's forecasts of the test returns, each from earlier returns alone, in the returns' units."""

    variance: Floats
    log_density: Floats
    probability: Floats
    """Of a return below the one that came."""
    converged: bool

    @property
    def usable(self) -> bool:
        finite = np.isfinite([self.variance, self.log_density, self.probability]).all()
        return bool(finite and (self.variance > 0).all())


def qlike(variance: Floats, squared_returns: Floats) -> Floats:
    """A loss whose expectation is least at the true variance, though squared returns are a noisy proxy."""
    return np.log(variance) + squared_returns / variance


def diebold_mariano(differences: Floats) -> float:
    """Two-sided p-value for equal expected loss, with Newey and West's variance and lag rule."""
    from arch.covariance.kernel import Bartlett

    lags = int(4 * (len(differences) / 100) ** (2 / 9))
    if np.ptp(differences) == 0:
        return float(differences[0] == 0)
    variance = np.asarray(Bartlett(differences, bandwidth=lags).cov.long_run).item()
    return float(2 * ndtr(-abs(differences.mean()) / math.sqrt(variance / len(differences))))


def kupiec(exceeded: np.ndarray, chance: float) -> float:
    """p-value for exceedances coming at the rate `chance`."""
    return _ratio_test(_log_likelihood(exceeded) - _log_likelihood(exceeded, chance))


def christoffersen(exceeded: np.ndarray) -> float:
    """p-value for an exceedance being no more or less likely just after another (the independence test)."""
    before, after = exceeded[:-1], exceeded[1:]
    return _ratio_test(
        _log_likelihood(after[before]) + _log_likelihood(after[~before]) - _log_likelihood(after)
    )


def _log_likelihood(events: np.ndarray, chance: float | None = None) -> float:
    """Of independent events with this chance, or else with the chance that fits them best."""
    hits = int(events.sum())
    chance = hits / max(len(events), 1) if chance is None else chance
    return float(xlogy(hits, chance) + xlogy(len(events) - hits, 1 - chance))


def _ratio_test(gain: float) -> float:
    return float(chdtrc(1, 2 * max(gain, 0.0)))
