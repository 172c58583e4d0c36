import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from scipy import stats

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.evaluation import comparison
from sv_core.evaluation.rivals import RIVALS, rival_forecasts
from sv_core.evaluation.scoring import christoffersen, diebold_mariano, kupiec

RETURNS = pd.Series(simulated(PAPER, 8000), index=pd.bdate_range("1990-01-01", periods=8000))


@pytest.fixture(scope="module")
def compared():
    steps = []
    return sv.compare_models(RETURNS, train_fraction=0.5, progress=lambda *step: steps.append(step)), steps


def test_the_true_model_wins_on_its_own_data(compared):
    result, steps = compared
    assert list(result.table.index) == ["Two-factor", "One-factor", *RIVALS]
    assert result.table["log_score"].idxmax() == "Two-factor"
    assert result.table["log_score_p"]["GARCH"] < 0.001
    assert "comes first" in result.verdict[0]
    assert [fraction for fraction, _ in steps] == pytest.approx(np.linspace(0, 1, 7))


def test_the_table_holds_the_filters_scores(compared):
    result, _ = compared
    path = sv.filter_volatility(result.params, RETURNS)[4000:]
    squares = (RETURNS[4000:] - RETURNS[:4000].mean()) ** 2
    row = result.table.iloc[0]
    assert (result.train_size, result.test_size, row["expected_99"]) == (4000, 4000, 40)
    assert row["log_score"] == pytest.approx(path["log_density"].mean())
    assert row["qlike"] == pytest.approx((np.log(path["variance"]) + squares / path["variance"]).mean())
    assert row["exceedances_95"] == (path["residual"] < stats.norm.ppf(0.05)).sum()
    assert result.cumulative_log_score.index.equals(path.index)
    leads = row["log_score"] - result.table["log_score"][1:]
    np.testing.assert_allclose(result.cumulative_log_score.iloc[-1], 4000 * leads)


def test_reports_hold_no_nan(compared):
    result, _ = compared
    restored = json.loads(json.dumps(result.as_dict(), allow_nan=False))
    assert restored["table"]["Two-factor"]["qlike_p"] is None
    assert restored["table"]["GJR-t"]["qlike"] == result.table["qlike"]["GJR-t"]
    assert restored["cumulative_log_score"]["index"][-1] == f"{RETURNS.index[-1]:%Y-%m-%d}"
    assert "nan" not in result.summary().lower()
    assert result.summary().endswith(result.verdict[-1])


def test_says_so_when_it_loses():
    rng, variance, returns = np.random.default_rng(0), 1e-4, []
    for shock in rng.standard_normal(6000):
        returns.append(np.sqrt(variance) * shock)
        variance = 4e-5 + 0.6 * returns[-1] ** 2
    result = sv.compare_models(returns, train_fraction=0.4)
    assert "loses to" in result.verdict[0]
    assert "more than chance" in result.verdict[0]


def test_a_failed_rival_is_named_and_not_scored(monkeypatch):
    def failing(name, returns, size):
        forecasts = rival_forecasts("GARCH", returns, size)
        if name == "EGARCH-t":
            return replace(forecasts, variance=forecasts.variance * np.inf)
        return replace(forecasts, converged=name != "GJR-t")

    monkeypatch.setattr(comparison, "rival_forecasts", failing)
    result = sv.compare_models(RETURNS[:1000])
    assert "The fit of EGARCH-t gave no usable forecasts, so it is not scored." in result.verdict
    assert any("GJR-t did not converge" in sentence for sentence in result.verdict)
    assert set(result.as_dict()["table"]["EGARCH-t"].values()) == {None}
    assert "EGARCH-t" not in result.cumulative_log_score


def test_a_rival_matches_its_recursion_written_out():
    returns = RETURNS.to_numpy()[:1500]
    mu, omega, alpha, gamma, beta, dof = (
        arch_model(100 * returns[:1000], o=1, dist="t").fit(disp="off").params
    )
    errors, variances = returns - mu / 100, [returns.var()]
    for error in errors[:-1]:
        variances.append(omega / 1e4 + (alpha + gamma * (error < 0)) * error**2 + beta * variances[-1])
    law = stats.t(dof, scale=np.sqrt(np.array(variances[1000:]) * (dof - 2) / dof))
    forecasts = rival_forecasts("GJR-t", returns, 1000)
    np.testing.assert_allclose(forecasts.variance, variances[1000:], rtol=0.01)
    np.testing.assert_allclose(forecasts.log_density, law.logpdf(errors[1000:]), atol=0.02)
    np.testing.assert_allclose(forecasts.probability, law.cdf(errors[1000:]), atol=0.002)


@pytest.mark.parametrize("name", RIVALS)
def test_no_rival_sees_the_return_it_forecasts(name):
    returns = RETURNS.to_numpy()[:800]
    shocked = np.r_[returns[:700], -0.1, returns[701:]]
    before, after = (rival_forecasts(name, values, 600).variance for values in (returns, shocked))
    np.testing.assert_allclose(after[:101], before[:101], rtol=1e-6)
    assert after[101] > 1.5 * before[101]


def test_diebold_mariano_is_a_regression_on_a_constant():
    differences = np.convolve(np.random.default_rng(1).standard_normal(1002), np.ones(3), "valid") + 0.2
    regression = sm.OLS(differences, np.ones(1000)).fit(cov_type="HAC", cov_kwds={"maxlags": 6})
    assert diebold_mariano(differences) == pytest.approx(regression.pvalues[0])
    assert diebold_mariano(np.zeros(200)) == 1


def test_coverage_tests_are_likelihood_ratios():
    exceeded = np.random.default_rng(2).random(1000) < 0.07
    counts = [exceeded.sum(), (~exceeded).sum()]
    assert kupiec(exceeded, 0.05) == pytest.approx(
        stats.power_divergence(counts, [50, 950], lambda_=0).pvalue
    )
    pairs = pd.crosstab(exceeded[:-1], exceeded[1:])
    wanted = stats.chi2_contingency(pairs, correction=False, lambda_="log-likelihood").pvalue
    assert christoffersen(exceeded) == pytest.approx(wanted)
    never = np.zeros(100, dtype=bool)
    assert kupiec(never, 0.01) == pytest.approx(stats.chi2.sf(-200 * np.log(0.99), 1))
    assert christoffersen(never) == 1


@pytest.mark.parametrize(
    ("returns", "fraction", "words"),
    [
        (RETURNS[:600], 0.7, "about 715"),
        (RETURNS, 70, "train_fraction"),
        (np.r_[np.zeros(700), RETURNS[:300]], 0.7, "constant"),
        (np.r_[RETURNS[:700], np.zeros(300)], 0.7, "all the same"),
    ],
)
def test_refuses_what_it_cannot_compare(returns, fraction, words):
    with pytest.raises(sv.SVError, match=words):
        sv.compare_models(returns, train_fraction=fraction)
