"""The GMM on the curves of absolute returns, as a user calls it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sv_core as sv
from support.models import as_vector
from sv_core.estimation.moments.conditions import Conditions
from sv_core.estimation.options import FitOptions

FAT_TAILS = sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.04, tau_z=0.4, rho_xy=-0.7, nu=3.5)


@pytest.fixture(scope="module")
def returns():
    return sv.simulate(FAT_TAILS, 6000)["return"]


def test_long_samples_give_back_a_nu_under_four():
    fits = [sv.fit(sv.simulate(FAT_TAILS, 200_000, s)["return"], power=1, bootstrap=0) for s in range(5)]
    assert_allclose(
        np.median([as_vector(f.params) for f in fits], axis=0)[1:], as_vector(FAT_TAILS)[1:], 0.15
    )


def test_the_fitted_curve_lies_on_the_papers_sample(paper_returns):
    sample = sv.sample_curves(paper_returns, power=1)["acf"]

    def miss(power):
        p = sv.fit(paper_returns, power=power, bootstrap=0).params
        return np.sqrt(np.mean((sv.volatility_acf(p, sample.index / 250, power=1) - sample) ** 2))

    assert miss(1) < min(0.02, miss(2) / 2)


def test_the_centring_bias_is_taken_off():
    """Over many short samples, the corrected ACF averages what it would about the true mean size."""
    p = sv.Params(y_inf=0.05, z_inf=0.1, tau_y=0.02, tau_z=0.2, rho_xy=0, nu=8)
    samples = [sv.simulate(p, 1500, seed)["return"].to_numpy() for seed in range(600)]
    conditions = [Conditions(sample, FitOptions(power=1)) for sample in samples]
    exact = sv.volatility_acf(p, np.arange(200, 376) / 250, power=1).mean()
    raw = np.mean([each.sample.acf[200:] for each in conditions])
    corrected = np.mean([each.target[-176:] for each in conditions])
    assert abs(corrected - exact) < abs(raw - exact) / 3


def test_the_bootstrap_refits_with_the_same_power_and_the_fit_survives_saving(returns, tmp_path):
    result = sv.fit(returns, power=1, bootstrap=30)
    assert 2 < result.table.loc["nu", "lower"] < 4
    assert result.trustworthy
    assert (result.details["acf_first_lag"], result.details["acf_last_lag"]) == (1, 500)
    sv.save_fit(result, tmp_path / "fit.json")
    assert sv.load_fit(tmp_path / "fit.json").options.power == 1


def test_units_change_only_the_levels(returns):
    small, large = (as_vector(sv.fit(k * returns, power=1, bootstrap=0).params) for k in (1, 3))
    assert_allclose(large / small, [3, 3, 3, 1, 1, 1, 1], rtol=1e-4)


def test_wrong_fixed_parameters_are_a_misfit(returns):
    assert sv.fit(returns, power=1, bootstrap=0, fixed={"nu": 3.5}).trustworthy
    result = sv.fit(returns, power=1, bootstrap=0, fixed={"nu": 40})
    assert result.grade == "misfit"
    assert result.details["acf_misfit"] > 2


@pytest.mark.parametrize(
    "change",
    [
        lambda r: np.r_[r[:300], 30 * r[300:600]],
        lambda r: np.r_[1e-6 * r[:599], 0.2],
        lambda r: 0.01 * np.sign(r[:600] - np.median(r[:600])),
    ],
    ids=["permanent jump", "one return is all", "one size"],
)
@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
def test_a_series_unlike_the_model_gets_a_finite_untrusted_fit(returns, change):
    result = sv.fit(change(returns.to_numpy()), power=1, bootstrap=20, acf_lags=(1, 300))
    assert np.isfinite(result.table[["estimate", "lower", "upper"]]).all().all()
    assert not result.trustworthy


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"power": 3}, "power must be 2 or 1"),
        ({"power": 1, "formula": "published"}, "squared returns only"),
        ({"power": 1, "method": "paper"}, "option of method 'gmm'"),
        ({"power": 1, "fixed": {"nu": 2}}, "nu > 2"),
        ({"fixed": {"nu": 3}}, "power=1"),
    ],
)
def test_bad_options_are_refused(returns, options, words):
    with pytest.raises(sv.ParameterError, match=words):
        sv.fit(returns, **options)
