import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from sv_core.evaluation.scoring import (
    beyond_chance,
    confidence_set,
    coverage,
    diebold_mariano,
    quantile_loss,
    shortfall_test,
)


def test_diebold_mariano_is_a_regression_on_a_constant():
    differences = np.convolve(np.random.default_rng(1).standard_normal(1002), np.ones(3), "valid") + 0.2
    regression = sm.OLS(differences, np.ones(1000)).fit(cov_type="HAC", cov_kwds={"maxlags": 6})
    assert diebold_mariano(differences) == pytest.approx(regression.pvalues[0])
    assert diebold_mariano(np.zeros(200)) == 1


def test_diebold_mariano_allows_for_overlapping_forecasts():
    rng = np.random.default_rng(0)
    overlapping = [np.convolve(rng.standard_normal(1500), np.ones(21), "valid") for _ in range(200)]
    assert np.mean([diebold_mariano(differences, 21) < 0.05 for differences in overlapping]) < 0.12
    assert np.mean([diebold_mariano(differences) < 0.05 for differences in overlapping]) > 0.2


@pytest.mark.parametrize(("count", "horizon"), [(130, 21), (250, 63), (100, 1), (1000, 21)])
def test_chance_seldom_passes_for_a_lead_even_on_few_spans(count, horizon):
    noise = np.random.default_rng(0).standard_normal((600, count + horizon - 1))
    p_values = [diebold_mariano(np.convolve(row, np.ones(horizon), "valid"), horizon) for row in noise]
    assert 0.025 < np.mean([beyond_chance(p, count, horizon) for p in p_values]) < 0.12


def test_coverage_tests_are_likelihood_ratios():
    returns = np.random.default_rng(2).standard_normal(1000)
    found, exceeded = coverage(returns, np.full(1000, 1.5), 95), returns < -1.5
    counts = [exceeded.sum(), (~exceeded).sum()]
    assert (found["exceedances"], found["expected"]) == (counts[0], 50)
    assert found["kupiec_p"] == pytest.approx(stats.power_divergence(counts, [50, 950], lambda_=0).pvalue)
    pairs = pd.crosstab(exceeded[:-1], exceeded[1:])
    wanted = stats.chi2_contingency(pairs, correction=False, lambda_="log-likelihood").pvalue
    assert found["christoffersen_p"] == pytest.approx(wanted)
    never = coverage(returns[:100], np.full(100, 9.0), 99)
    assert never["kupiec_p"] == pytest.approx(stats.chi2.sf(-200 * np.log(0.99), 1))
    assert never["christoffersen_p"] == 1


def test_the_quantile_loss_is_least_at_the_true_quantile():
    returns, limits = np.random.default_rng(0).standard_normal(100_000), np.arange(1, 3, 0.05)
    best = min(limits, key=lambda limit: quantile_loss(returns, limit, 95))
    assert best == pytest.approx(1.65)


def test_the_shortfall_test_passes_a_true_tail_and_catches_a_thin_one():
    law = stats.t(4)
    limit = np.full(2000, law.ppf(0.95))
    true = np.full(2000, law.expect(lb=limit[0], conditional=True))
    normal = limit * stats.norm.pdf(1.645) / 0.05 / 1.645
    samples = law.rvs((100, 2000), random_state=0)
    assert np.mean([shortfall_test(returns, limit, true)[1] < 0.05 for returns in samples]) <= 0.08
    assert np.mean([shortfall_test(returns, limit, normal)[1] < 0.05 for returns in samples]) > 0.9


def test_the_shortfall_test_needs_a_few_breaches():
    ratio, p_value = shortfall_test(np.array([-3.0, 0, -5]), np.ones(3), np.full(3, 2.0))
    assert ratio == 2
    assert np.isnan(p_value)


def test_the_confidence_set_keeps_the_best_and_its_twin_in_their_columns():
    noise = np.random.default_rng(0).standard_normal((1000, 3))
    noise -= noise.mean(axis=0)
    losses = np.column_stack([noise[:, 0] + 1, noise[:, 1], noise[:, 2] + 0.01, noise[:, 1]])
    p_values = confidence_set(losses)
    assert list(p_values[[0, 1, 3]]) == [0, 1, 1]
    assert 0.5 < p_values[2] < 1
