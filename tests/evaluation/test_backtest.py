import html
import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from support.forecast_cases import PAPER, simulated
from sv_core.evaluation.rivals import RIVALS

DAYS, FIRST = 1100, 700


def price_table(returns, seed=0):
    """A file's columns, with bars and realized variance, and some of each unusable."""
    rng = np.random.default_rng(seed)
    close = 100 * np.exp(np.r_[0, returns].cumsum())
    before = np.r_[100, close[:-1]]
    size = np.sqrt(pd.Series(np.r_[0.01, returns] ** 2).ewm(alpha=0.3).mean().to_numpy())
    above, below = np.exp(rng.exponential(0.3 * size[:, None], (len(size), 2)).T)
    high, low = np.maximum(close, before) * above, np.minimum(close, before) / below
    realized = np.log(high / low) ** 2 / 3
    high[50::97] = low[50::97] = close[50::97]
    low[60::130] /= 3
    realized[70::89] = np.nan
    dates = pd.bdate_range("2010-01-01", periods=len(close))
    return pd.DataFrame({"Date": dates, "High": high, "Low": low, "Close": close, "rv5": realized})


RETURNS = simulated(PAPER, DAYS)
DATA = sv.read_series(price_table(RETURNS))
START = DATA.returns.index[FIRST]


def run(data, **more):
    return sv.backtest(data, **{"start": START, "horizons": (5, 21), "refit_every": 200} | more)


@pytest.fixture(scope="module")
def walked():
    steps = []
    return run(DATA, progress=lambda *step: steps.append(step)), steps


@pytest.fixture(scope="module")
def test(walked):
    return walked[0]


def rows(test, model="Two-factor", horizon=1):
    return test.forecasts.query("model == @model and horizon == @horizon").set_index("date")


def test_every_model_forecasts_from_every_date(test):
    assert test.forecasts["model"].nunique() == 11
    assert (test.horizons, test.inputs) == ((1, 5, 21), ("ranges", "realized_variance"))
    assert (test.forecasts.groupby(["model", "horizon"]).size() == DAYS - FIRST).all()
    assert rows(test).index.equals(DATA.returns.index[FIRST - 1 : -1].rename("date"))
    assert list(test.params.index) == list(DATA.returns.index[[FIRST - 1, FIRST + 199]])
    assert (test.forecasts["variance"] > 0).all()


def test_progress_rises_to_the_end(walked):
    fractions = [fraction for fraction, _ in walked[1]]
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert all(a < b for a, b in pairwise(fractions))


LATER = {
    "a crash and a wilder regime": lambda tail: np.r_[-0.3, 8 * tail[1:]],
    "a halt": lambda tail: np.r_[np.zeros(30), tail[30:]],
    "an earlier end": lambda tail: tail[:1],
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@pytest.mark.parametrize(("change", "cut"), [*zip(LATER, (FIRST + 3, FIRST + 200, FIRST + 120), strict=True)])
def test_later_data_change_no_earlier_forecast(test, change, cut):
    """From the file on, so that the reader's flags on bars are held to it too."""
    other = run(sv.read_series(price_table(np.r_[RETURNS[:cut], LATER[change](RETURNS[cut:])])))
    last = DATA.returns.index[cut - 1]
    forecasts = ["date", "model", "horizon", *test.forecasts.filter(regex="variance|risk|shortfall")]
    before, after = (t.forecasts.loc[t.forecasts["date"] <= last, forecasts] for t in (test, other))
    assert len(before) == 11 * 3 * (cut - FIRST + 1)
    pd.testing.assert_frame_equal(
        before.reset_index(drop=True), after.reset_index(drop=True), rtol=1e-12, atol=0
    )


@pytest.mark.slow
def test_every_model_answers_the_last_return(test):
    returns = RETURNS.copy()
    returns[FIRST + 50] = -0.08
    other, day = run(sv.read_series(price_table(returns)), refit_every=1000), DATA.returns.index[FIRST + 50]
    for model in test.forecasts["model"].unique():
        assert rows(other, model)["variance"][day] > 1.3 * rows(test, model)["variance"][day], model


def test_the_scores_follow_from_the_forecasts(test):
    squares = (DATA.returns - DATA.returns.iloc[:FIRST].mean()) ** 2
    outcome = squares.rolling(21).sum().shift(-21).iloc[FIRST - 1 : -1]
    np.testing.assert_allclose(rows(test, "EWMA", 21)["outcome"], outcome)
    own, rival = (
        (np.log(v) + outcome / v).mean()
        for v in (rows(test, m, 21)["variance"] for m in ("Two-factor", "EWMA"))
    )
    assert test.scores.loc[("qlike", 21, "EWMA"), "mean"] == pytest.approx(rival)
    assert test.scores.loc[("qlike", 21, "EWMA"), "lead"] == pytest.approx(rival - own)
    assert test.lead(21)["EWMA"].iloc[-1] == pytest.approx((rival - own) * outcome.count())
    gain = rows(test)["log_density"] - rows(test, "GARCH")["log_density"]
    assert test.scores.loc[("log_score", 1, "GARCH"), "lead"] == pytest.approx(gain.mean())
    breached = -rows(test)["return"] > rows(test)["value_at_risk_95"]
    risk = test.risk.loc[(95, "Two-factor"), :]
    assert (risk["exceedances"], risk["recent_exceedances"]) == (breached.sum(), breached.iloc[-250:].sum())
    chance = stats.binom.cdf(risk["recent_exceedances"], 250, 0.05)
    assert risk["zone"] == ("green" if chance < 0.95 else "yellow" if chance < 0.9999 else "red")


@pytest.mark.parametrize("ahead", [0, 150])
def test_the_forecasts_are_those_that_a_user_gets(test, ahead):
    fit = sv.fit(DATA.between(None, DATA.returns.index[FIRST - 1]), "likelihood", bootstrap=0)
    day = DATA.returns.index[FIRST - 1 + ahead]
    known = DATA.between(None, day)
    variance = (sv.forecast_volatility(fit, known, 21)["expected"] ** 2).sum() / 250
    assert rows(test, horizon=21)["variance"][day] == pytest.approx(variance, rel=1e-3)
    for risk in sv.calibrated_risk(fit, known).to_dict("records"):
        for name in ("value_at_risk", "expected_shortfall"):
            assert rows(test)[f"{name}_{100 * risk['level']:.0f}"][day] == pytest.approx(risk[name], rel=0.04)


def test_reports_hold_no_nan(test):
    restored = json.loads(json.dumps(test.as_dict(), allow_nan=False))
    assert restored["scores"][0] | {"mean": 0, "confidence_p": 0} == {
        "score": "qlike",
        "horizon": 1,
        "model": "Two-factor",
        "mean": 0,
        "lead": None,
        "p": None,
        "confidence_p": 0,
    }
    assert restored["periods"]["index"][0] == restored["first_date"] == f"{START:%Y-%m-%d}"
    assert restored["leads"][1]["columns"]["GJR-t"][-1] == pytest.approx(
        test.lead(5)["GJR-t"].iloc[-1], rel=1e-4
    )
    for text in (str(test), html.unescape(test._repr_html_())):
        assert test.headline in text
        assert "nan" not in text.lower()
    wide = test.by_period().set_index("date")
    np.testing.assert_array_equal(wide["HAR-t variance_21"], rows(test, "HAR-t", 21)["variance"])
    np.testing.assert_array_equal(wide["GARCH value_at_risk_99"], rows(test, "GARCH")["value_at_risk_99"])
    with pytest.raises(sv.ParameterError, match="horizons"):
        test.lead(63)


@pytest.mark.slow
def test_says_so_when_it_loses_and_names_a_failed_rival(monkeypatch):
    class Failing(RIVALS["GARCH"]):
        def forecast(self, *arguments):
            forecasts = super().forecast(*arguments)
            return replace(forecasts, variance=forecasts.variance * np.nan)

    monkeypatch.setitem(RIVALS, "EGARCH-t", Failing)
    variance, returns = 1e-4, []
    for shock in np.random.default_rng(0).standard_normal(5000):
        returns.append(np.sqrt(variance) * shock)
        variance = 4e-5 + 0.6 * returns[-1] ** 2
    test = sv.backtest(returns, start=1500, horizons=1, refit_every=5000)
    assert "was clearly beaten at 1 day" in test.headline
    assert "by more than chance" in test.verdict[0]
    assert "The fit of EGARCH-t gave no usable forecasts, so it is not scored." in test.caveats
    assert "EGARCH-t" not in test.lead()
    assert test.forecasts["date"].iloc[0] == 1499


@pytest.mark.slow
def test_a_bayesian_backtest_of_two_years_scores_what_the_page_would_have_said():
    data = DATA.between(None, DATA.returns.index[499])
    test = sv.backtest(data, method="bayes")
    fit = sv.fit(data.between(None, data.returns.index[349]), "bayes")
    for day in data.returns.index[[349, 470]]:
        known = data.between(None, day)
        variance = (sv.forecast_volatility(fit, known, 21)["expected"] ** 2).sum() / 250
        assert rows(test, horizon=21)["variance"][day] == pytest.approx(variance, rel=1e-9)
        for risk in sv.value_at_risk(fit, known, 1).to_dict("records"):
            for name in ("value_at_risk", "expected_shortfall"):
                assert rows(test)[f"{name}_{100 * risk['level']:.0f}"][day] == pytest.approx(
                    risk[name], rel=0.04
                )
    assert "MF2-GARCH-t" not in test.lead() and "GJR-t" in test.lead()
    assert any("MF2-GARCH-t" in caveat and "left out" in caveat for caveat in test.caveats)
    assert test.as_dict()["estimator"] == "bayes" and "calibrated" not in test.summary()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_any_length_start_and_horizons_are_scored_or_named(seed, monkeypatch):
    monkeypatch.setattr("sv_core.evaluation.rivals.rivals_for", lambda data: {"GARCH": RIVALS["GARCH"]})
    rng = np.random.default_rng(seed)
    count = int(rng.integers(600, 690 if seed % 2 else DAYS))
    first = int(rng.integers(500, count - 99))
    edge = (count - first + 1) // 3
    asked = {1, edge, edge + 1, 63, int(rng.integers(2, 251))}
    test = sv.backtest(RETURNS[:count], first, asked, refit_every=1000)
    assert set(test.horizons) == {horizon for horizon in asked if horizon <= edge}
    (caveat,) = (sentence for sentence in test.caveats if "not scored" in sentence)
    assert all(str(horizon) in caveat for horizon in asked - set(test.horizons))
    assert json.dumps(test.as_dict(), allow_nan=False) and "the 1,000 days before" not in str(test)


def test_a_halt_is_not_scored():
    returns = np.r_[RETURNS[:800], np.zeros(40), -0.4, RETURNS[801:900]]
    with pytest.warns(sv.SVWarning, match="halt"):
        test = sv.backtest(returns, start=FIRST, horizons=5, refit_every=1000)
    assert test.risk.loc[(99, "GARCH"), "expected"] == pytest.approx(2)
    assert rows(test, horizon=5)["outcome"].isna().sum() == 40 + 4 + 4
    assert rows(test)["outcome"].max() > 0.03  # the move that ends it is a real loss
    assert any("One move (return number 841)" in sentence for sentence in test.caveats)
    assert any("leave 40 days out" in sentence for sentence in test.caveats)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (RETURNS[:550], {}, "this series has 550"),
        (DATA, {"start": "2010-06"}, "Start between 2011-12-05 and 2013-11-04"),
        (DATA, {"start": 2030}, "leaves 1,100 and 0"),
        (DATA, {"start": "soon"}, "must be a date"),
        (DATA, {"start": 60}, "leaves 60 and 1,040"),
        (DATA, {"start": 1.5}, "between 0 and 1"),
        (RETURNS, {"start": "2013"}, "has no dates"),
        (RETURNS, {"horizons": (0,)}, "A horizon"),
        (RETURNS[:550], {}, "or the method 'bayes'"),
        (RETURNS[:159], {"method": "bayes"}, "60 returns to fit and 100 to score"),
        (RETURNS, {"method": "gmm"}, "must be one of"),
        (RETURNS, {"refit_every": 0}, "refit_every"),
    ],
)
def test_refuses_what_it_cannot_test(data, options, words):
    with pytest.raises(sv.SVError, match=words):
        sv.backtest(data, **options)
