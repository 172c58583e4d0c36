"""Every public function that takes returns refuses, doubts and accepts the same things."""

import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.model.catalogue import TABLE_1

R = sv.load_sample("sp500").returns["1995":"2015"]
CRISIS = R["2004":"2008-10-31"]
TAKERS = {
    "fit": lambda r: sv.fit(r, bootstrap=0),
    "sample_curves": sv.sample_curves,
    "filter_volatility": lambda r: sv.filter_volatility(TABLE_1, r),
    "forecast_volatility": lambda r: sv.forecast_volatility(TABLE_1, r, 2),
    "value_at_risk": lambda r: sv.value_at_risk(TABLE_1, r, 1),
    "compare_models": sv.compare_models,
}
every_taker = pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)

DATE_FORMS = {
    "iso text": lambda d: d.strftime("%Y-%m-%d"),
    "day-first text": lambda d: d.strftime("%d/%m/%Y"),
    "month-first text": lambda d: d.strftime("%m/%d/%y"),
    "worded text": lambda d: d.strftime("%b %d, %Y"),
    "dates": lambda d: pd.Index(d.date),
    "datetimes": lambda d: pd.Index(d.to_pydatetime(), dtype=object),
    "periods": lambda d: d.to_period("D"),
    "zoned": lambda d: d.tz_localize("Asia/Tokyo"),
    "categories": lambda d: pd.CategoricalIndex(d.strftime("%Y-%m-%d")),
    "whole numbers": lambda d: d.strftime("%Y%m%d").astype(int),
    "second level": lambda d: pd.MultiIndex.from_product([["SPX"], d]),
    "first level, as text": lambda d: pd.MultiIndex.from_product([d.strftime("%Y-%m-%d"), ["SPX"]]),
    "beside the year": lambda d: pd.MultiIndex.from_arrays([d.year, d]),
}
every_form = pytest.mark.parametrize("form", DATE_FORMS.values(), ids=DATE_FORMS)


@pytest.fixture(autouse=True)
def doubts_are_errors():
    with warnings.catch_warnings(action="error", category=sv.SVWarning):
        yield


@every_form
def test_dates_in_any_form_give_the_order_and_the_frequency(form):
    dated = CRISIS.set_axis(form(CRISIS.index))
    assert observe(dated).place(-1) == "2008-10-31"
    assert observe(dated).labels.equals(dated.index)
    with pytest.raises(sv.DataError, match="oldest first"):
        sv.value_at_risk(TABLE_1, dated.iloc[::-1])
    weekly = R.resample("W-FRI").sum()
    assert observe(weekly.set_axis(form(weekly.index))).periods_per_year == 52


@pytest.mark.parametrize(
    "index",
    [
        np.arange(1000) + 200_001,
        np.arange(1000) * 7,
        [f"row {n}" for n in range(1000)],
        list(map(str, range(1000))),
    ],
)
def test_other_labels_are_not_dates(index):
    assert observe(R[:1000].set_axis(index)).dates is None


def test_a_label_that_is_no_date_among_dates_is_named():
    with pytest.raises(sv.DataError, match="'Total' at position 599"):
        observe(R[:600].set_axis([*R.index[:599].strftime("%Y-%m-%d"), "Total"]))


@every_taker
@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (500 * np.exp(R.cumsum()), "look like prices"),
        (R.cumsum(), "look like prices"),
        (1 + R, "gross returns"),
        (100 + 100 * R, "gross returns"),
        (R.abs(), "No value is negative"),
        (R > 0, "must be numbers"),
        (R.index, "must be numbers"),
        (np.ma.masked_less(R.to_numpy(), -0.05), "missing"),
        (pd.concat({"a": R, "b": R}, names=["ticker"]), "several series.*'ticker'"),
        (R.set_axis(R.index.date)[::-1], "oldest first"),
    ],
)
def test_what_is_surely_wrong_is_refused(take, wrong, words):
    with pytest.raises(sv.DataError, match=words):
        take(wrong)


def test_a_few_prices_are_refused_too():
    with pytest.raises(sv.DataError, match="look like prices"):
        sv.value_at_risk(TABLE_1, [2043.9, 2012.7, 2016.7, 1990.3, 1943.1, 1922.0])


@every_taker
@pytest.mark.parametrize(
    ("doubtful", "words"),
    [
        (np.r_[R, np.zeros(9)], "The last 9 returns"),
        (R.mask(R.index.to_period("M") == "2003-04", 0), "21 returns in a row, from 2003-04-01"),
        (R.where(np.arange(len(R)) % 4 > 0, 0), "25% of the returns are exactly zero"),
        (pd.concat([R, R]).sort_index(), "dates are repeats"),
        (R + 0.02, "mean, 0.0203 a period"),
    ],
)
def test_what_is_doubtful_is_warned_of(take, doubtful, words):
    with pytest.raises(sv.SVWarning, match=words):
        take(doubtful)


@pytest.mark.parametrize("name", ["sp500", "nasdaq", "wti"])
def test_real_series_pass_in_silence(name):
    data = sv.load_sample(name)
    for returns in (data, data.returns, data.returns.to_frame(), data.returns.tolist()):
        assert observe(returns).doubts == ()
    assert observe(data.returns.resample("ME").sum()).periods_per_year == 12
    assert len(sv.filter_volatility(TABLE_1, data.returns)) == len(data.returns)


@given(st.integers(0, 10**6), st.integers(1, 400), st.floats(2.5, 20))
def test_samples_of_the_model_pass_in_silence(seed, days, nu):
    p = sv.Params(0.08, 0.09, 0.08, 1.5, -0.85, nu, mu=0.05, shock_dof=6)
    assert observe(sv.simulate(p, days, seed)["return"]).doubts == ()


def test_a_fit_of_percent_returns_works_with_a_note_at_the_callers_line():
    with pytest.warns(sv.SVWarning, match="look like percentages") as caught:
        result = sv.fit(100 * R, bootstrap=0)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.trustworthy
    assert "look like percentages" in " ".join(result.warnings)
    with pytest.raises(sv.SVWarning, match="percent and the other in decimals, so this result is wrong"):
        sv.value_at_risk(result.params, R)


def test_dates_that_can_be_read_two_ways_are_doubted():
    months = R.resample("MS").sum()
    with pytest.warns(sv.SVWarning, match="were read day first"):
        assert observe(months.set_axis(months.index.strftime("%d/%m/%Y"))).periods_per_year == 12


def test_parameters_far_from_the_returns_are_doubted():
    with pytest.raises(sv.SVWarning, match=r"14\.7% a year, and these returns have about 1\.\d+%"):
        sv.filter_volatility(TABLE_1, R / 10)


def test_a_frequency_against_the_dates_is_doubted():
    assert observe(R, 252).periods_per_year == 252
    with pytest.raises(sv.SVWarning, match="periods_per_year is 250, but the series has about 52"):
        sv.fit(R.resample("W").sum(), periods_per_year=250)


def test_options_may_come_from_pandas_and_numpy():
    plain = sv.fit(R, fixed={"nu": 4.5, "mu": 0}, acf_lags=(20, 200), bootstrap=0)
    fixed = pd.Series({"nu": Decimal("4.5"), "mu": np.array(0.0)})
    other = sv.fit(
        R, np.str_("gmm"), fixed=fixed, acf_lags=np.array([20, 200]), bootstrap=np.int8(0), free_nu=np.False_
    )
    assert other.options == plain.options
    assert sv.fit(R[:600], "likelihood", bootstrap=0, free_nu=np.True_).options.free_nu is True


def test_a_volatility_far_from_the_samples_is_a_misfit():
    wild = R.copy()
    wild.iloc[::400] *= 45
    result = sv.fit(wild, "likelihood", bootstrap=0)
    assert result.grade == "misfit"
    assert "long-run volatility" in result.warnings[0]
