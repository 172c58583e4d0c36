"""The parts of the moment estimators, each against a plain route."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from statsmodels.stats.sandwich_covariance import S_hac_simple

import sv_core as sv
from support.models import THIN_TAILS, as_vector, models
from sv_core.data.intake import observe
from sv_core.estimation.moments import gmm, paper
from sv_core.estimation.moments.conditions import Conditions
from sv_core.estimation.moments.criterion_map import criterion_map
from sv_core.estimation.moments.kernel import ABSOLUTE, EXACT, PUBLISHED, minimise, write_conditions
from sv_core.estimation.moments.matching import MomentCoordinates
from sv_core.estimation.options import FitOptions
from sv_core.model.catalogue import TABLE_1

DT = 1 / 250
UNKNOWNS = np.array([0.01, 0.55, 0.3, 3, 5, -0.6, 0.2])


@given(models(general=False), st.sampled_from(["exact", "published"]))
def test_the_kernel_matches_the_library(p, formula):
    scale, years, out = 0.013, np.arange(1, 41) * DT, np.empty(83)
    variant = PUBLISHED if formula == "published" else EXACT
    write_conditions(MomentCoordinates(scale, DT).point(p.as_dict()), variant, out)
    sigma = [sum(math.comb(k, m) * sv.factor_moment(p, m, k - m) for m in range(k + 1)) for k in (1, 2, 3)]
    gaussian = np.array([(2 / math.pi) ** 0.5, 1, (8 / math.pi) ** 0.5])
    assert_allclose(out[:3], gaussian * sigma * (DT**0.5 / scale) ** np.arange(1, 4), rtol=1e-9)
    assert_allclose(out[3:43], scale * sv.leverage(p, years, formula), rtol=1e-8, atol=1e-12)
    assert_allclose(out[43:], sv.volatility_acf(p, years), rtol=1e-8, atol=1e-12)


@given(models(general=False), st.floats(2.01, 50))
def test_the_absolute_kernel_matches_the_library(p, nu):
    p, scale, years, out = replace(p, nu=nu), 0.013, np.arange(1, 401) * DT, np.empty(802)
    write_conditions(MomentCoordinates(scale, DT).point(p.as_dict()), ABSOLUTE, out)
    moments = [
        (p.y_inf + p.z_inf) * math.sqrt(2 * DT / math.pi) / scale,
        sv.return_moment(p, 2, DT) / scale**2,
    ]
    curves = [scale * sv.leverage(p, years, power=1), sv.volatility_acf(p, years, power=1)]
    assert_allclose(out, np.concatenate([moments, *curves]), rtol=1e-8, atol=1e-12)


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_the_solver_does_as_well_as_scipy(seed, power):
    solution = gmm.solve(sv.simulate(TABLE_1, 5000, seed)["return"].to_numpy(), FitOptions(power=power))
    conditions, weights = solution.conditions, solution.conditions.weights(solution.k_prime)
    bounds = conditions.coordinates.box(solution.space)
    point, value, converged = minimise(
        conditions.coordinates.starts(conditions.sample.x)[0],
        *bounds,
        conditions.variant,
        conditions.target,
        weights,
    )
    polished = least_squares(
        lambda at: weights * (conditions.model(at) - conditions.target), point, bounds=bounds
    )
    assert converged
    assert value == pytest.approx(2 * polished.cost, rel=1e-5)


@pytest.mark.parametrize("power", [1, 2])
def test_exact_conditions_give_back_their_parameters(simulated, power):
    conditions, truth = Conditions(simulated.to_numpy(), FitOptions(power=power)), UNKNOWNS[1:]
    lower, upper = np.array([[0.01, 0, 0, 0, -1, 0.02], [3, 3, 8, 8, 1, 0.247]])
    start = conditions.coordinates.starts(conditions.sample.x)[0]
    point, _, _ = minimise(
        start, lower, upper, conditions.variant, conditions.model(truth), conditions.weights(40)
    )
    assert_allclose(point, truth, rtol=1e-4)


@pytest.mark.parametrize(("power", "exponent"), [(1, 3), (2, 2)])
def test_the_influence_by_fft_matches_the_whole_matrix(simulated, power, exponent):
    options = FitOptions(leverage_lags=(1, 20), acf_lags=(1, 20), power=power)
    conditions = Conditions(simulated.to_numpy(), options)
    sample, x = conditions.sample, conditions.sample.x
    mean = np.mean(np.abs(x) ** power)
    s = np.abs(x) ** power - mean
    later = dict(enumerate((np.r_[s[k:], np.zeros(k)] for k in range(1, 21)), 1))
    rows = [np.abs(x), x**2, np.abs(x) ** 3][: power + 1]
    rows += [
        x * ahead / mean**exponent - exponent * sample.leverage[k] * s / mean for k, ahead in later.items()
    ]
    rows += [(s * ahead - sample.acf[k] * s**2) / s.var() for k, ahead in later.items()]
    loadings = np.random.default_rng(0).normal(size=(6, len(rows)))
    assert_allclose(conditions.influence(loadings), loadings @ rows, atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("power", [1, 2])
def test_sandwich_errors_match_the_spread_in_long_thin_tailed_samples(power):
    options = FitOptions(fixed={"tau_z": 0.4}, power=power)
    fits = [gmm.estimate(observe(sv.simulate(THIN_TAILS, 60_000, s)["return"]), options) for s in range(60)]
    deviations = np.std([as_vector(fit.params) for fit in fits], axis=0)
    errors = np.median([np.sqrt(fit.covariance.diagonal()) for fit in fits], axis=0)
    assert_allclose(errors, deviations, rtol=0.35, atol=1e-12)


@pytest.mark.parametrize("newey_west", [0, 7])
def test_the_papers_means_and_omega_match_its_terms(simulated, newey_west, monkeypatch):
    monkeypatch.setattr(paper, "_BLOCK", 900)
    conditions = paper.RawConditions((simulated / simulated.std()).to_numpy(), 12, published=True)
    terms = conditions.terms(UNKNOWNS)
    assert_allclose(conditions.means(UNKNOWNS), terms.mean(axis=0), atol=1e-10)
    assert_allclose(
        conditions.omega(UNKNOWNS, newey_west), S_hac_simple(terms, newey_west) / len(terms), rtol=1e-7
    )


def test_the_papers_conditions_hold_at_the_truth():
    returns = sv.simulate(THIN_TAILS, 2_000_000)["return"].to_numpy()
    conditions = paper.RawConditions(returns / 0.01, 30, published=False)
    point = MomentCoordinates(0.01, DT).point(THIN_TAILS.as_dict())
    assert np.abs(conditions.means(np.r_[0, point])).max() < 0.03


@pytest.mark.parametrize("power", [1, 2])
def test_the_criterion_map_is_lowest_at_the_fit_and_has_the_ridge(paper_returns, power):
    returns, options = paper_returns.to_numpy(), FitOptions(power=power)
    p, shifts = gmm.solve(returns, options).params, np.array([-0.01, 0, 0.01])
    excess = criterion_map(returns, p, {"y_inf": p.y_inf + shifts, "z_inf": p.z_inf + shifts}, options)
    assert excess[1, 1] == pytest.approx(0, abs=1e-6)
    assert excess.argmin() == 4
    assert excess[0, 2] < excess[2, 2] / 5


def test_the_criterion_map_is_infinite_where_the_curves_do_not_exist(simulated):
    returns, axes = simulated.to_numpy(), {"nu": np.array([2, 3, 4, 5]), "rho_xy": np.array([-0.7])}
    for power, finite in ((1, [False, True, True, True]), (2, [False, False, False, True])):
        excess = criterion_map(returns, TABLE_1, axes, FitOptions(power=power))
        assert np.isfinite(excess[0]).tolist() == finite
    with pytest.raises(sv.ParameterError, match="power=1"):
        criterion_map(returns, replace(TABLE_1, nu=3), {"tau_y": [0.1], "rho_xy": [0]}, FitOptions())
