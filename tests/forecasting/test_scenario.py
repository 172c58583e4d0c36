"""The news impact curve, and the sketches of a drag."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.forecast_cases import JUMPY, simulated
from sv_core.filtering.inputs import Inputs
from sv_core.filtering.moved_fit import moved_to
from sv_core.filtering.volatility import current_volatility
from sv_core.forecasting.news import likely_moves
from sv_core.forecasting.scenario import Extent, Scenario, Sketcher

PAST = simulated(JUMPY, 1500, seed=5)
EXTENT = Extent(250, (1, 10), (0.95, 0.99), likely_moves(PAST))
DRAWS = pd.DataFrame({"tau_y": np.geomspace(0.04, 0.12, 11), "nu": np.linspace(5, 3.5, 11)})
FIT = SimpleNamespace(params=JUMPY, details={}, draws=DRAWS)


def figures(scenario):
    summary = scenario.summary
    tables = summary.now, summary.ahead, summary.risk, scenario.fan, scenario.news
    return np.concatenate([np.ravel(table) for table in tables])


def test_the_news_impact_is_the_volatility_after_appending_each_return():
    news = Scenario.of(Inputs.of(FIT, PAST), EXTENT).news
    for move, volatility in news.iloc[::8].items():
        assert volatility == pytest.approx(current_volatility(FIT, np.r_[PAST, move]).value)
    assert news.iloc[0] > news.iloc[-1]


@pytest.mark.parametrize("name", ["y_inf", "tau_y", "tau_z", "nu", "rho_xy"])
def test_a_sketch_is_exact_at_its_anchor_and_close_nearby(name):
    inputs = Inputs.of(FIT, PAST)
    sketcher = Sketcher(inputs, Scenario.of(inputs, EXTENT), EXTENT)
    np.testing.assert_allclose(figures(sketcher.at(JUMPY)), figures(sketcher.exact))
    moved = replace(JUMPY, **{name: 1.2 * getattr(JUMPY, name)})
    exact = figures(Scenario.of(Inputs.of(moved_to(FIT, moved), PAST), EXTENT))
    error, change = (
        abs(found / exact - 1) for found in (figures(sketcher.at(moved)), figures(sketcher.exact))
    )
    assert error.max() < 0.06
    assert error.mean() < min(0.01, change.mean())


def test_a_false_print_that_is_left_out_does_not_calibrate_the_risk():
    returns = pd.Series(PAST[:400], pd.bdate_range("2020-01-01", periods=400))
    spoilt, other = returns.copy(), returns.copy()
    spoilt["2020-06-01":"2020-06-02"], other["2020-06-01":"2020-06-02"] = (-0.3, 0.3), (0.5, -0.5)
    fit = SimpleNamespace(
        params=JUMPY, details={}, options=SimpleNamespace(leave_out=(("2020-06-01", "2020-06-02"),))
    )
    pd.testing.assert_frame_equal(sv.calibrated_risk(fit, spoilt), sv.calibrated_risk(fit, other))
