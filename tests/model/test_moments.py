import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import trapezoid

import sv_core as sv
from support.models import GENERAL, THIN_TAILS, models
from sv_core.model import moments
from sv_core.model.catalogue import TABLE_1
from sv_core.model.densities import ReturnLaw, factor_density
from sv_core.model.shape import model_shape, sample_shape


@given(models(general=False))
def test_the_variance_has_its_closed_form(p):
    rate = (p.y_inf + p.z_inf) ** 2 + (p.y_inf**2 + p.z_inf**2) / (p.nu - 2)
    assert sv.return_moment(p, 2, 0.3) == pytest.approx(0.3 * rate, rel=1e-9)
    assert sv.return_moment(p, 1, 0.3) == 0


@pytest.mark.parametrize("order", [4, 8, 14])
def test_over_an_instant_the_return_is_gaussian(order):
    horizon = 1e-10
    gaussian = stats.norm(0, 0.3 * horizon**0.5).moment(order)
    assert sv.return_moment(TABLE_1, order, horizon, (0.2, 0.1)) / gaussian == pytest.approx(1, rel=1e-5)


def test_the_sparse_route_agrees_with_the_dense_one(monkeypatch):
    dense = sv.return_moment(GENERAL, 7, 0.5)
    monkeypatch.setattr(moments, "_DENSE_SIZE", 0)
    assert sv.return_moment(GENERAL, 7, 0.5) / dense == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize(("p", "order"), [(TABLE_1, 5), (TABLE_1, 10**6), (replace(TABLE_1, nu=4), 4)])
def test_a_divergent_moment_is_infinite_and_says_why(p, order):
    moment = pickle.loads(pickle.dumps(sv.return_moment(p, order, 1)))
    assert moment == math.inf
    assert f"tail exponent is {p.nu:g}" in moment.reason


def test_a_start_or_an_absent_factor_keeps_moments_finite():
    assert 0 < sv.return_moment(TABLE_1, 6, 0.1, (0.1, 0.05)) < 1
    alone = replace(THIN_TAILS, z_inf=0)
    assert sv.return_moment(replace(alone, nu_z=2.5), 4, 0.1) == sv.return_moment(alone, 4, 0.1)


def test_independent_factors_have_inverse_gamma_moments():
    y, z = (stats.invgamma(12, scale=11 * level) for level in (0.1, 0.06))
    assert sv.factor_moment(THIN_TAILS, 3, 2) == pytest.approx(y.moment(3) * z.moment(2), rel=1e-10)
    assert math.isinf(sv.factor_moment(TABLE_1, 5, 0))
    assert math.isfinite(sv.factor_moment(TABLE_1, 4, 4))
    assert math.isinf(sv.factor_moment(replace(TABLE_1, rho_yz=0.5), 4, 4))
    at = np.linspace(0.01, 1, 50)
    assert_allclose(factor_density(0.1, 12, at), y.pdf(at))


def test_a_factor_mean_relaxes_exponentially():
    assert sv.factor_moment(TABLE_1, 1, 0, (0.3, 0.1), 0.07) == pytest.approx(0.095 + 0.205 / math.e)


@pytest.mark.parametrize("p", [THIN_TAILS, replace(THIN_TAILS, z_inf=0), replace(THIN_TAILS, nu=5), GENERAL])
def test_the_return_law_has_the_right_mass_variance_and_tail(p):
    law, at = ReturnLaw.of(p, 1 / 250), np.linspace(0, 1, 20_001)
    assert 2 * trapezoid(law.density(at), at) == pytest.approx(1, abs=1e-4)
    assert 2 * trapezoid(at**2 * law.density(at), at) == pytest.approx(
        sv.return_moment(p, 2, 1 / 250), rel=0.01
    )
    sizes = sv.simulate(p, 500_000)["return"].abs()
    assert law.beyond(np.array([0.025]))[0] == pytest.approx((sizes > 0.025).mean(), rel=0.08)


def test_the_tail_is_a_power_law_of_exponent_nu():
    near, far = ReturnLaw.of(TABLE_1, 1 / 250).beyond(np.array([3.0, 6.0]))
    assert math.log2(near / far) == pytest.approx(4.15, abs=0.05)


def test_shape_by_horizon_agrees_with_simulation():
    returns = sv.simulate(GENERAL, 3_000_000)["return"].to_numpy()
    assert_allclose(sample_shape(returns, 20), model_shape(GENERAL, 20 / 250), rtol=0.04)
    sums = np.convolve(returns[:500] - returns[:500].mean(), np.ones(1), "valid")
    assert_allclose(sample_shape(returns[:500], 1), [stats.skew(sums), stats.kurtosis(sums, fisher=False)])
