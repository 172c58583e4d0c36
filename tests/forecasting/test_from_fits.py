"""Forecasts from a whole fit, in brief, and from every origin at once."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from harness.bars import as_series, simulate_bars
from support.forecast_cases import CASES, JUMPY, PAPER, simulated
from sv_core.data.intake import Observations, observe
from sv_core.filtering.volatility import current_volatility
from sv_core.forecasting.origins import rolling_forecasts
from sv_core.forecasting.summary import summarise_volatility

PAST = simulated(PAPER, 600, seed=5)


def as_fit(p, draws=None):
    frame = None if draws is None else pd.DataFrame([draw.as_dict() for draw in draws]).drop(columns="nu_z")
    return SimpleNamespace(params=p, details={}, draws=frame)


@pytest.mark.parametrize("call", [sv.filter_volatility, sv.forecast_volatility, sv.value_at_risk])
def test_a_fit_brings_its_frequency(call):
    fit = sv.fit(PAST, method="likelihood", bootstrap=0, periods_per_year=52, fixed={"mu": 0.01})
    pd.testing.assert_frame_equal(call(fit, PAST), call(fit.params, PAST, periods_per_year=52))
    with pytest.warns(sv.SVWarning, match="made at 52 returns a year"):
        call(fit, pd.Series(PAST, pd.bdate_range("2001", periods=len(PAST))))


def test_draws_give_the_mixture_of_their_forecasts():
    draws = [replace(JUMPY, y_inf=0.04, nu=8), replace(JUMPY, y_inf=0.25, shock_dof=4)]
    fit = as_fit(JUMPY, draws)
    mixed, parts = sv.forecast_volatility(fit, PAST), [sv.forecast_volatility(p, PAST) for p in draws]
    np.testing.assert_allclose(mixed["expected"] ** 2, sum(part["expected"] ** 2 for part in parts) / 2)
    single = sv.forecast_volatility(JUMPY, PAST)
    assert (mixed["q95"] / mixed["q05"])[250] > 1.3 * (single["q95"] / single["q05"])[250]
    loss = sv.value_at_risk(fit, PAST, 1, 0.95)["value_at_risk"].item()
    chances = [
        stats.norm.cdf(sv.filter_volatility(p, np.r_[PAST, -loss])["residual"].iloc[-1]) for p in draws
    ]
    assert np.mean(chances) == pytest.approx(0.05, abs=0.003)


def test_the_summary_agrees_with_the_forecast():
    summary, fan = summarise_volatility(PAPER, PAST), sv.forecast_volatility(PAPER, PAST)
    assert summary.now == current_volatility(PAPER, PAST)
    assert summary.now.value == pytest.approx(fan["expected"][1])
    np.testing.assert_allclose(summary.now[1:], fan.loc[1, ["q05", "q95"]], rtol=0.08)
    for row in summary.ahead.itertuples():
        assert row.expected**2 == pytest.approx((fan["expected"].iloc[: row.periods] ** 2).mean())
    assert summary.as_of is None
    assert summary.recent_break is None


@pytest.mark.parametrize("p", CASES.values(), ids=CASES)
def test_rolling_forecasts_are_those_that_a_user_gets(p):
    data = observe(as_series(simulate_bars(p, 300, steps=20)))
    rolling, past = rolling_forecasts(as_fit(p), data, 250, (1, 21)), data.rows(slice(290))
    variances = sv.forecast_volatility(p, past, 21)["expected"] ** 2 / 250
    np.testing.assert_allclose(rolling.variance[40], [variances[1], variances.sum()])
    risk = sv.value_at_risk(p, past, 1)
    np.testing.assert_allclose(rolling.value_at_risk[40], risk["value_at_risk"], rtol=0.04)
    np.testing.assert_allclose(rolling.expected_shortfall[40], risk["expected_shortfall"], rtol=0.05)
    np.testing.assert_allclose(rolling.log_density, sv.filter_volatility(p, data)["log_density"][250:])


def test_rolling_risk_is_the_students_at_constant_volatility():
    p, law = sv.Params(0.1, 0, 1, 1, 0, 1e12, shock_dof=3), stats.t(3, scale=0.01 / np.sqrt(3))
    rolling = rolling_forecasts(as_fit(p), Observations.of(PAST[:5], 100), 3, levels=(0.99,))
    np.testing.assert_allclose(rolling.value_at_risk, law.ppf(0.99), rtol=1e-4)
    shortfall = law.expect(lambda x: x, lb=law.ppf(0.99), conditional=True)
    np.testing.assert_allclose(rolling.expected_shortfall, shortfall, rtol=1e-3)


def test_later_data_change_no_earlier_rolling_forecast():
    returns = np.r_[PAST[:100], 0, 0, PAST[100:120]]
    changed = np.r_[returns[:102], np.zeros(10), -0.9, PAST[:9]]
    one, other = (
        rolling_forecasts(as_fit(JUMPY), Observations.of(values), 90) for values in (returns, changed)
    )
    np.testing.assert_array_equal(one.variance[:13], other.variance[:13])
    np.testing.assert_array_equal(one.value_at_risk[:13], other.value_at_risk[:13])
    assert one.variance[13] != other.variance[13]
