import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.forecast_cases import JUMPY, PAPER, simulated
from support.tools import real_series
from sv_core.filtering.periods import halted, spans
from sv_core.forecasting.summary import summarise_volatility

pytestmark = pytest.mark.filterwarnings("ignore:.*exactly zero:sv_core.SVWarning")

PAST = simulated(JUMPY, 600, seed=5)
SD = sv.forecast_volatility(JUMPY, PAST, 1)["expected"].item() / np.sqrt(250)


def risk(p, returns):
    return sv.value_at_risk(p, returns, 1, 0.99)["value_at_risk"].item()


def dated(values):
    return pd.Series(values, pd.bdate_range("2001-01-01", periods=len(values)))


def test_three_zeros_make_a_halt_and_the_next_move_covers_it():
    returns = np.array([1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0.0])
    assert np.flatnonzero(halted(returns)).tolist() == [4, 5, 6, 7, 9, 10, 11]
    assert spans(returns).tolist() == [1] * 8 + [5, 1, 1, 1]


@pytest.mark.parametrize("zeros", [3, 9, 60])
def test_after_a_halt_the_forecast_is_the_earlier_one_for_that_day(zeros):
    earlier = sv.forecast_volatility(JUMPY, PAST, zeros + 1).iloc[-1]
    later = sv.forecast_volatility(JUMPY, np.r_[PAST, np.zeros(zeros)], 1).iloc[0]
    np.testing.assert_allclose(later[["expected", "q50"]], earlier[["expected", "q50"]], rtol=0.06)


def test_nine_zeros_do_not_lower_the_risk_of_the_sp500():
    returns = sv.load_sample("sp500").returns["1995":"2015"].to_numpy()
    p = sv.fit(returns, method="likelihood", bootstrap=0).params
    with pytest.warns(sv.SVWarning, match="last 9 returns"):
        assert risk(p, np.r_[returns, np.zeros(9)]) >= risk(p, returns)


def test_no_row_knows_that_a_halt_is_coming():
    returns = np.r_[PAST[:100], np.zeros(6), PAST[100:110]]
    whole = sv.filter_volatility(JUMPY, returns)
    for end in range(100, 109):
        pd.testing.assert_frame_equal(sv.filter_volatility(JUMPY, returns[:end]), whole[:end])
    moved = sv.filter_volatility(JUMPY, np.r_[returns[:102], 0.01])
    pd.testing.assert_series_equal(moved["variance"], whole["variance"][:103])


def test_a_break_is_dated_and_raises_the_risk_at_once():
    returns = dated(np.r_[PAST, -100 * SD])
    with pytest.warns(sv.SVWarning, match=rf"On {returns.index[-1]:%Y-%m-%d} .* 100 times .* the former"):
        after = risk(JUMPY, returns)
    found = summarise_volatility(JUMPY, returns).recent_break
    assert (found.date, found.adapted) == (returns.index[-1], True)
    assert after == found.risk_if_lasting["value_at_risk"][1] > 5 * found.risk_if_one_off["value_at_risk"][1]


def test_a_lesser_move_is_warned_of_but_left_to_the_model():
    returns = np.r_[PAST, -15 * SD]
    with pytest.warns(sv.SVWarning, match="return number 601 .* the latter"):
        after = risk(JUMPY, returns)
    found = summarise_volatility(JUMPY, returns).recent_break
    assert after == found.risk_if_one_off["value_at_risk"][1] < found.risk_if_lasting["value_at_risk"][1] / 2


@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@pytest.mark.parametrize("seed", range(3))
def test_a_lasting_jump_is_followed_within_days(seed):
    later = 20 * SD * np.random.default_rng(seed).standard_normal(12)
    path = sv.filter_volatility(JUMPY, np.r_[PAST, later])
    assert np.sqrt(path["variance"][608:]).between(7 * SD, 50 * SD).all()
    assert 600 <= summarise_volatility(JUMPY, np.r_[PAST, later]).recent_break.position <= 606


def test_a_blip_is_forgotten_and_the_warning_ends():
    calm = simulated(JUMPY, 40, seed=6)
    with warnings.catch_warnings(action="error", category=sv.SVWarning):
        assert risk(JUMPY, np.r_[PAST, -40 * SD, calm]) < 1.5 * risk(JUMPY, np.r_[PAST, calm])


@pytest.mark.parametrize("p", [PAPER, replace(PAPER, shock_dof=8)])
def test_a_century_of_the_models_own_returns_has_no_break(monkeypatch, p):
    monkeypatch.setattr("sv_core.filtering.breaks.RECENT", 25_000)
    monkeypatch.setattr("sv_core.filtering.breaks._LOOK_BACK", 25_000)
    found = summarise_volatility(p, simulated(p, 25_000)).recent_break
    assert found is None or not found.adapted


def test_the_end_of_the_francs_floor():
    returns = sv.read_series(real_series("EURCHF-fixing.csv")).returns
    fit, day = sv.fit(returns[:"2015-01-14"], method="likelihood", bootstrap=0), len(returns[:"2015-01-15"])
    for end in range(day, day + 6):
        with pytest.warns(sv.SVWarning, match="2015-01-15"):
            assert -returns.iloc[end] < risk(fit, returns.iloc[:end]) < 0.1
