"""Profiles against cold searches by SciPy, and the moves that follow a fit's correlations against a normal law."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.estimation.moments.conditions import Conditions
from sv_core.estimation.moments.held import HeldFits, MomentFit
from sv_core.estimation.moments.matching import KERNEL_POINT
from sv_core.estimation.space import search_space
from sv_core.exploration.allowed_range import AllowedRange
from sv_core.exploration.correlated import Correlated
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("sp500").between(*PAPER_SPAN)


@pytest.fixture(scope="module")
def fit(data):
    return sv.fit(data, bootstrap=0)


def cold_search(fit, returns, name, value, slowest_floor):
    """The least criterion that SciPy finds from random starts."""
    conditions, rng = Conditions(returns.to_numpy(), fit.options), np.random.default_rng(0)
    space = search_space(conditions.volatility, fit.options).with_bounds(tau_z=(slowest_floor, 10))
    lower, upper = conditions.coordinates.box(space.holding(**{name: value}))
    weights, free = conditions.weights(int(fit.matched.acf_first_lag)), lower < upper

    def residuals(values):
        point = lower.copy()
        point[free] = values
        return weights * (conditions.model(point) - conditions.target)

    starts = rng.uniform(lower, np.minimum(upper, [1, 1, 9, 9, 1, 1]).clip(lower), (6, 6))[:, free]
    return min(
        2 * least_squares(residuals, start, bounds=(lower[free], upper[free])).cost for start in starts
    )


@pytest.mark.parametrize("name", KERNEL_POINT)
def test_a_row_is_as_good_as_a_cold_search_and_never_beats_the_fit(name):
    seed = KERNEL_POINT.index(name)
    returns = sv.simulate(TABLE_1, 3000, seed)["return"]
    fit = sv.fit(returns, bootstrap=0, power=1 + seed % 2)
    rows, floor = sv.profile(fit, returns, name), sv.profile(fit, returns, "tau_z").index[0]
    assert rows["rise"].min() == 0 and rows["rise"].idxmin() == pytest.approx(
        getattr(fit.params, name), rel=1e-3
    )
    assert rows["rise"].to_numpy() == pytest.approx(rows["criterion"] - fit.criterion, abs=1e-4)
    for value in rows.index[2::9]:
        assert rows["criterion"][value] <= cold_search(fit, returns, name, value, floor) + 0.1


def test_rows_keep_the_lags_that_a_held_fit_would_change(data, fit):
    assert sv.fit(data, bootstrap=0, fixed={"tau_y": 0.12}).criterion < fit.criterion
    assert sv.profile(fit, data, "tau_y", 0.12)["criterion"].item() > fit.criterion


def test_there_and_back_is_the_same_across_the_one_factor_branch(data, fit):
    values = list(np.geomspace(0.15, 3, 9))
    there, back = (sv.profile(fit, data, "tau_z", order) for order in (values, values[::-1]))
    pd.testing.assert_frame_equal(there, back[::-1])
    alone = pd.concat(sv.profile(fit, data, "tau_z", [value]) for value in values)
    assert alone["criterion"].to_numpy() == pytest.approx(there["criterion"], abs=1e-3)
    assert there["note"].iloc[0] == "z_inf at a bound; outside the fit's bounds"
    assert there["z_inf"].iloc[0] == 0 < there["z_inf"].iloc[-1]


def test_what_the_fit_held_or_left_out_stays_so(data):
    fit = sv.fit(data, bootstrap=0, fixed={"nu": 5}, leave_out=[("1987-10", "1987-10")])
    rows = sv.profile(fit, data, "tau_z", [fit.params.tau_z, 3])
    assert (rows["nu"] == 5).all() and rows["criterion"].iloc[0] == pytest.approx(fit.criterion)
    freed = sv.profile(fit, data, "nu")
    assert freed["rise"].min() == 0 and freed["criterion"].min() < fit.criterion


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("mu", None, "tau_z"),
        ("nu", [3.5], "absolute returns"),
        ("tau_z", [-1], "tau_z > 0"),
        ("tau_z", [], "list of numbers"),
        ("tau_z", [np.nan], "finite number"),
        ("tau_z", "long", "finite number"),
        ("rho_xy", [2], "between -1 and 1"),
    ],
)
def test_bad_arguments_are_refused_with_the_remedy(data, fit, name, values, words):
    with pytest.raises(sv.ParameterError, match=words):
        sv.profile(fit, data, name, values)


def test_other_data_and_other_methods_are_refused(data, fit):
    with pytest.raises(sv.DataError, match="not the ones that were fitted"):
        sv.profile(fit, data.between("1990"), "nu")
    short = data.between("2009")
    with pytest.raises(sv.ParameterError, match='Fit by "gmm"'):
        sv.profile(sv.fit(short, "bayes"), short, "nu")


def test_the_allowed_range_ends_where_the_rise_meets_the_simulated_quantile(data, fit, monkeypatch):
    """With rises that are a known multiple of a χ², the limit is known too."""
    held = HeldFits(MomentFit.of(fit, observe(data)), "y_inf", {})
    monkeypatch.setattr(held, "simulated_rise", lambda truth, rng: 5 * rng.chisquare(1))
    lower, upper = (AllowedRange(held).end(side) for side in (-1, 1))
    assert lower.value < fit.params.y_inf < upper.value
    for end in (lower, upper):
        assert end.limit == pytest.approx(5 * 3.84, rel=0.4)
        assert held.rise(held.along([end.value])[0]) == pytest.approx(end.limit, rel=0.2)


@pytest.mark.slow
def test_the_calibration_allows_the_truth_and_rules_out_the_wrong_sign():
    returns = sv.simulate(TABLE_1, 2500, 0)["return"]
    fit = sv.fit(returns, bootstrap=0, power=1)
    rows = sv.profile(fit, returns, "rho_xy", [TABLE_1.rho_xy, 0.5], calibrate=True)
    assert rows["allowed"].tolist() == [True, False]


def test_correlated_parameters_take_a_normal_laws_conditional_means(fit):
    names, errors = ["y_inf", "z_inf", "rho_xy"], np.array([0.01, 0.008, 0.05])
    among = np.array([[1, -0.8, 0.3], [-0.8, 1, 0.1], [0.3, 0.1, 1]])
    table, correlation = fit.table.copy(), fit.correlation * 0 + np.eye(7)
    centre = table.loc[names, "estimate"].to_numpy()
    table.loc[names, ["lower", "upper"]] = np.c_[centre - 1.96 * errors, centre + 1.96 * errors]
    correlation.loc[names, names] = among
    normal, covariance = replace(fit, table=table, correlation=correlation), among * np.outer(errors, errors)

    alone = Correlated(normal, "y_inf", {})
    moved, rise = alone.at(centre[0] + 0.02)
    assert [moved[name] for name in names] == pytest.approx(centre + covariance[0] / covariance[0, 0] * 0.02)
    assert (moved["tau_z"], rise) == pytest.approx((fit.params.tau_z, 4))
    assert alone.allowed == pytest.approx(normal.interval("y_inf")[1:])

    locked, shifts = Correlated(normal, "y_inf", {"z_inf": centre[1] + 0.004}), np.array([0.01, 0.004])
    moved, _ = locked.at(centre[0] + 0.01)
    assert moved["rho_xy"] == pytest.approx(
        centre[2] + covariance[2, :2] @ np.linalg.solve(covariance[:2, :2], shifts)
    )
    assert np.ptp(locked.allowed) == pytest.approx(2 * 1.96 * 0.01 * 0.6)
