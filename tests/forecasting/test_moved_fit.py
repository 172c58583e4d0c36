from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from sv_core.filtering.moved_fit import moved_to

SLIDERS = ("y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq").between("2017")


@pytest.fixture(scope="module")
def fit(data):
    return sv.fit(data, "bayes")


def test_no_move_gives_the_fits_own_figures(fit, data):
    pd.testing.assert_frame_equal(
        sv.value_at_risk(moved_to(fit, fit.params), data), sv.value_at_risk(fit, data)
    )


@pytest.mark.parametrize("name", SLIDERS)
def test_a_tiny_move_changes_one_parameter_and_the_outlook_by_little(fit, data, name):
    moved = moved_to(fit, replace(fit.params, **{name: getattr(fit.params, name) * 0.999}))
    pd.testing.assert_frame_equal(moved.draws.drop(columns=name), fit.draws.drop(columns=name))
    assert moved.draws[name].median() / fit.draws[name].median() == pytest.approx(0.999, abs=2e-4)
    change = np.abs(sv.volatility_outlook(moved, data) / sv.volatility_outlook(fit, data) - 1).max(axis=None)
    assert 0 < change < 0.005


@pytest.mark.parametrize(
    "change",
    [
        {"z_inf": 0},
        {"rho_xy": -1},
        {"nu": 2.01},
        {"nu_z": 9},
        {"shock_dof": None},
        {"rho_xy": -0.9, "rho_xz": -0.43},
    ],
    ids=str,
)
def test_a_move_to_an_edge_leaves_every_draw_valid(fit, data, change):
    moved = moved_to(fit, replace(fit.params, **change))
    assert np.isfinite(sv.forecast_volatility(moved, data, 5)).all(axis=None)
    back = moved_to(moved, fit.params)
    assert np.isfinite(sv.forecast_volatility(back, data, 5)).all(axis=None)
