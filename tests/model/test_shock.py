"""The Student-t shock in the return's moments and density."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import trapezoid

import sv_core as sv
from support.models import GENERAL, THIN_TAILS
from sv_core.model import moments
from sv_core.model.densities import ReturnLaw
from sv_core.model.shape import model_shape, sample_shape
from sv_core.model.shock import absolute_moment, return_tail_exponent

DT = 1 / 250
SHOCKED = replace(GENERAL, shock_dof=12)


@pytest.mark.parametrize("order", range(6))
def test_the_shock_has_the_moments_of_a_unit_variance_student(order):
    expected = stats.t(12, scale=math.sqrt(10 / 12)).expect(lambda x: abs(x) ** order)
    assert absolute_moment(SHOCKED, order) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("periods", [0.3, 1, 2.5, 20, 250])
@pytest.mark.parametrize("frequency", [250, 12])
def test_at_constant_volatility_the_kurtosis_is_that_of_independent_students(periods, frequency):
    p = sv.Params(0.2, 0, 1, 1, 0, 1e12, shock_dof=6)
    whole, rest = divmod(periods, 1)
    expected = 3 + 3 * (whole + rest**2) / periods**2
    assert model_shape(p, periods / frequency, None, frequency)[1] == pytest.approx(expected, rel=1e-7)


def test_shape_by_horizon_agrees_with_simulation():
    returns = sv.simulate(SHOCKED, 2_000_000)["return"].to_numpy()
    for days in (1, 5, 20):
        assert_allclose(sample_shape(returns, days), model_shape(SHOCKED, days * DT), rtol=0.04, atol=0.01)
    assert model_shape(SHOCKED, DT)[1] / model_shape(GENERAL, DT)[1] == pytest.approx(10 / 8)


def test_a_horizon_of_whole_periods_does_not_hang_on_rounding():
    nearby = [sv.return_moment(SHOCKED, 4, 7 * DT * (1 + nudge), (0.3, 0.1)) for nudge in (-1e-12, 0, 1e-12)]
    assert_allclose(nearby, nearby[1], rtol=1e-9)


def test_the_sparse_route_agrees_with_the_dense_one(monkeypatch):
    dense = sv.return_moment(SHOCKED, 5, 6.5 * DT, (0.2, 0.1))
    monkeypatch.setattr(moments, "_DENSE_SIZE", 0)
    assert sv.return_moment(SHOCKED, 5, 6.5 * DT, (0.2, 0.1)) / dense == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize("start", [None, (0.1, 0.1)])
def test_moments_end_at_the_degrees_of_freedom_even_from_a_start(start):
    p = replace(THIN_TAILS, shock_dof=4)
    assert sv.return_moment(p, 2, 1, start) == sv.return_moment(THIN_TAILS, 2, 1, start)
    assert -1 < sv.return_moment(p, 3, 1, start) < 0
    assert sv.return_moment(p, 4, 1, start) == math.inf
    assert "4 degrees of freedom" in sv.return_moment(p, 4, 1, start).reason


def test_the_return_law_has_the_shock():
    p = replace(THIN_TAILS, shock_dof=4)
    law, at = ReturnLaw.of(p, DT), np.linspace(0, 0.04, 801)
    beyond = law.beyond(at[-1:])[0]
    assert 2 * trapezoid(law.density(at), at) + beyond == pytest.approx(1, abs=1e-5)
    assert beyond == pytest.approx((sv.simulate(p, 500_000)["return"].abs() > 0.04).mean(), rel=0.08)
    near, far = law.beyond(np.array([3.0, 6.0]))
    assert math.log2(near / far) == pytest.approx(return_tail_exponent(p), abs=0.01)
