"""Dates that are left out count as unobserved: in the curves, the filter and every fit, and through each way in."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sv_core as sv
from sv_core.data.intake import observe_without
from sv_core.estimation.options import FitOptions
from sv_core.filtering.inputs import Inputs
from sv_core.filtering.volatility import filtered_path
from sv_core.model.catalogue import TABLE_1
from svdash.launcher import main

AUGUST = [("2015-08-20", "2015-09-04")]
GAP = slice(*AUGUST[0])


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq").between("2014", "2016")


def spoiled(data, values):
    """With other returns, highs and lows on the dates that are left out."""
    returns, bars = data.returns.copy(), data.bars.copy()
    returns[GAP] = np.resize(values, len(returns[GAP]))
    bars.loc[GAP, "high"], bars.loc[GAP, "low"] = 0.4, -0.4
    return replace(data, returns=returns, bars=bars)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "gmm", "bootstrap": 20},
        {"method": "gmm", "power": 1, "bootstrap": 0},
        pytest.param({"method": "likelihood", "bootstrap": 0}, marks=pytest.mark.slow),
        pytest.param({"method": "bayes"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
@pytest.mark.parametrize("values", [[0.3, -0.25, 0.02], [0.0, 0.0, 0.0, 0.1]], ids=["wild", "halts"])
def test_what_the_dates_hold_changes_nothing(data, options, values):
    one, other = (sv.fit(each, leave_out=AUGUST, **options) for each in (data, spoiled(data, values)))
    pd.testing.assert_frame_equal(one.table, other.table)
    assert (one.grade, one.warnings, one.findings) == (other.grade, other.warnings, other.findings)


def test_leaving_out_does_change_a_fit_and_is_not_deleting(data):
    fits = [
        sv.fit(data, bootstrap=0),
        sv.fit(data, bootstrap=0, leave_out=AUGUST),
        sv.fit(data.returns.drop(data.returns[GAP].index), bootstrap=0, periods_per_year=250),
    ]
    assert len({fit.criterion for fit in fits}) == 3


def test_the_papers_method_refuses(data):
    with pytest.raises(sv.ParameterError, match=r"leave_out .* change the method"):
        sv.fit(data, "paper", leave_out=AUGUST)


@given(
    st.lists(st.tuples(st.integers(0, 110), st.integers(0, 9)), min_size=1, max_size=3),
    st.sampled_from([1, 2]),
)
def test_the_curves_average_the_pairs_that_do_not_touch_them(gaps, power):
    returns = pd.Series(
        np.random.default_rng(0).standard_t(5, 120) / 100, pd.bdate_range("2020", periods=120)
    )
    out = {day for start, more in gaps for day in range(start, start + more + 1)}
    kept = [day for day in range(120) if day not in out]
    x = returns.to_numpy() - returns.iloc[kept].mean()
    mean_size = np.mean(np.abs(x[kept]) ** power)
    size = np.abs(x) ** power - mean_size

    def average(first, second, lag):
        return np.mean([first[day] * second[day + lag] for day in kept if day + lag in kept])

    ranges = [(returns.index[start], returns.index[start + more]) for start, more in gaps]
    curves = sv.sample_curves(returns, 12, power, leave_out=ranges)
    for lag in (1, 5, 12):
        scale = mean_size ** (1 + 2 / power)
        expected = [average(x, size, lag) / scale, average(size, x, lag) / scale]
        assert curves.loc[lag, ["leverage", "reverse_leverage"]].tolist() == pytest.approx(expected)
        assert curves.loc[lag, "acf"] == pytest.approx(average(size, size, lag) / average(size, size, 0))


def test_through_the_gap_the_filter_only_lets_the_factors_fade(data):
    mild = replace(TABLE_1, nu=20)  # the filter's log-normal law is then all but exact
    gapped = observe_without(data.returns, [("2015-08-26", "2015-09-30")])
    path = filtered_path(Inputs(mild, gapped, None))["2015-08-27":"2015-09-30"]
    days = np.arange(len(path)) / 250
    for factor, level, tau in (("y", TABLE_1.y_inf, TABLE_1.tau_y), ("z", TABLE_1.z_inf, TABLE_1.tau_z)):
        expected = level + (path[factor].iloc[0] - level) * np.exp(-days / tau)
        assert path[factor].to_numpy() == pytest.approx(expected, rel=0.005)
    assert path["y"].iloc[0] > 1.3 * TABLE_1.y_inf


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo", "America/Los_Angeles"])
@pytest.mark.parametrize("step", ["D", "h"])
def test_both_ends_are_whole_days_on_the_series_own_clock(zone, step):
    dates = pd.date_range("2021-03-01", periods=600, freq=step, tz=zone)
    returns = pd.Series(np.random.default_rng(0).normal(0, 0.003, 600), dates)
    ends = pd.Timestamp("2021-03-13 15:00", tz=zone), "2021-03-15"
    expected = [f"{date:%Y-%m-%d}" in ("2021-03-13", "2021-03-14", "2021-03-15") for date in dates]
    assert observe_without(returns, [ends]).left_out.tolist() == expected


@pytest.mark.parametrize(
    ("dates", "remedy"),
    [
        ([("2015-13-01", "2015-14-01")], "year-month-day"),
        ([("2015-02-30", "2015-03-01")], "year-month-day"),
        ([("yesterday", None)], "year-month-day"),
        ([(pd.NaT, pd.NaT)], "year-month-day"),
        ([("2015-09-04", "2015-08-20")], "earlier date first"),
        (("2015-08-20", "2015-09-04"), "list of pairs"),
        ("2015-08-20", "list of pairs"),
        ([("1987-10-14", "1987-10-30")], "between 2014-01-02 and 2016-12-30"),
        ([("2015-08-22", "2015-08-23")], "Choose trading days"),
        ([("2014", "2015")], "leaves 252 returns.* Leave out less"),
        ([("2000", "2030")], "shorter range"),
    ],
)
def test_bad_dates_are_refused_with_the_remedy(data, dates, remedy):
    with pytest.raises(sv.SVError, match=remedy):
        sv.fit(data, leave_out=dates)


def test_returns_without_dates_are_refused(data):
    with pytest.raises(sv.DataError, match="no dates"):
        sv.fit(data.returns.to_numpy(), leave_out=AUGUST)


def test_the_flag_the_form_and_a_saved_fit_agree_with_the_call(data, tmp_path, capsys):
    expected = (("2015-08-20", "2015-09-04"), ("2016-02-01", "2016-02-29"), ("2016-06-24", "2016-06-24"))
    called = sv.fit(data.returns, bootstrap=0, leave_out=[("2016-02",) * 2, ("2016-06-24",) * 2, *AUGUST])
    assert called.options.leave_out == expected

    form = {"leave_out": "2015-08-20 to 2015-09-04, 2016-02; 2016-06-24", "bootstrap": "0"}
    assert FitOptions.from_form(form, 250) == called.options

    sv.save_fit(called, tmp_path / "fit.json")
    assert sv.load_fit(tmp_path / "fit.json").options == called.options

    data.returns.rename("log_return").rename_axis("Date").to_csv(tmp_path / "returns.csv")
    flags = ["--leave-out", "2015-08-20:2015-09-04", "--leave-out", "2016-02,2016-06-24", "--bootstrap", "0"]
    main(["fit", str(tmp_path / "returns.csv"), *flags, "--json"])
    assert json.loads(capsys.readouterr().out)["params"]["tau_y"] == pytest.approx(
        called.params.tau_y, rel=1e-4
    )
