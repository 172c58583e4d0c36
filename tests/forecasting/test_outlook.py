"""The outlook, what-ifs, and the random numbers behind them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sv_core as sv
from harness.bars import as_series, simulate_bars
from support.forecast_cases import JUMPY, PAPER, simulated
from sv_core.forecasting.shocks import normals, student_scales
from sv_core.forecasting.summary import summarise_volatility

PAST = simulated(PAPER, 600, seed=5)
BAND = ["median", "lower", "upper"]
CALLS = [sv.volatility_outlook, sv.forecast_volatility, sv.value_at_risk, sv.calibrated_risk]


def test_at_constant_volatility_the_outlook_is_a_chi_law():
    outlook = sv.volatility_outlook(sv.Params(0.16, 0, 1, 1, 0, 1e12), PAST)
    for span, n in outlook["periods"].items():
        exact = 0.16 * stats.chi(n).ppf([0.5, 0.05, 0.95]) / np.sqrt(n)
        np.testing.assert_allclose(outlook.loc[span, BAND], exact, rtol=0.05 if n < 10 else 0.025)
    np.testing.assert_allclose(outlook["expected"], 0.16, rtol=1e-6)


@pytest.mark.slow
def test_the_band_holds_what_the_returns_then_show():
    returns = simulated(JUMPY, 30_000)
    places = []
    for end in range(300, len(returns) - 21, 100):
        median, lower, upper = sv.volatility_outlook(JUMPY, returns[end - 300 : end]).loc["month", BAND]
        shown = np.sqrt(250 * np.mean(returns[end : end + 21] ** 2))
        places.append([shown < median, lower < shown < upper])
    chances = np.array([0.5, 0.9])
    assert (abs(np.mean(places, axis=0) - chances) < 3 * np.sqrt(chances * (1 - chances) / len(places))).all()


@pytest.mark.parametrize(
    ("frequency", "periods"), [(52, {"week": 1, "month": 4, "year": 52}), (12, {"month": 1, "year": 12})]
)
def test_the_spans_follow_the_calendar(frequency, periods):
    returns = sv.simulate(PAPER, 60, periods_per_year=frequency)["return"]
    outlook = sv.volatility_outlook(PAPER, returns, periods_per_year=frequency)
    assert outlook["periods"].to_dict() == periods
    assert outlook.loc["year", "lower"] < 0.15 < outlook.loc["year", "upper"]


@pytest.mark.slow
def test_the_summary_of_a_short_bayesian_fit_holds_the_librarys_tables():
    data = as_series(simulate_bars(PAPER, 61, steps=20))
    fit = sv.fit(data, "bayes", free=("nu_z", "rho_xz"))
    summary = summarise_volatility(fit, data)
    pd.testing.assert_frame_equal(summary.ahead, sv.volatility_outlook(fit, data))
    pd.testing.assert_frame_equal(summary.risk, sv.value_at_risk(fit, data))
    assert not summary.ahead.equals(sv.volatility_outlook(replace(fit, draws=None), data))


@pytest.mark.parametrize("call", CALLS)
def test_a_what_if_equals_appending_returns_without_highs_and_lows(call):
    bars = simulate_bars(JUMPY, 300, steps=20)
    longer = as_series(bars)
    longer.bars.iloc[-2:] = np.nan
    shorter = longer.between(None, longer.returns.index[-3])
    pd.testing.assert_frame_equal(
        call(JUMPY, shorter, after=longer.returns.iloc[-2:].tolist()), call(JUMPY, longer), check_exact=True
    )


@pytest.mark.parametrize(
    ("after", "words"), [([-5], "such as -0.05"), ([np.nan], "after"), ("fall", "after")]
)
def test_an_absurd_what_if_is_refused(after, words):
    with pytest.raises(sv.ParameterError, match=words):
        sv.volatility_outlook(PAPER, PAST, after=after)


@pytest.mark.parametrize("name", ["tau_y", "nu", "rho_xy", "shock_dof"])
def test_a_small_change_of_a_parameter_gives_a_small_change(name):
    moved = replace(JUMPY, **{name: 1.003 * getattr(JUMPY, name)})
    for call in (sv.volatility_outlook, sv.value_at_risk):
        np.testing.assert_allclose(call(moved, PAST), call(JUMPY, PAST), rtol=0.004)


@pytest.mark.parametrize("seed", [0, 1])
def test_kept_normals_are_the_seeds_own_stream(seed):
    drawn = np.concatenate([block.ravel() for block in normals(seed, [(2, 3), (4, 5, 6)])])
    np.testing.assert_array_equal(drawn, np.random.default_rng(seed).standard_normal(126))


def test_each_path_gets_the_scale_of_its_own_student_law():
    dofs = np.array([2.2, 6, 1e7])
    scales = np.array(list(student_scales(0, dofs, 100, 3000)))
    for place, dof in enumerate(dofs):
        assert stats.kstest((dof - 2) / scales[:, place::3].ravel() ** 2, "chi2", (dof,)).statistic < 0.015
    assert abs(stats.spearmanr(scales[:-1, 1::3].ravel(), scales[1:, 1::3].ravel())[0]) < 0.02
