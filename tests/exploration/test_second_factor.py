"""GMM's test of one factor against two."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.estimation.facts import SecondFactorTest

TWO = sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.04, tau_z=1.5, rho_xy=-0.85, nu=4)


@pytest.fixture(scope="module")
def returns():
    return sv.simulate(TWO, 5000, 0)["return"]


@pytest.fixture(scope="module")
def fit(returns):
    return sv.fit(returns, power=1, bootstrap=20)


def test_its_statistic_is_the_profile_at_zero_and_the_gap_between_the_two_fits(returns):
    free = sv.fit(returns, bootstrap=0)
    test = sv.second_factor_test(free, returns, 19)
    assert test.statistic == pytest.approx(sv.profile(free, returns, "z_inf", [0])["rise"].iloc[0])
    assert test.statistic == pytest.approx(test.one_factor.criterion - free.criterion, abs=0.01)
    assert test.one_factor.params.z_inf == 0
    assert test.one_factor.matched == free.matched


def test_it_finds_a_true_second_factor_and_a_fit_can_carry_the_same_answer(fit, returns):
    partial = []
    tested = sv.fit(
        returns, power=1, bootstrap=100, seed=3, test_second_factor=True, on_estimate=partial.append
    )
    assert tested.second_factor_p == sv.second_factor_test(fit, returns, 99, seed=3).p_value == 0.01
    assert tested.answers[0].detail == "p ≤ 0.01 against one"
    assert [(one.uncertainty, one.second_factor_p) for one in partial] == [
        ("asymptotic", None),
        ("bootstrap", None),
    ]
    assert fit.second_factor_p is None


@pytest.mark.slow
def test_one_factor_samples_seldom_give_a_small_p_value():
    samples = [sv.simulate(replace(TWO, y_inf=0.17, z_inf=0), 2000, seed)["return"] for seed in range(20)]
    values = [
        sv.second_factor_test(sv.fit(x, bootstrap=0), x, 19, seed).p_value for seed, x in enumerate(samples)
    ]
    assert np.sum(np.array(values) <= 0.05) <= 3
    assert np.median(values) > 0.3


@pytest.mark.parametrize(
    ("p_value", "headline", "detail"),
    [
        (0.005, "Yes", "p ≤ 0.005"),
        (0.015, "Probably", "p = 0.015 ± 0.009"),
        (0.04, "Perhaps", "p = 0.04 ± 0.01"),
        (0.09, "Perhaps", "p = 0.09 ± 0.02"),
        (0.4, "No sign", "p = 0.40 ± 0.03"),
    ],
)
def test_the_answer_says_where_another_seed_could_change_it(fit, p_value, headline, detail):
    answer = replace(fit, details=fit.details | SecondFactorTest(5, p_value, 199).as_details()).answers[0]
    assert (answer.headline, answer.detail) == (headline, f"{detail} against one")


def test_what_it_cannot_test_is_refused_with_the_remedy(fit, returns):
    with pytest.raises(sv.ParameterError, match="with z_inf free"):
        sv.second_factor_test(sv.fit(returns, fixed={"z_inf": 0}, bootstrap=0), returns)
    with pytest.raises(sv.ParameterError, match="a test of its own"):
        sv.second_factor_test(sv.fit(returns[:600], "bayes"), returns[:600])
    with pytest.raises(sv.ParameterError, match="19"):
        sv.second_factor_test(fit, returns, samples=5)
    with pytest.raises(sv.DataError, match="not the ones that were fitted"):
        sv.second_factor_test(fit, returns[1:])
