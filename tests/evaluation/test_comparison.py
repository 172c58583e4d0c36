import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.evaluation.rivals import RIVALS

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
    assert row["exceedances_95"] == pytest.approx((path["residual"] < stats.norm.ppf(0.05)).sum(), abs=2)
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
    def altered(change):
        class Altered(RIVALS["GARCH"]):
            def forecast(self, *arguments):
                return change(super().forecast(*arguments))

        return Altered

    monkeypatch.setitem(RIVALS, "EGARCH-t", altered(lambda f: replace(f, variance=f.variance * np.inf)))
    monkeypatch.setitem(RIVALS, "GJR-t", altered(lambda f: replace(f, converged=False)))
    result = sv.compare_models(RETURNS[:1000])
    assert "The fit of EGARCH-t gave no usable forecasts, so it is not scored." in result.verdict
    assert any("GJR-t did not converge" in sentence for sentence in result.verdict)
    assert set(result.as_dict()["table"]["EGARCH-t"].values()) == {None}
    assert "EGARCH-t" not in result.cumulative_log_score


@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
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
