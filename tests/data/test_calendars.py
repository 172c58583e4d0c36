"""The periods in a year on any regular calendar, and rows that are not a whole period."""

import numpy as np
import pandas as pd
import pytest

from support.files import assert_reads_as
from sv_core import SVWarning, read_series
from sv_core.data.frequency import infer_periods_per_year
from sv_core.data.intake import observe, observe_without
from sv_core.data.selection.kinds import Behaviour, behaviour_of


def closes(dates):
    logs = np.cumsum(0.02 * np.random.default_rng(0).standard_normal(len(dates)))
    return pd.Series(100 * np.exp(logs), pd.DatetimeIndex(dates), name="Close")


@pytest.mark.parametrize("pattern", range(1, 128))
def test_any_weekdays_give_the_volatility_of_a_calendar_year(pattern):
    days = pd.date_range("2015-01-01", "2019-12-31")
    days = days[(pattern >> days.day_of_week.to_numpy()) % 2 == 1]
    for part in (days, days[:61]):
        counted = (len(days) - 1) / ((days[-1] - days[0]).days / 365.25)
        assert np.sqrt(infer_periods_per_year(part) / counted) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("freq", "periods"), [("2D", 183), ("10D", 36.5), ("4W", 13), ("3W", 17.4), ("SME", 24)]
)
def test_other_steps_keep_their_own_count(freq, periods):
    assert infer_periods_per_year(pd.date_range("2000-01-01", periods=100, freq=freq)) == periods


def test_a_short_sunday_of_hourly_rows_counts_by_its_hours():
    hours = pd.date_range("2020-01-01", "2020-12-31", freq="h")
    open_hours = hours[(hours + pd.Timedelta(hours=2)).day_of_week < 5]
    assert infer_periods_per_year(open_hours) == pytest.approx(len(open_hours), rel=0.02)


def test_a_few_months_with_many_holidays_are_still_trading_days():
    days = pd.bdate_range("2019-01-01", periods=68)
    assert infer_periods_per_year(days.delete([0, 9, 24, 25, 26, 40, 41, 60])) == 250


@pytest.mark.parametrize(
    ("freq", "days_later"),
    [
        ("W-MON", 1),
        ("W-MON", 4),
        ("W-MON", 6),
        ("W-SUN", 5),
        ("W-FRI", 4),
        ("MS", 2),
        ("MS", 29),
        ("ME", 12),
        ("QS", 40),
    ],
)
@pytest.mark.parametrize("change", [1, 1.01])
def test_a_last_row_for_the_latest_day_is_dropped(freq, days_later, change):
    whole = closes(pd.date_range(end="2020-05-15", periods=80, freq=freq))
    latest = whole.index[-1] + pd.Timedelta(days=days_later)
    prices = pd.concat([whole, pd.Series({latest: change * whole.iloc[-1]}, name="Close")])
    for step in (1, -1):
        data = read_series(prices[::step])
        assert_reads_as(data, whole)
        assert data.dropped == {"part of a period": 1}
        assert any(f"Dropped {latest:%Y-%m-%d}" in note for note in data.notes)


def test_a_first_return_over_part_of_a_month_is_dropped():
    prices = closes(["2010-01-20", *pd.date_range("2010-01-31", periods=70, freq="ME")])
    assert_reads_as(read_series(prices), prices[1:])


@pytest.mark.parametrize(
    "dates",
    [
        ["2010-01-20", *pd.date_range("2010-02-01", periods=70, freq="MS")],  # listed within the first month
        [*pd.date_range(end="2020-04-03", periods=70, freq="W-FRI"), "2020-04-09"],  # before Good Friday
        [
            *pd.date_range(end="2020-09-28", periods=70, freq="W-MON"),
            "2020-10-09",
            "2020-10-12",
        ],  # Golden Week
        pd.date_range(end="2021-02-26", periods=70, freq="BME"),
    ],
)
def test_whole_periods_with_odd_dates_stay(dates):
    assert read_series(closes(dates)).dropped == {}


def test_a_wild_monthly_price_is_seldom_taken_for_a_volume():
    logs = 0.3 * np.random.default_rng(0).standard_normal((300, 61))
    assert np.mean([behaviour_of(np.exp(steps.cumsum())) is Behaviour.LEVELS for steps in logs]) > 0.95
    assert all(behaviour_of(np.exp(steps)) is Behaviour.NOISE for steps in logs)


def test_bare_returns_that_end_in_part_of_a_week_are_doubted():
    weeks = pd.date_range(end="2020-04-27", periods=80, freq="W-MON")
    returns = np.log(closes([*weeks, "2020-05-01"])).diff().dropna()
    with pytest.warns(SVWarning, match="2020-05-01, covers less than a whole period"):
        observe(returns)
    assert (
        observe(returns[:-1]).doubts == observe_without(returns, [("2020-05-01", "2020-05-01")]).doubts == ()
    )
