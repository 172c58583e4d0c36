"""Scores and tests for forecasts of variance and risk."""

import math

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..phrases import shown_p
from .forecasts import CONFIDENCE_SET_SIZE, SIGNIFICANCE

MIN_BREACHES = 5
_RESAMPLES = 1000


def qlike(variance: Floats, squared_returns: Floats) -> Floats:
    """A loss whose expectation is least at the true variance, though squared returns are a noisy proxy."""
    return np.log(variance) + squared_returns / variance


def diebold_mariano(differences: Floats, horizon: int = 1) -> float:
    """Two-sided p-value for equal expected loss, with Newey and West's variance and lag rule.

    Forecasts over `horizon` periods overlap, and Bartlett's weights need twice that span to count it.
    """
    from arch.covariance.kernel import Bartlett

    lags = _lags(len(differences), horizon)
    if np.ptp(differences) == 0:
        return float(differences[0] == 0)
    variance = np.asarray(Bartlett(differences, bandwidth=lags).cov.long_run).item()
    return _two_sided_p(differences.mean() / math.sqrt(variance / len(differences)))


def _two_sided_p(t_ratio: float) -> float:
    return math.erfc(abs(t_ratio) / math.sqrt(2))


def _lags(count: int, horizon: int) -> int:
    return int(4 * (count / 100) ** (2 / 9)) + 2 * (horizon - 1)


def beyond_chance(p_value: float, count: int, horizon: int) -> bool:
    """Whether `diebold_mariano` on `count` differences rejects at 5%, by Kiefer and Vogelsang's critical value.

    The p-value takes its variance as known. That is far from true when the lags span much of the sample.
    """
    bandwidth = _lags(count, horizon) + 1
    critical = float(np.polyval([-0.5324, 0.4160, 2.9694, 1.9600], min(bandwidth / count, 1)))
    # The share of the overlap's variance that Bartlett's weights count.
    counted = 1 - (horizon - 1 / horizon) / (3 * bandwidth)
    return bool(p_value < _two_sided_p(critical / math.sqrt(counted)))


def fewest_outcomes(horizon: int) -> int:
    """To score on: enough for one block of `confidence_set`."""
    return max(20, 2 * horizon)


def confidence_set(losses: Floats, horizon: int = 1) -> Floats:
    """Hansen, Lunde and Nason's p-value for each column of losses being among the best."""
    from arch.bootstrap import MCS

    # Twins have no variance between them for arch to divide by.
    distinct, twin = np.unique(losses, axis=1, return_inverse=True)
    if distinct.shape[1] == 1:
        return np.ones(losses.shape[1])
    block = max(math.isqrt(len(losses)), 2 * horizon)
    test = MCS(distinct, CONFIDENCE_SET_SIZE, reps=_RESAMPLES, block_size=block, seed=0)
    test.compute()
    return test.pvalues["Pvalue"].sort_index().to_numpy()[twin.ravel()]


def coverage(returns: Floats, value_at_risk: Floats, level: int) -> dict[str, float]:
    """Losses beyond the value at risk at `level` percent, and tests of their rate and their independence."""
    from arch.univariate.backtest import christoffersen_independence, kupiec_pof, var_exceptions

    chance = (100 - level) / 100
    return {
        "exceedances": int(var_exceptions(returns, value_at_risk).sum()),
        "expected": chance * len(returns),
        "kupiec_p": kupiec_pof(returns, value_at_risk, chance).pval,
        "christoffersen_p": christoffersen_independence(returns, value_at_risk).pval,
    }


def quantile_loss(returns: Floats, value_at_risk: Floats, level: int) -> float:
    """Least, in expectation, at the true value at risk. Unlike a count of breaches, it rewards good timing."""
    margin = returns + value_at_risk
    return float(np.mean(margin * ((100 - level) / 100 - (margin < 0))))


def coverage_sentence(row: pd.Series, level: int) -> str:
    """What `coverage` found, in words."""
    seen, expected = row["exceedances"], row["expected"]
    finding = "within chance"
    if row["kupiec_p"] < SIGNIFICANCE:
        finding = f"it {'understates' if seen > expected else 'overstates'} the risk"
    sentence = (
        f"Its {level}% value at risk was exceeded {times(seen)}, against {expected:,.1f} expected: {finding} "
        f"({shown_p(row['kupiec_p'])})."
    )
    if row["christoffersen_p"] < SIGNIFICANCE:
        sentence += (
            " The exceedances are not independent from one period to the next "
            f"({shown_p(row['christoffersen_p'])})."
        )
    return sentence


def times(count: float) -> str:
    return "once" if count == 1 else f"{count:,.0f} times"


def shortfall_test(returns: Floats, value_at_risk: Floats, shortfall: Floats) -> tuple[float, float]:
    """The mean of loss / expected shortfall beyond the value at risk, and the p-value against its being above 1.

    McNeil and Frey's one-sided bootstrap test. NaN stands for what there are too few breaches to tell.
    """
    from arch.univariate.backtest import var_exceptions

    breached = np.asarray(var_exceptions(returns, value_at_risk)) & (shortfall > 0)
    ratios = -returns[breached] / shortfall[breached]
    if len(ratios) < MIN_BREACHES:
        return float(ratios.mean()) if len(ratios) else math.nan, math.nan
    draws = np.random.default_rng(0).choice(ratios - ratios.mean(), (_RESAMPLES, len(ratios)))
    # The t ratios are compared without dividing, since a resample may have no spread.
    beyond = draws.mean(axis=1) * ratios.std() >= (ratios.mean() - 1) * draws.std(axis=1)
    return float(ratios.mean()), float((beyond.sum() + 1) / (_RESAMPLES + 1))
