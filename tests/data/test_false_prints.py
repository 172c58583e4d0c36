"""Jumps that are undone at once, against the series' own scale at the time."""

import warnings

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.tools import THIRD_PARTY
from sv_core.data.false_prints import find_false_prints
from sv_core.data.intake import observe_without

DAYS = pd.bdate_range("2012-01-02", periods=1000)


def prices(errors, seed=0, scale=0.005):
    logs = np.cumsum(scale * np.random.default_rng(seed).standard_normal(len(DAYS)))
    logs[list(errors)] += list(errors.values())
    return pd.Series(np.exp(logs), DAYS, name="Close")


@pytest.mark.parametrize("scale", [0.001, 0.005, 0.03])
@pytest.mark.parametrize("seed", range(4))
def test_prints_are_found_at_any_scale_however_close_together(scale, seed):
    errors = {1: 20, 100: -15, 102: -25, 105: 15, 500: 30, 501: 30, 998: 20}
    data = sv.read_series(prices({row: size * scale for row, size in errors.items()}, seed, scale))
    spans = [(1, 2), (100, 101), (102, 103), (105, 106), (500, 502), (998, 999)]
    assert data.false_prints == [
        (f"{DAYS[first]:%Y-%m-%d}", f"{DAYS[last]:%Y-%m-%d}") for first, last in spans
    ]
    assert all(first in data.notes[0] for first, _ in data.false_prints)


def test_the_same_jump_is_false_in_calm_and_real_in_a_storm():
    returns = np.random.default_rng(1).standard_normal(1000) * np.repeat([0.003, 0.03], 500)
    returns[[200, 201, 700, 701]] = 0.06, -0.06, 0.06, -0.06
    assert find_false_prints(returns) == [(200, 201)]


def test_a_jump_that_stays_is_no_print():
    assert sv.read_series(prices(dict.fromkeys(range(400, 1000), -0.15))).false_prints == []


def test_a_part_of_a_series_has_its_own_prints():
    data = sv.read_series(prices({100: 0.1, 700: 0.1}))
    assert data.between("2014").false_prints == data.false_prints[1:] == [("2014-09-08", "2014-09-09")]
    assert sv.read_series(prices({100: 0.1}).reset_index(drop=True)).false_prints == [(99, 100)]


def test_the_doubt_stays_until_both_returns_of_each_print_are_left_out():
    data = sv.read_series(prices({100: 0.1, 700: 0.1}))
    with pytest.warns(sv.SVWarning):
        (doubt,) = observe_without(data.returns, [data.false_prints[0], ("2014-09-08", "2014-09-08")]).doubts
    assert "2014-09-08" in doubt and data.false_prints[0][0] not in doubt
    with warnings.catch_warnings(action="error"):
        assert observe_without(data.returns, data.false_prints).doubts == ()


def test_a_fit_of_bare_returns_is_told_of_them():
    returns = sv.load_sample("nasdaq").returns.copy()
    returns["2005-06-01":"2005-06-02"] = 0.12, -0.12
    with pytest.warns(sv.SVWarning, match="false print.*2005-06-01"):
        fit = sv.fit(returns, bootstrap=0)
    assert fit.grade != "sound" and any("2005-06-01" in warning for warning in fit.warnings)


@pytest.mark.parametrize("name", ["sp500", "nasdaq", "wti"])
def test_real_crashes_are_not_prints_in_any_window(name):
    returns = sv.load_sample(name).returns.to_numpy()
    for length in (60, 250, len(returns)):
        assert not any(find_false_prints(returns[at : at + length]) for at in range(0, len(returns), length))


@pytest.mark.skipif(not THIRD_PARTY.is_dir(), reason="the real series are not here")
def test_real_prints_and_real_whipsaws():
    folder = THIRD_PARTY / "series"
    found = sv.read_series(folder / "other" / "USDJPY-yahoo.csv").false_prints
    assert [first for first, _ in found] == ["2008-04-08", "2008-10-08", "2008-12-08"]
    for name in ("other/EURCHF-fixing", "other/ETHUSD", "stocks/AMZN", "indices/N225", "indices/DJI"):
        assert sv.read_series(folder / f"{name}.csv").false_prints == []
