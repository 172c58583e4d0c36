"""Refits of GMM on other lags, and the names of fits that stand side by side."""

import pytest

import sv_core as sv
from sv_core.estimation.reading.comparison import fit_names
from sv_core.exploration.refits import MATCHED
from sv_core.exploration.stability import Interval, judged
from svdash import charts


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq")


@pytest.fixture(scope="module")
def fit(data):
    return sv.fit(data, bootstrap=0)


def test_each_refit_changes_one_thing_and_comes_only_on_request(fit, data):
    assert not sv.robustness(fit, data).fits.keys() & MATCHED
    checked, first = sv.robustness(fit, data, lags=True), fit.matched.acf_first_lag
    half, twice, shorter, longer, other = (checked.fits[name] for name in MATCHED)
    assert [one.matched.acf_first_lag for one in (half, twice)] == [first // 2, 2 * first]
    assert [one.matched.acf_last_lag for one in (half, twice, shorter, longer)] == [250, 250, 125, 500]
    assert other.params == sv.fit(data, power=1, bootstrap=0).params
    assert checked.table["assumption"]["half_last_lag"] == "with lags up to 125"


def test_a_first_lag_of_one_cannot_be_halved(data):
    checked = sv.robustness(sv.fit(data, power=1, bootstrap=0), data, lags=True)
    assert "no room" in checked.skipped["half_first_lag"]
    assert checked.fits["other_power"].options.power == 2


@pytest.mark.parametrize(
    ("refit", "estimate", "verdict"),
    [
        ("half_last_lag", 10, "moves"),
        ("twice_first_lag", 0.45, "moves"),
        ("other_power", 1.5, "untold"),
        ("without", 10, "untold"),
    ],
)
def test_a_loose_time_scale_moves_if_other_lags_halve_or_double_it(refit, estimate, verdict):
    own, other = (Interval("tau_z", value, 0.1, 10, told=False, trusted=True) for value in (1, estimate))
    assert judged("slow_time", {"fit": own, refit: other}).verdict == verdict


def test_fits_are_named_by_what_differs_and_drawn_over_one_series(fit, data):
    first = int(fit.matched.acf_first_lag)
    early = sv.fit(data, acf_lags=(1, None), bootstrap=0)
    one_factor = sv.fit(data, acf_lags=(first, None), fixed={"z_inf": 0}, bootstrap=0)
    assert fit_names([fit, early]) == [f"GMM, K′ = {first}", "GMM, K′ = 1"]
    assert fit_names([fit, one_factor]) == ["GMM", "GMM, one factor"]
    figure = charts.autocorrelation(data, [fit, early, fit.params])
    assert [trace.name for trace in figure.data] == ["Data", "GMM", "GMM, K′ = 1", "Model"]
    assert figure.data[2].y[19] == pytest.approx(sv.volatility_acf(early.params, 20 / 250), rel=1e-5)
    assert [(shape.x0, shape.x1) for shape in figure.layout.shapes] == [(0.5, first - 0.5)]
    with pytest.raises(sv.ParameterError, match="only one Params"):
        charts.leverage(data, [fit.params, early.params])
