"""The boxes take what people type, and say what they cannot."""

import pytest

import sv_core as sv
from sv_core.estimation.options import FitOptions
from sv_core.model.quantities import in_symbols
from svdash.callbacks.tabs.volatility import HORIZON, LEVEL, WHAT_IF
from svdash.layouts.units import signed
from svdash.service.series import series_from
from svdash.service.tasks import fit_job


def test_units_and_lists():
    assert [WHAT_IF.parse(text) for text in ("-5%", "−5 %", "+2.5", "")] == [-5, -5, 2.5, None]
    assert [LEVEL.parse(text) for text in ("99%", "95, 99", "99%,95%", "")] == [[99], [95, 99], [95, 99], []]
    assert [HORIZON.periods(text, 250) for text in ("10", "10 days", "10d", "2 weeks", "1 Month")] == [
        10
    ] * 4 + [21]
    assert [HORIZON.periods(text, 52) for text in ("10 days", "10 weeks")] == [2, 10]
    assert FitOptions.from_form({"fixed_mu": "8%"}, 250).fixed == {"mu": 0.08}
    with pytest.raises(sv.SVError, match="must be a number"):
        HORIZON.periods("10 moons", 250)


def test_months_by_name():
    typed = "March 2020, 14 Oct 1987 to October 30, 1987"
    assert FitOptions.from_form({"leave_out": typed}, 250).leave_out == (
        ("1987-10-14", "1987-10-30"),
        ("2020-03-01", "2020-03-31"),
    )
    assert series_from({"sample": "nasdaq"}, ["Sept 2008", "sep 2008"]).place(-1) == "2008-09-30"


def test_dates_left_out_beyond_the_chosen_ones_stop_no_fit_but_a_slip_does():
    def fit(leave_out):
        form = {"leave_out": leave_out, "bootstrap": "0"}
        return fit_job(print, {"source": {"sample": "nasdaq"}, "span": ["2015", ""], "form": form})

    assert [*map(tuple, fit("2008-10, 2018-02")["options"]["leave_out"])] == [("2018-02-01", "2018-02-28")]
    with pytest.raises(sv.DataError, match="nothing to leave out"):
        fit("2088-10")


def test_no_negative_zero_and_no_argument_of_the_library():
    assert signed(-0.001, ".2f") == "0.00"
    with pytest.raises(sv.ParameterError) as refusal:
        FitOptions(fixed={"nu": 3})
    assert "power" not in in_symbols(str(refusal.value))
