"""A sample's curves, and those that the model's samples typically show."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import sv_core as sv
from support.models import THIN_TAILS
from sv_core.model.catalogue import TABLE_1


@given(st.integers(30, 400), st.integers(1, 25), st.sampled_from([(1, 3), (2, 2)]))
def test_sample_curves_match_plain_sums(count, max_lag, powers):
    power, exponent = powers
    returns = 0.01 * np.random.default_rng(count).standard_t(4, count)
    x = returns - returns.mean()
    size = np.abs(x) ** power
    surprise = size - size.mean()
    expected = [
        [
            np.mean(x[:-k] * surprise[k:]) / size.mean() ** exponent,
            np.mean(x[k:] * surprise[:-k]) / size.mean() ** exponent,
            np.mean(surprise[:-k] * surprise[k:]) / size.var(),
        ]
        for k in range(1, max_lag + 1)
    ]
    assert_allclose(sv.sample_curves(returns, max_lag, power), expected, atol=1e-10)


@pytest.mark.parametrize(("p", "power"), [(TABLE_1, 2), (replace(TABLE_1, nu=2.5, shock_dof=5), 1)])
def test_fresh_samples_fall_about_the_median_and_nine_in_ten_in_the_band(p, power):
    typical = sv.typical_curves(p, 1000, 30, power, seed=1, samples=599)
    fresh = np.array([sv.sample_curves(sv.simulate(p, 1000, s)["return"], 30, power) for s in range(2, 302)])
    for column, name in enumerate(["leverage", "reverse_leverage", "acf"]):
        below = [
            np.mean(fresh[..., column] < typical[name + end].to_numpy()) for end in ("_lower", "", "_upper")
        ]
        assert (np.abs(np.subtract(below, [0.05, 0.5, 0.95])) < [0.03, 0.07, 0.03]).all(), name


@pytest.mark.parametrize("power", [1, 2])
def test_long_thin_tailed_samples_typically_show_the_exact_curves(power):
    # Short periods, since the exact curves are their limit.
    p, years = replace(THIN_TAILS, tau_y=0.02, tau_z=0.05, shock_dof=12), np.arange(1, 11) / 2500
    typical = sv.typical_curves(p, 100_000, 10, power, periods_per_year=2500, samples=19).mean()
    assert typical["acf"] == pytest.approx(sv.volatility_acf(p, years, power=power).mean(), rel=0.06)
    assert typical["leverage"] == pytest.approx(sv.leverage(p, years, power=power).mean(), rel=0.06)


def test_a_fit_gives_its_length_and_frequency():
    weekly = sv.simulate(TABLE_1, 600, periods_per_year=52)["return"]
    result = sv.fit(weekly, periods_per_year=52, bootstrap=0)
    own = sv.typical_curves(result, max_lag=5, samples=19)
    assert own.equals(sv.typical_curves(result.params, 600, 5, periods_per_year=52, samples=19))
    assert not own.equals(sv.typical_curves(result.params, 600, 5, samples=19))
    assert not own.equals(sv.typical_curves(result, max_lag=5, seed=1, samples=19))


def test_typical_curves_exist_where_the_exact_ones_do_not():
    assert np.isfinite(sv.typical_curves(replace(TABLE_1, nu=1.2, shock_dof=2.1), 300, 20)).all().all()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"periods": None}, "Give it as `periods`"),
        ({"periods": 250}, "Lower max_lag"),
        ({"power": 3}, "power must be 2"),
        ({"samples": 5}, "samples must be between 19"),
        ({"periods_per_year": 0}, "periods_per_year"),
        ({"p": {"nu": 3}}, "must be Params"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(sv.ParameterError, match=words):
        sv.typical_curves(**{"p": TABLE_1, "periods": 1000} | arguments)
