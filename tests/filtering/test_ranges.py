"""The filter with highs and lows, or with realized variance."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import stats

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.particle_filter import particle_filter
from support.forecast_cases import JUMPY, PAPER, any_params, hostile_returns
from sv_core.data.intake import Observations, observe
from sv_core.filtering.measurement import Measurement, measures_of

CONSTANTS = (-0.1, 0.2, -0.04, 0.27)


@cache
def bars(p=PAPER, night=0):
    return simulate_bars(p, 4000, seed=1, steps=39, night=night)


@cache
def observed(p=PAPER):
    return observe(as_series(bars(p)))


def fitted(p):
    return SimpleNamespace(params=p, details=Measurement("range", *CONSTANTS).as_details())


@pytest.mark.parametrize("p", [PAPER, JUMPY], ids=["normal", "student"])
def test_agrees_with_a_particle_filter(p):
    data = observed(p).rows(slice(400))
    data = replace(data, high=np.where(np.arange(400) % 10 == 3, np.nan, data.high))
    ours = sv.filter_volatility(fitted(p), data).reset_index(drop=True)[50:]
    measures = measures_of(data, "range")
    reference = particle_filter(p, data.values, 10_000, steps=2, measures=measures, constants=CONSTANTS)[50:]
    density = ours["log_density"] - reference["log_density"]
    assert abs(density.mean()) < 0.005
    assert density.std() < 0.08
    assert np.log(ours["variance"] / reference["variance"]).abs().mean() < 0.04
    assert np.log(ours["volatility"] / (reference["y"] + reference["z"])).abs().mean() < 0.02


@pytest.mark.parametrize(("measure", "night", "share"), [("range", 0, 0.8), ("realized", 20, 0.65)])
def test_typical_constants_track_the_volatility_better_than_closes_do(measure, night, share):
    data, truth = as_series(bars(night=night), measure), bars(night=night)["volatility"].to_numpy()[1:]
    with_measure, closes = sv.filter_volatility(PAPER, data), sv.filter_volatility(PAPER, data.returns)
    errors = [np.sqrt(np.mean(np.log(path["volatility"] / truth) ** 2)) for path in (with_measure, closes)]
    assert errors[0] < share * errors[1]
    assert with_measure["log_density"].mean() > closes["log_density"].mean()
    assert stats.kstest(with_measure["residual"], "norm").pvalue > 0.001


def test_a_returns_density_never_uses_its_own_range():
    data = observed().rows(slice(300))
    wider = replace(data, high=data.high + 0.05 * (np.arange(300) == 200))
    before, after = (sv.filter_volatility(fitted(PAPER), given) for given in (data, wider))
    predictive = ["variance", "log_density", "residual"]
    pd.testing.assert_frame_equal(before[predictive][:201], after[predictive][:201], check_exact=True)
    assert after["volatility"].iloc[200] > 1.05 * before["volatility"].iloc[200]
    assert after["variance"].iloc[201] > 1.05 * before["variance"].iloc[201]


def test_unusable_bars_count_by_their_returns_alone():
    data = observed().rows(slice(300))
    unusable = replace(data, high=np.where(np.arange(300) % 2, np.nan, data.low))
    pd.testing.assert_frame_equal(
        sv.filter_volatility(PAPER, unusable), sv.filter_volatility(PAPER, data.closes_only())
    )


def test_a_lasting_change_in_what_the_range_covers_is_learnt():
    data = observed()
    squares = np.exp(2 * measures_of(data, "range"))
    shrunk = squares * np.where(np.arange(len(data)) < 2000, 1, 0.6)
    details = Measurement("realized", *CONSTANTS).as_details()
    before, after = (
        sv.filter_volatility(
            SimpleNamespace(params=PAPER, details=details),
            replace(data.closes_only(), realized_variance=measure),
        )["variance"]
        for measure in (squares, shrunk)
    )
    assert (after / before)[2030:2060].mean() < 0.8
    assert (after / before)[3000:].mean() > 0.85


@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@settings(max_examples=40)
@given(any_params())
def test_stays_finite_on_hostile_measures(p):
    returns = hostile_returns()
    variances = np.resize([1e-4, 0, 1e-300, np.nan, 50, 1e-4, np.inf, 1e-12], len(returns))
    filtered = sv.filter_volatility(p, replace(Observations.of(returns), realized_variance=variances))
    assert np.isfinite(filtered.to_numpy()).all()


@pytest.mark.parametrize("change", [{"range_noise": 0.0}, {"range_size": None}])
def test_refuses_damaged_constants(change):
    damaged = SimpleNamespace(params=PAPER, details=fitted(PAPER).details | change)
    with pytest.raises(sv.ParameterError, match=next(iter(change))):
        sv.filter_volatility(damaged, observed())
