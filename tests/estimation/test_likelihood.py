from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import sv_core as sv
from support.forecast_cases import JUMPY, PAPER, hostile_returns, simulated
from support.models import as_params, as_vector
from sv_core.data.intake import Observations
from sv_core.estimation.likelihood.maximum import estimate
from sv_core.estimation.options import FITTED, FitOptions
from sv_core.estimation.space import search_space
from sv_core.model.simulation import simulate_path

THIN = replace(PAPER, nu=7, rho_xy=-0.6)
RETURNS = simulated(THIN, 6000)


def fitted(returns, **options):
    return sv.fit(Observations.of(returns), "likelihood", bootstrap=0, **options)


def log_densities(vector, returns=RETURNS):
    return sv.filter_volatility(as_params(vector), returns)["log_density"].to_numpy()


def criterion(vector, returns=RETURNS):
    p = as_params(vector)
    prior = stats.t(4).logpdf(np.log(p.tau_z / p.tau_y / 10)) - stats.t(4).logpdf(0)
    return -log_densities(vector, returns).sum() - prior


def errors(result):
    return result.table["std_error"][list(FITTED)].to_numpy()


@pytest.fixture(scope="module")
def result():
    return fitted(RETURNS)


def test_recovers_the_truth_from_a_long_series():
    result = fitted(simulated(THIN, 100_000), shock="normal")
    assert result.converged
    assert np.all(np.abs(as_vector(result.params) - as_vector(THIN)) < 3.5 * errors(result))
    assert np.all(errors(result)[1:] < 0.3 * np.abs(as_vector(THIN)[1:]))


def test_reports_the_filters_likelihood_and_scipy_cannot_better_it(result):
    best, sizes = as_vector(result.params), errors(result)
    assert result.details["log_likelihood"] == pytest.approx(log_densities(best).sum(), abs=1e-6)
    assert result.criterion == pytest.approx(criterion(best), abs=1e-6)
    polished = minimize(
        lambda step: criterion(best + step * sizes),
        np.zeros(7),
        bounds=[(-0.5, 0.5)] * 7,
        options={"maxfun": 60},
    )
    assert polished.fun > result.criterion - 0.01


def test_errors_are_the_sandwich_or_wider():
    held = {"z_inf": 0.052, "tau_z": 0.4, "mu": 0.05, "nu": 7}
    result, free = fitted(RETURNS, fixed=held), [1, 3, 5]

    def densities(values):
        vector = as_vector(result.params)
        vector[free] = values
        return log_densities(vector)

    best = as_vector(result.params)[free]
    scores = approx_fprime(best, densities, centered=True)
    inverse = np.linalg.inv(approx_hess(best, lambda values: densities(values).sum()))
    ratio = errors(result)[free] / np.sqrt(np.diag(inverse @ scores.T @ scores @ inverse))
    assert np.all((ratio > 0.97) & (ratio < 1.25))


def test_auto_keeps_the_papers_shock_when_it_is_true(result):
    assert result.params.shock_dof is None
    assert "Student" not in " ".join(result.warnings)
    assert "shock_dof_std_error" not in result.details


def test_auto_finds_jumps_and_labels_the_addition():
    returns = simulated(JUMPY, 6000)
    result = fitted(returns)
    assert abs(result.params.shock_dof - 6) < 3 * result.details["shock_dof_std_error"] < 3
    assert "addition to the paper's model" in " ".join(result.warnings)
    assert fitted(returns, shock="normal").params.shock_dof is None


def test_student_can_be_forced():
    assert fitted(RETURNS, shock="student").params.shock_dof > 20


def test_nu_goes_below_four_only_when_freed():
    returns = simulated(replace(PAPER, nu=2.8), 6000)
    assert fitted(returns, shock="normal").params.nu == pytest.approx(4.05)
    assert fitted(returns, shock="normal", free_nu=True).params.nu == pytest.approx(2.8, abs=0.6)


@pytest.mark.parametrize("scale", [100, 1e-4])
def test_a_change_of_units_changes_nothing_else(result, scale):
    rescaled, factors = fitted(scale * RETURNS), np.array([scale, scale, scale, 1, 1, 1, 1])
    np.testing.assert_allclose(as_vector(rescaled.params), factors * as_vector(result.params), rtol=1e-5)
    np.testing.assert_allclose(errors(rescaled), factors * errors(result), rtol=0.02)


def test_the_length_of_a_period_rescales_the_estimate():
    daily = fitted(RETURNS, fixed={"tau_z": 0.4})
    slower = fitted(RETURNS, fixed={"tau_z": 1.6}, periods_per_year=62.5)
    factors = np.array([1 / 4, 1 / 2, 1 / 2, 4, 4, 1, 1])
    np.testing.assert_allclose(as_vector(slower.params), factors * as_vector(daily.params), rtol=1e-5)


def test_refit_reaches_what_a_fresh_fit_reaches(result):
    refitted = estimate(Observations.of(RETURNS), result.options).resample(np.random.default_rng(9))
    other = simulate_path(result.params, len(RETURNS), 1 / 250, np.random.default_rng(9))[0]
    assert criterion(as_vector(refitted), other) < fitted(other, shock="normal").criterion + 0.1


def test_without_a_slow_factor_its_time_scale_is_unidentified():
    result = fitted(RETURNS, fixed={"z_inf": 1e-12})
    assert errors(result)[FITTED.index("tau_z")] > 100 * result.params.tau_z


@settings(max_examples=25)
@given(st.sets(st.sampled_from(FITTED)), st.booleans())
def test_held_parameters_stay_exactly_where_they_are(names, one_factor):
    held = {name: getattr(THIN, name) for name in names} | ({"z_inf": 0.0} if one_factor else {})
    result = fitted(RETURNS[:1000], fixed=held)
    assert {name: getattr(result.params, name) for name in held} == held
    free = set(FITTED) - set(held) - ({"tau_z"} if one_factor else set())
    assert {name for name, error in zip(FITTED, errors(result), strict=True) if error > 0} == free


@pytest.mark.parametrize("shock", ["auto", "normal"])
def test_everything_held_scores_the_parameters(shock):
    result = fitted(RETURNS, fixed=dict(zip(FITTED, as_vector(THIN), strict=True)), shock=shock)
    assert result.params == THIN
    assert result.criterion == pytest.approx(-log_densities(as_vector(THIN)).sum())


def test_prices_on_a_coarse_grid_do_not_collapse_the_fit():
    prices = np.round(20 * np.exp(np.cumsum(RETURNS - RETURNS.mean())), 1)
    result = fitted(np.diff(np.log(prices)))
    assert result.converged
    assert result.params.y_inf + result.params.z_inf == pytest.approx(THIN.y_inf + THIN.z_inf, rel=0.2)
    assert "exactly zero" in result.warnings[-1]


AWKWARD = {
    "hostile": np.r_[hostile_returns(), RETURNS[:200]],
    "white noise": np.random.default_rng(0).standard_normal(800),
    "cauchy": np.random.default_rng(0).standard_cauchy(800),
    "two values": np.tile([0.01, -0.01], 400),
    "one move": np.r_[np.zeros(400), 0.01, np.zeros(400)],
    "nearly constant": 0.01 + 1e-9 * RETURNS[:800],
    "constant but once": np.r_[np.full(400, 0.001), 0.01, np.full(400, 0.001)],
    "bad tick": np.r_[RETURNS[:400], 9.0, -9.0, RETURNS[400:800]],
}


@pytest.mark.slow
@pytest.mark.parametrize("shock", ["auto", "normal"])
@pytest.mark.parametrize("returns", AWKWARD.values(), ids=AWKWARD)
def test_awkward_series_give_finite_figures_within_the_bounds(returns, shock):
    result, space = fitted(returns, shock=shock), search_space(np.std(returns) * 250**0.5, FitOptions())
    assert np.all((space.lower <= as_vector(result.params)) & (as_vector(result.params) <= space.upper))
    assert np.isfinite(
        [*errors(result), *result.correlation.to_numpy().ravel(), *result.details.values()]
    ).all()


def test_swapped_factors_are_found_and_named():
    swapped = replace(PAPER, tau_y=0.5, tau_z=0.02, y_inf=0.08, z_inf=0.08)
    result = sv.fit(simulated(swapped, 10_000), "likelihood", bootstrap=0, shock="normal")
    assert result.params.tau_z < 0.05 < 0.2 < result.params.tau_y
    assert "swapped roles" in " ".join(result.warnings)
