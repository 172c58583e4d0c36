"""The volatility in hindsight."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.particle_filter import particle_filter
from support.forecast_cases import CASES, JUMPY, PAPER, any_params, hostile_returns, simulated
from sv_core.filtering import smoothing


def error(path, truth):
    return np.sqrt(np.mean(np.log(np.asarray(path) / np.asarray(truth)) ** 2))


@pytest.mark.slow
@pytest.mark.parametrize("p", [PAPER, JUMPY], ids=["paper", "jumpy"])
def test_it_agrees_with_a_particle_smoother(p):
    returns = simulated(p, 400)
    reference = particle_filter(p, returns, 8000, 2, lag=50)["hindsight"]
    assert error(sv.smooth_volatility(p, returns)["volatility"], reference) < 0.04
    assert error(sv.filter_volatility(p, returns)["volatility"], reference) > 0.08


@pytest.mark.parametrize("p", CASES.values(), ids=CASES)
def test_it_beats_the_filter_and_its_band_holds(p):
    bars = simulate_bars(p, 8000, steps=50)
    data, truth = as_series(bars), bars["volatility"].iloc[1:]
    closes, ranges = (sv.smooth_volatility(p, seen) for seen in (data.closes_only(), data))
    filtered = sv.filter_volatility(p, data.closes_only())
    assert error(closes["volatility"], truth) < 0.9 * error(filtered["volatility"], truth)
    assert 0.85 < truth.between(closes["lower"], closes["upper"]).mean() < 0.95
    assert error(ranges["volatility"], truth) < error(closes["volatility"], truth)


def test_its_last_row_is_the_filters_and_its_parts_add_up():
    data = sv.load_sample("nasdaq").between("2017")
    smoothed = sv.smooth_volatility(JUMPY, data)
    np.testing.assert_allclose(
        smoothed.iloc[-1], sv.filter_volatility(JUMPY, data)[smoothed.columns].iloc[-1]
    )
    np.testing.assert_allclose(smoothed["y"] + smoothed["z"], smoothed["volatility"])
    assert smoothed.index.equals(data.returns.index)


def test_chunks_leave_no_seam(monkeypatch):
    data = sv.load_sample("nasdaq").between("2017")
    whole = sv.smooth_volatility(JUMPY, data)
    monkeypatch.setattr(smoothing, "CHUNK", 37)
    pd.testing.assert_frame_equal(sv.smooth_volatility(JUMPY, data), whole, rtol=1e-9)


@pytest.mark.filterwarnings("ignore::sv_core.SVWarning")
@settings(max_examples=40, deadline=None, derandomize=True)
@given(any_params())
def test_any_parameters_give_a_finite_path_inside_its_band(p):
    smoothed = sv.smooth_volatility(p, hostile_returns())
    assert np.isfinite(smoothed).all(axis=None)
    assert smoothed["volatility"].between(smoothed["lower"], smoothed["upper"]).all()


def test_no_forecast_fit_or_backtest_uses_it():
    core = Path(sv.__file__).parent
    files = [
        file for part in ("forecasting", "evaluation", "estimation") for file in (core / part).rglob("*.py")
    ]
    assert files
    assert not [
        file for file in files if re.search(r"\.smoothing\b|smooth_volatility", file.read_text("utf-8"))
    ]
