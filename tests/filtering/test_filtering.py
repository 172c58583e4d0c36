from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import integrate, stats

import sv_core as sv
from harness.particle_filter import particle_filter
from support.forecast_cases import CASES, JUMPY, ONE_FACTOR, PAPER, any_params, hostile_returns, simulated

each_case = pytest.mark.parametrize("p", CASES.values(), ids=CASES)


@each_case
def test_agrees_with_a_particle_filter(p):
    returns = simulated(p, 400, seed=1)
    ours, reference = sv.filter_volatility(p, returns)[50:], particle_filter(p, returns, 10_000, steps=2)[50:]
    density = ours["log_density"] - reference["log_density"]
    assert abs(density.mean()) < 0.005
    assert density.std() < 0.06
    assert np.log(ours["variance"] / reference["variance"]).abs().mean() < 0.04
    assert np.log(ours["volatility"] / (reference["y"] + reference["z"])).abs().mean() < 0.02
    assert np.log(ours["y"] / reference["y"]).abs().mean() < 0.05


@each_case
def test_is_calibrated_on_its_own_model(p):
    path = sv.simulate(p, 60_000, seed=2)
    filtered = sv.filter_volatility(p, path["return"])
    assert stats.kstest(filtered["residual"], "norm").pvalue > 0.001
    assert ((path["return"] - p.mu / 250) ** 2 / filtered["variance"]).mean() == pytest.approx(1, abs=0.03)
    truth = (path["y"] + path["z"]).rolling(2).mean().shift(-1)
    assert truth.between(filtered["lower"], filtered["upper"]).mean() == pytest.approx(0.9, abs=0.02)
    assert filtered["y"].mean() == pytest.approx(path["y"].mean(), rel=0.04)


@each_case
@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")  # the grid reaches far outside the model
def test_density_variance_and_residual_describe_one_distribution(p):
    past = simulated(p, 80, seed=4)
    grid = p.mu / 250 + 0.005 * np.sinh(np.linspace(-5, 5, 201))
    last = pd.DataFrame([sv.filter_volatility(p, np.r_[past, x]).iloc[-1] for x in grid])
    density, centred = np.exp(last["log_density"].to_numpy()), grid - p.mu / 250
    variance = last["variance"].iloc[0]
    assert (last["variance"] == variance).all()
    assert integrate.simpson(density, x=grid) == pytest.approx(1, abs=1e-3)
    assert abs(integrate.simpson(density * centred, x=grid)) < 0.003 * np.sqrt(variance)
    assert integrate.simpson(density * centred**2, x=grid) == pytest.approx(variance, rel=0.01)
    below = integrate.cumulative_simpson(density, x=grid, initial=0)
    np.testing.assert_allclose(stats.norm.cdf(last["residual"]), below, atol=1e-3)
    assert last["residual"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("dof", "law"), [(None, stats.norm(scale=0.01)), (5, stats.t(5, scale=0.01 * np.sqrt(3 / 5)))]
)
def test_constant_volatility_gives_the_shocks_own_law(dof, law):
    p = sv.Params(0.06, 0.04, 1, 1, 0, 1e12, shock_dof=dof)
    returns = np.linspace(-0.05, 0.05, 11)
    filtered = sv.filter_volatility(p, returns, periods_per_year=100)
    np.testing.assert_allclose(filtered["log_density"], law.logpdf(returns), atol=1e-6)
    np.testing.assert_allclose(filtered["residual"], stats.norm.ppf(law.cdf(returns)), atol=1e-6)
    np.testing.assert_allclose(filtered[["variance", "y", "z"]], [[1e-4, 0.06, 0.04]] * 11, rtol=1e-6)


def test_no_row_uses_a_later_return():
    returns = simulated(JUMPY, 5000)
    whole = sv.filter_volatility(JUMPY, returns)
    pd.testing.assert_frame_equal(sv.filter_volatility(JUMPY, returns[:2049]), whole[:2049])


def test_chunks_leave_no_seam(monkeypatch):
    returns = simulated(PAPER, 300)
    whole = sv.filter_volatility(PAPER, returns)
    for module in ("volatility", "states", "predictive"):
        monkeypatch.setattr(f"sv_core.filtering.{module}.CHUNK", 7)
    pd.testing.assert_frame_equal(sv.filter_volatility(PAPER, returns), whole)


def test_a_change_of_units_changes_nothing_else():
    returns = simulated(PAPER, 300)
    percent = replace(PAPER, y_inf=100 * PAPER.y_inf, z_inf=100 * PAPER.z_inf, mu=100 * PAPER.mu)
    decimal, scaled = sv.filter_volatility(PAPER, returns), sv.filter_volatility(percent, 100 * returns)
    np.testing.assert_allclose(scaled["variance"], 1e4 * decimal["variance"], rtol=1e-8)
    np.testing.assert_allclose(scaled["log_density"], decimal["log_density"] - np.log(100), atol=1e-8)


def test_follows_the_crash_of_1987_on_the_returns_own_index():
    returns = sv.load_sample("sp500").returns["1986":"1988"]
    filtered = sv.filter_volatility(PAPER, returns)
    assert filtered.index.equals(returns.index)
    assert filtered["residual"].idxmin() == pd.Timestamp("1987-10-19")
    assert filtered["volatility"]["1987-10-19"] > 2 * filtered["volatility"]["1987-10-16"]
    assert filtered["volatility"]["1988-12-01"] < 0.2


def test_one_factor_has_no_slow_part():
    filtered = sv.filter_volatility(ONE_FACTOR, simulated(ONE_FACTOR, 100))
    assert (filtered["z"] == 0).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@settings(max_examples=400)
@given(any_params())
def test_stays_finite_for_any_parameters_on_hostile_returns(p):
    filtered = sv.filter_volatility(p, hostile_returns())
    assert np.isfinite(filtered.to_numpy()).all()
    assert (filtered["variance"] > 0).all()
    assert filtered["volatility"].between(filtered["lower"], filtered["upper"]).all()


@pytest.mark.parametrize(
    ("p", "returns", "error", "words"),
    [
        (PAPER.as_dict(), [0.01], sv.ParameterError, "must be a Params"),
        (replace(PAPER, y_inf=1e-200), [0.01], sv.ParameterError, "decimal units"),
        (PAPER, [0.01, 1e200], sv.DataError, "too large"),
        (PAPER, [0.01, np.nan], sv.DataError, "missing"),
    ],
)
def test_refuses_what_it_cannot_filter(p, returns, error, words):
    with pytest.raises(error, match=words):
        sv.filter_volatility(p, returns)
