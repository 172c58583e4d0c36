import pandas as pd
import pytest

from sv_core.calendars import labels_ahead, period_name, periods_in


@pytest.mark.parametrize(
    ("frequency", "name", "month"),
    [(250, "day", 21), (365, "day", 30), (52, "week", 4), (4, "quarter", 1), (1638, "period", 137)],
)
def test_periods_by_frequency(frequency, name, month):
    assert (period_name(frequency), periods_in("month", frequency)) == (name, month)


@pytest.mark.parametrize(
    ("step", "frequency"),
    [
        *[("B", 250), ("D", 365), ("W-FRI", 52), ("ME", 12), ("MS", 12), ("QE", 4), ("h", 8760)],
        (pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"), 250),
    ],
)
def test_the_dates_ahead_continue_the_calendar(step, frequency):
    dates = pd.date_range("2001-01-01", periods=120, freq=step)
    assert list(labels_ahead(dates[:98], frequency, 22)) == list(dates[98:])


def test_without_dates_the_numbers_go_on():
    assert list(labels_ahead(pd.RangeIndex(1, 6), 250, 2)) == [6, 7]
