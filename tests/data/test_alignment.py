"""Highs, lows and realized variances that stand on another return's row, and columns named as leads or lags."""

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from harness.bars import simulate_bars
from support.tools import THIRD_PARTY
from sv_core import read_series

PARAMS = sv.Params(y_inf=0.05, z_inf=0.04, tau_y=0.07, tau_z=1.0, nu=5.0, rho_xy=-0.3)
PATH = simulate_bars(PARAMS, 900, steps=24)
SOUND = PATH[["High", "Low", "Close"]].assign(Open=PATH["Close"].shift()).iloc[1:]
SOUND = SOUND.assign(High=SOUND.max(axis=1), Low=SOUND.min(axis=1))


def with_early_closes(table, rows):
    """As Yahoo's currency files have it: the close is the price at the start of the day."""
    table = table.copy()
    table.loc[table.index[rows], "Close"] = table["Open"].iloc[rows]
    return table


def is_realigned(data):
    return any("span the next return" in note for note in data.notes)


@pytest.mark.parametrize("columns", [["Open", "High", "Low", "Close"], ["High", "Low", "Close"]])
@pytest.mark.parametrize("length", [60, 250, 900])
@pytest.mark.parametrize("step", [1, -1])
def test_early_bars_go_to_the_return_that_they_span(columns, length, step):
    table = SOUND.iloc[:length]
    data, right = read_series(with_early_closes(table, slice(None))[columns][::step]), read_series(table)
    assert is_realigned(data) and not is_realigned(right)
    # The faulty file has each true return a row later.
    assert data.returns.to_numpy()[1:] == pytest.approx(right.returns.to_numpy()[:-1])
    assert data.bars.to_numpy()[1:] == pytest.approx(right.bars.to_numpy()[:-1])
    assert data.unusable_bars == {"spans the next return": 1}


@pytest.mark.parametrize(("start", "end"), [(0, 300), (300, 600), (600, 900)])
def test_only_the_faulty_stretch_is_moved(start, end):
    data, right = read_series(with_early_closes(SOUND, slice(start, end))), read_series(SOUND)
    inside = np.arange(start + 5, end - 5)
    outside = np.setdiff1d(np.arange(899), np.arange(start - 5, end + 5))
    assert data.bars.to_numpy()[inside] == pytest.approx(right.bars.to_numpy()[inside - 1])
    assert data.bars.to_numpy()[outside] == pytest.approx(right.bars.to_numpy()[outside])


@pytest.mark.parametrize("night", [0, 12, 20])
def test_long_nights_and_copied_opens_are_no_fault(night):
    table = simulate_bars(PARAMS, 2000, seed=night, steps=24, night=night)[["High", "Low", "Close"]]
    assert not is_realigned(read_series(table))
    assert night == 20 or not is_realigned(read_series(table.assign(Open=table["Close"])))


@pytest.mark.skipif(not THIRD_PARTY.is_dir(), reason="the real series are not here")
@pytest.mark.parametrize("pair", ["EURUSD", "USDJPY"])
def test_yahoo_currencies_are_realigned_from_2010(pair):
    data = read_series(THIRD_PARTY / "series" / "other" / f"{pair}-yahoo.csv")
    assert any(note.startswith("From 2010-08-04 to 2022-12-30") for note in data.notes)
    width, size = data.bars["high"] - data.bars["low"], data.returns.abs()
    for years in (slice("2009"), slice("2011", None)):
        same_day, next_day = (width[years].corr(size.shift(-ahead), "spearman") for ahead in (0, 1))
        assert same_day > 0.5 > next_day


@pytest.mark.parametrize(
    "name",
    [
        "RV_t+1",
        "RV_{t+1}",
        "RV(t + 1)",
        "rv_t-1",
        "rv(-1)",
        "rv_tp1",
        "rv_lead1",
        "fwd_rv",
        "F1.rv",
        "rv_next",
    ],
)
@pytest.mark.parametrize("own", ["RV_t", "realized variance"])
def test_a_lead_or_a_lag_is_not_the_realized_variance(name, own):
    table = pd.DataFrame({"Close": PATH["Close"], name: PATH["rv5"].shift(-1), own: PATH["rv5"]})[:100]
    data = read_series(table)
    assert data.realized_column == own
    assert data.realized_variance.to_numpy() == pytest.approx(PATH["rv5"].to_numpy()[1:100])


def test_a_lead_is_neither_the_series_nor_its_bar():
    table = SOUND[:100]
    data = read_series(table.shift(-1).add_suffix("_t+1").join(table.add_suffix("_t")))
    assert (data.column, data.bar_columns) == ("Close_t", ("High_t", "Low_t"))
    returns = np.log(table["Close"]).diff()
    assert read_series(pd.DataFrame({"fwd_ret": returns.shift(-1), "ret": returns})).column == "ret"
    assert read_series(pd.DataFrame({"Lead": table["Close"], "Zinc": table["Close"] ** 2})).column == "Lead"


@pytest.mark.parametrize("rows", [-1, 0, 1])
def test_a_shifted_realized_variance_is_told_by_its_values(rows):
    path = simulate_bars(PARAMS, 4000, steps=24)  # without jumps, it takes years to tell
    data = read_series(pd.DataFrame({"Close": path["Close"], "rv": path["rv5"].shift(rows)}))
    assert data.realized_variance.to_numpy()[1:-1] == pytest.approx(path["rv5"].to_numpy()[2:-1])
    assert any("moved one row" in note for note in data.notes) == bool(rows)


@pytest.mark.parametrize("part", ["open_close", "open_to_close", "OpenClose", "ret_oc", "overnight"])
@pytest.mark.parametrize("whole", ["return", "ret_cc", "close_to_close"])
def test_the_whole_days_return_is_taken_with_its_realized_variance(part, whole):
    returns = np.log(PATH["Close"]).diff()[1:300]
    table = pd.DataFrame({part: 0.8 * returns, whole: returns, "rv": PATH["rv5"][1:300]})
    for order in ([part, whole, "rv"], [whole, part, "rv"]):
        data = read_series(table[order])
        assert (data.column, data.realized_variance.count()) == (whole, 299)
    assert read_series(table, column=part).realized_column == "rv"
