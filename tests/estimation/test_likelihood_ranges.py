"""The likelihood with ranges, on bars that are simulated within the day, and with halts."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import sv_core as sv
from harness.bars import as_series, simulate_bars
from support.forecast_cases import JUMPY, PAPER, simulated
from sv_core.data.intake import Observations, observe
from sv_core.estimation.likelihood.maximum import refit
from sv_core.estimation.likelihood.problem import Problem
from sv_core.estimation.likelihood.search import scores_at
from sv_core.estimation.options import FitOptions
from sv_core.filtering.measurement import Measurement
from sv_core.filtering.simulation import simulate_measured

OPTIONS = FitOptions(method="likelihood")
NAMES = ["y_inf", "z_inf", "tau_y", "rho_xy", "nu"]


@cache
def bars():
    return simulate_bars(PAPER, 6000, seed=2, steps=39)


@cache
def fitted(measure="range"):
    return sv.fit(as_series(bars(), measure), method="likelihood", bootstrap=0)


@pytest.mark.parametrize("measure", ["range", "realized"])
def test_recovers_the_parameters_and_predicts_better_than_closes_do(measure):
    result = fitted(measure)
    closes = sv.fit(as_series(bars()).returns, method="likelihood", bootstrap=0, periods_per_year=250)
    table, truth = result.table.loc[NAMES], [getattr(PAPER, name) for name in NAMES]
    assert (abs(table["estimate"] - truth) < 3 * table["std_error"]).all()
    assert result.details["measured_periods"] == 6000
    assert "measured_periods" not in closes.details
    assert result.details["log_likelihood"] > closes.details["log_likelihood"] + 20


def test_a_posteriors_log_likelihood_is_the_sum_of_the_filters_densities():
    data = as_series(bars()[:401])
    result = sv.fit(data, "bayes")
    assert result.log_likelihood == pytest.approx(
        sv.filter_volatility(result, data)["log_density"].sum(), abs=1e-4
    )


def test_the_log_likelihood_is_the_sum_of_the_filters_densities():
    path = sv.filter_volatility(fitted(), as_series(bars()))
    assert path["log_density"].sum() == pytest.approx(fitted().details["log_likelihood"], abs=1e-4)
    truth = bars()["volatility"].iloc[1:]
    assert truth.between(path["lower"], path["upper"]).mean() == pytest.approx(0.9, abs=0.05)


def test_the_bootstraps_samples_give_back_the_constants_that_made_them():
    truth = Measurement("realized", -0.4, 0.15, -0.08, 0.25)
    returns, measures = simulate_measured(JUMPY, truth, 8000, 1 / 250, np.random.default_rng(0))
    found = refit(replace(Observations.of(returns), realized_variance=np.exp(2 * measures)), OPTIONS)
    assert found.details == pytest.approx(truth.as_details(), abs=0.06)  # the bias moves the offset
    assert found.params.shock_dof == pytest.approx(6, rel=0.2)


def test_the_bootstrap_refits_with_ranges():
    data = as_series(bars()[:2001])
    table = sv.fit(data, method="likelihood", bootstrap=50).table
    asymptotic = sv.fit(data, method="likelihood", bootstrap=0).table
    ratios = (table["std_error"] / asymptotic["std_error"])[["tau_y", "rho_xy"]]
    assert ratios.between(0.5, 1.6).all()


def test_weighted_scores_sum_to_the_gradient():
    objective = Problem.of(observe(as_series(bars()[:601])), OPTIONS, measure_weight=0.4).objective
    point = np.array([0, 0.5, 0.4, 3, 5, -0.6, 0.3, 0.1, -0.1, 0.2, 0, -1.2])
    value, scores = scores_at(objective, [point])[0]
    steps = 1e-5 * np.eye(len(point))
    assert value == pytest.approx(objective.values(point[None])[0])
    differences = (objective.values(point + steps) - objective.values(point - steps)) / 2e-5
    np.testing.assert_allclose(scores.sum(axis=0), differences, atol=0.01)


def test_too_few_ranges_leave_the_fit_to_the_returns():
    data = observe(as_series(bars()[:1001]))
    few = replace(data, high=np.where(np.arange(1000) < 50, data.high, np.nan))
    assert refit(few, OPTIONS).params == refit(data.closes_only(), OPTIONS).params


@pytest.mark.parametrize("ranges", [True, False])
def test_a_warm_refit_finds_the_cold_fits_optimum(ranges):
    data = observe(as_series(bars()))
    data = data if ranges else data.closes_only()
    warm = refit(data, OPTIONS, refit(data.rows(slice(5000)), OPTIONS))
    assert warm.searched == 5000
    cold = sv.fit(data, method="likelihood", bootstrap=0)
    for name in NAMES:
        assert (
            abs(getattr(warm.params, name) - getattr(cold.params, name)) < 0.3 * cold.table["std_error"][name]
        )


@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
def test_halts_do_not_move_the_estimate():
    returns = simulated(PAPER, 5000, seed=3)
    stale = returns.copy()
    for start in (700, 2100, 3900):
        stale[start + 60], stale[start : start + 60] = returns[start : start + 61].sum(), 0
    clean, halted = (sv.fit(series, method="likelihood", bootstrap=0) for series in (returns, stale))
    assert (abs(halted.table["estimate"] - clean.table["estimate"]) < clean.table["std_error"])[NAMES].all()
    assert halted.params.shock_dof is None
    assert any("180 returns lie in runs" in warning for warning in halted.warnings)
