from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy import stats
from simulator_error import scheme_moments

import sv_core as sv
from support.models import GENERAL, THIN_TAILS, models
from sv_core.model.catalogue import TABLE_1
from sv_core.model.simulation import simulate_path


@given(models())
def test_paths_are_finite_positive_and_seeded(p):
    path = sv.simulate(p, 200, seed=3)
    assert list(path.columns) == ["return", "y", "z"]
    assert np.isfinite(path).all().all()
    assert (path["y"] > 0).all()
    assert ((path["z"] > 0) == (p.z_inf > 0)).all()
    assert path.equals(sv.simulate(p, 200, seed=3))
    assert not path.equals(sv.simulate(p, 200, seed=4))


@pytest.mark.parametrize("day", [0, 30])
def test_the_factors_start_and_stay_in_their_stationary_law(day):
    rng = np.random.default_rng(0)
    _, y, z = np.array([simulate_path(TABLE_1, day + 1, 1 / 250, rng)[:, day] for _ in range(4000)]).T
    for draws, level in ((y, 0.095), (z, 0.052)):
        assert stats.kstest(draws, stats.invgamma(4.15, scale=3.15 * level).cdf).pvalue > 0.001


def test_correlated_factors_start_correlated():
    rng = np.random.default_rng(0)
    _, y, z = np.array([simulate_path(GENERAL, 1, 1 / 250, rng)[:, 0] for _ in range(4000)]).T
    covariance = sv.factor_moment(GENERAL, 1, 1) - 0.09 * 0.07
    assert np.cov(y, z)[0, 1] == pytest.approx(covariance, rel=0.25)


@pytest.mark.parametrize("p", [TABLE_1, replace(TABLE_1, tau_y=0.004, nu=6)])
def test_the_discretisation_error_is_small(p):
    exact = [sv.factor_moment(p, order, 0) for order in range(1, 5)]
    assert scheme_moments(p) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("frequency", [250, 12])
def test_one_return_has_the_exact_moments(frequency):
    p = replace(THIN_TAILS, mu=0.2)
    returns = (
        sv.simulate(p, 8000 * frequency, periods_per_year=frequency)["return"].to_numpy() - 0.2 / frequency
    )
    for order in (1, 2, 3, 4):
        batches = (returns**order).reshape(50, -1).mean(axis=1)
        assert abs(batches.mean() - sv.return_moment(p, order, 1 / frequency)) < 4 * stats.sem(batches)


def test_a_student_shock_keeps_the_variance_and_fattens_the_tails():
    plain, jumpy = (sv.simulate(replace(THIN_TAILS, shock_dof=dof), 500_000)["return"] for dof in (None, 10))
    assert jumpy.var() / plain.var() == pytest.approx(1, abs=0.01)
    assert (jumpy.kurt() + 3) / (plain.kurt() + 3) == pytest.approx(8 / 6, rel=0.06)


@pytest.mark.parametrize(
    "arguments", [{"days": 0}, {"days": 2.5}, {"days": 10, "seed": -1}, {"days": 10, "start": 3}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(sv.ParameterError, match=list(arguments)[-1]):
        sv.simulate(TABLE_1, **arguments)
