from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import stats

import sv_core as sv
from support.forecast_cases import CASES, GENERAL, JUMPY, PAPER, any_params, hostile_returns, simulated
from sv_core.filtering.inputs import Inputs
from sv_core.filtering.states import final_states
from sv_core.model.simulation import simulate_path

PAST = simulated(PAPER, 300, seed=5)


def continuations(p, periods, count):
    """Paths of the simulator, each from a draw of the filter's last state. Shape (count, 3, periods)."""
    rng = np.random.default_rng(0)
    inputs = Inputs.of(p, PAST)
    state = final_states(inputs.model, inputs.periods)[:, 0]
    logs = rng.multivariate_normal(state[:2], state[[2, 3, 3, 4]].reshape(2, 2), count)
    return np.array(
        [simulate_path(p, periods, 1 / 250, rng, tuple(at)) for at in np.exp(logs) * np.sqrt(250)]
    )


@pytest.mark.parametrize("p", CASES.values(), ids=CASES)
def test_the_forecast_runs_from_the_filter_to_the_stationary_level(p):
    expected = sv.forecast_volatility(p, PAST, 1000)["expected"]
    assert expected[1] ** 2 / 250 == pytest.approx(
        sv.filter_volatility(p, np.r_[PAST, 0])["variance"].iloc[-1]
    )
    assert expected[1000] ** 2 / 250 == pytest.approx(sv.return_moment(p, 2, 1 / 250), rel=0.01)


@pytest.mark.parametrize("p", [replace(PAPER, nu=6), GENERAL])
def test_the_fan_matches_the_simulator(p):
    paths = continuations(p, 61, 10_000)
    volatility = paths[:, 1] + paths[:, 2]
    fan = sv.forecast_volatility(p, PAST, 60)
    for period in (10, 60):
        average = volatility[:, period - 1 : period + 1].mean(axis=1)
        wanted = [np.sqrt(np.mean(average**2)), *np.quantile(average, [0.05, 0.25, 0.5, 0.75, 0.95])]
        np.testing.assert_allclose(fan.loc[period], wanted, rtol=0.035)


@pytest.mark.parametrize("p", [PAPER, JUMPY])
def test_ten_day_risk_matches_the_simulator(p):
    losses = -continuations(p, 10, 30_000)[:, 0].sum(axis=1)
    for row in sv.value_at_risk(p, PAST, horizons=10).itertuples():
        threshold = np.quantile(losses, row.level)
        assert row.value_at_risk == pytest.approx(threshold, rel=0.05)
        assert row.expected_shortfall == pytest.approx(losses[losses > threshold].mean(), rel=0.06)


@pytest.mark.parametrize("p", CASES.values(), ids=CASES)
def test_one_day_risk_is_a_quantile_of_the_filters_density(p):
    for row in sv.value_at_risk(p, PAST, horizons=[1]).itertuples():
        residual = sv.filter_volatility(p, np.r_[PAST, -row.value_at_risk])["residual"].iloc[-1]
        assert residual == pytest.approx(stats.norm.ppf(1 - row.level), abs=0.04)


def test_constant_volatility_gives_the_normal_formulas():
    p = sv.Params(0.2, 0, 1, 1, 0, 1e12, mu=0.5)
    risk = sv.value_at_risk(p, PAST, periods_per_year=100)
    assert risk[["horizon", "level"]].to_numpy().tolist() == [[1, 0.95], [1, 0.99], [10, 0.95], [10, 0.99]]
    width, drift, score = (
        0.02 * np.sqrt(risk["horizon"]),
        0.005 * risk["horizon"],
        stats.norm.ppf(risk["level"]),
    )
    np.testing.assert_allclose(risk["value_at_risk"], width * score - drift, rtol=0.03)
    shortfall = width * stats.norm.pdf(score) / (1 - risk["level"]) - drift
    np.testing.assert_allclose(risk["expected_shortfall"], shortfall, rtol=0.03)


@pytest.mark.parametrize("call", [sv.forecast_volatility, sv.value_at_risk])
def test_the_seed_decides_the_draws(call):
    pd.testing.assert_frame_equal(call(PAPER, PAST, 5, seed=1), call(PAPER, PAST, 5, seed=1))
    assert not call(PAPER, PAST, 5, seed=1).equals(call(PAPER, PAST, 5, seed=2))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@settings(max_examples=120)
@given(any_params())
def test_any_parameters_give_ordered_finite_figures_or_a_reason(p):
    risk = sv.value_at_risk(p, hostile_returns(), horizons=2)
    assert np.isfinite(risk.to_numpy()).all()
    assert (risk["expected_shortfall"] >= risk["value_at_risk"]).all()
    try:
        fan = sv.forecast_volatility(p, hostile_returns(), 20).to_numpy()
    except sv.ParameterError:
        assert min(p.nu, p.shape_z) < 2
    else:
        assert np.isfinite(fan).all()
        assert (np.diff(fan[:, 1:]) >= 0).all()


@pytest.mark.parametrize(
    ("call", "arguments", "words"),
    [
        (sv.forecast_volatility, {"horizon": 0}, "horizon must be between"),
        (sv.forecast_volatility, {"seed": -1}, "seed"),
        (sv.value_at_risk, {"horizons": ()}, "at least one"),
        (sv.value_at_risk, {"horizons": [1.5]}, "whole number"),
        (sv.value_at_risk, {"levels": [99]}, "between 0.5 and 0.999"),
        (sv.value_at_risk, {"levels": "0.99"}, "finite number"),
    ],
)
def test_refuses_bad_arguments(call, arguments, words):
    with pytest.raises(sv.ParameterError, match=words):
        call(PAPER, PAST, **arguments)
