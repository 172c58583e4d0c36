"""The curves of absolute returns, and the Student-t shock in the curves of both powers."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import sv_core as sv
from support.models import GENERAL, THIN_TAILS, models
from sv_core.model.catalogue import TABLE_1
from sv_core.model.exponentials import acf_parts, leverage_parts
from sv_core.model.general_curves import general_acf, general_leverage
from sv_core.model.powers import why_undefined
from sv_core.model.simulation import simulate_path

DT = 1 / 250
LAGS = np.array([0, 1, 5, 20, 250]) * DT
FAT_TAILS = st.floats(2.01, 50)
SHOCKS = st.none() | st.floats(2.1, 200)


@given(models(), FAT_TAILS, FAT_TAILS, SHOCKS)
def test_the_two_exponentials_add_up_to_the_generator_route(p, nu, nu_z, dof):
    p = replace(p, nu=nu, nu_z=nu_z, shock_dof=dof)
    for parts, general in ((leverage_parts, general_leverage), (acf_parts, general_acf)):
        found = parts(p, power=1)
        total = sum((part(LAGS) for part in found), 0 * LAGS)
        assert_allclose(total, general(p, LAGS, power=1), rtol=1e-7, atol=1e-9)
        assert all(part.rate == pytest.approx(1 / {"Y": p.tau_y, "Z": p.tau_z}[part.name]) for part in found)


@pytest.mark.parametrize("dof", [None, 2.5, 7])
def test_the_fitted_model_has_its_closed_forms(dof):
    p = sv.Params(0.08, 0.09, 0.08, 1.5, -0.85, 2.5, shock_dof=dof)
    normal = stats.halfnorm.mean()
    size = normal if dof is None else stats.t(dof, scale=math.sqrt(1 - 2 / dof)).expect(abs)
    fast, slow, level = 0.08**2 / 0.5, 0.09**2 / 0.5, 0.17
    covariance = fast * np.exp(-LAGS / 0.08) + slow * np.exp(-LAGS / 1.5)
    acf = size**2 * covariance / (level**2 + fast + slow - size**2 * level**2)
    response = -0.85 * p.sigma_y * (0.08 * level + fast) * np.exp(-LAGS / 0.08)
    assert_allclose(sv.volatility_acf(p, LAGS, power=1), acf, rtol=1e-6)
    assert_allclose(sv.leverage(p, LAGS, power=1), response / (normal * size * level**3), rtol=1e-6)


def plain_curves(now, later, power):
    """The definitions, on pairs of returns."""
    size, later_size = np.abs(now) ** power, np.abs(later) ** power
    leverage = np.cov(now, later_size)[0, 1] / size.mean() ** (1 + 2 / power)
    return leverage, np.corrcoef(size, later_size)[0, 1]


@pytest.mark.parametrize(
    ("p", "powers"),
    [
        (replace(TABLE_1, mu=0, nu=5), [1]),
        (replace(TABLE_1, mu=0, nu=5, shock_dof=5), [1]),
        (replace(GENERAL, nu=6, nu_z=5), [1]),
        (replace(GENERAL, shock_dof=10), [1, 2]),
    ],
    ids=["normal", "student", "general normal", "general student"],
)
def test_the_curves_agree_with_simulation(p, powers):
    returns, lags = sv.simulate(p, 1_500_000)["return"].to_numpy(), np.array([2, 4, 6, 8])
    for power in powers:
        leverage, acf = np.mean([plain_curves(returns[:-k], returns[k:], power) for k in lags], axis=0)
        assert leverage == pytest.approx(sv.leverage(p, lags * DT, power=power).mean(), rel=0.04)
        assert acf == pytest.approx(sv.volatility_acf(p, lags * DT, power=power).mean(), rel=0.04 * power)


def test_absolute_curves_from_a_start_agree_with_simulation_where_no_stationary_one_exists():
    p, start = replace(GENERAL, tau_y=0.2, nu=1.9, nu_z=3, shock_dof=6), (0.3, 0.1)
    rng = np.random.default_rng(0)
    paths = np.array([simulate_path(p, 16, DT, rng, start) for _ in range(20_000)])
    volatility, size = paths[:, 1] + paths[:, 2], stats.t(6, scale=math.sqrt(4 / 6)).expect(abs)
    now, later = volatility[:, 5], volatility[:, 15]
    variances = [np.mean(v**2) - (size * v.mean()) ** 2 for v in (now, later)]
    acf = size**2 * np.cov(now, later)[0, 1] / np.sqrt(np.prod(variances))
    leverage = size * np.cov(paths[:, 0, 5], later)[0, 1] / DT / (size * now.mean()) ** 3
    at = {"power": 1, "start": start, "elapsed": 5 * DT}
    assert acf == pytest.approx(sv.volatility_acf(p, 10 * DT, **at), rel=0.05)
    assert leverage == pytest.approx(sv.leverage(p, 9.5 * DT, **at), rel=0.12)


def test_a_start_is_forgotten_in_the_end():
    p = replace(GENERAL, nu=3, shock_dof=5)
    for curve in (sv.leverage, sv.volatility_acf):
        assert_allclose(curve(p, LAGS, power=1, start=(0.5, 0), elapsed=30), curve(p, LAGS, power=1))


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("dof", [9e5, 2e6, 1e200])
def test_a_shock_of_many_degrees_is_the_normal_one(power, dof):
    for curve in (sv.leverage, sv.volatility_acf):
        shocked = curve(replace(TABLE_1, shock_dof=dof), LAGS, power=power)
        assert_allclose(shocked, curve(TABLE_1, LAGS, power=power), rtol=1e-5)


@pytest.mark.parametrize("p", [THIN_TAILS, GENERAL])
@pytest.mark.parametrize("start", [None, (0.1, 0.1)])
def test_squares_of_infinite_variance_do_not_correlate(p, start):
    assert not sv.volatility_acf(replace(p, shock_dof=4), LAGS, start=start, elapsed=1).any()
    assert 0 < sv.volatility_acf(replace(p, shock_dof=4.001), DT, start=start, elapsed=1) < 1e-3


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sv.leverage(replace(TABLE_1, nu=3), 0.1), "nu > 3.*power=1"),
        (lambda: leverage_parts(replace(TABLE_1, nu=3)), "nu > 3.*power=1"),
        (lambda: sv.volatility_acf(replace(GENERAL, nu=3.5), 0.1), "nu > 4.*power=1"),
        (lambda: sv.volatility_acf(replace(TABLE_1, nu=2), 0.1), "nu > 4.*typical_curves"),
        (lambda: sv.leverage(replace(TABLE_1, nu=2), 0.1, power=1), "nu > 2.*typical_curves"),
        (lambda: sv.volatility_acf(replace(TABLE_1, nu_z=2), 0.1, power=1), "nu_z > 2"),
        (lambda: sv.leverage(TABLE_1, 0.1, "published", power=1), "squared returns only"),
        *[
            (lambda power=power: sv.volatility_acf(TABLE_1, 0.1, power=power), "power must be 2")
            for power in (0, 3, 1.5, True, "1", None, [1])
        ],
    ],
)
def test_a_refusal_names_the_remedy(call, words):
    with pytest.raises(sv.ParameterError, match=words):
        call()


def test_each_curve_exists_above_its_own_order():
    p = replace(TABLE_1, nu=3.5)
    missing = [(curve, q) for curve in ("leverage", "acf") for q in (1, 2) if why_undefined(p, curve, q)]
    assert missing == [("acf", 2)]
