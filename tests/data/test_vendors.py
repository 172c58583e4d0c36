"""Exports that invite a wrong reading: exchanges' candles, CRSP's files, and the like."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from support.files import assert_reads_as, bars, note_with, text_file
from sv_core import read_series

FOLDER = Path(__file__).with_name("faults")
CASES = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_known_readings(case):
    data = read_series(FOLDER / case["name"], **case.get("given", {}))
    assert data.returns.sum() == pytest.approx(case["sum_log_returns"], abs=1e-7)
    assert (len(data.returns), data.last_date) == (case["n_returns"], case["last_date"])
    assert (data.periods_per_year, data.column) == (case["periods_per_year"], case.get("column", data.column))


@pytest.mark.parametrize(
    "name",
    ["open_time", "Open time", "openTime", "OPENTIME", "closeTime", "time_open", "start", "kline_open", ""],
)
@pytest.mark.parametrize("stamp", ["{unix}", "{unix}000", "{unix}000000", "{d:%F %T}"])
def test_hourly_candles_are_dated_whatever_their_time_is_called(name, stamp):
    table = bars(24 * 15, freq="h")
    header = name and f"{name},open,high,low,close,volume,close_time,trades"
    data = read_series(text_file(table, header, stamp + ",{o},{h},{l},{c},{v},{unix}999,{n}7"))
    assert_reads_as(data, table["c"].resample("D").last())
    assert (data.periods_per_year, data.bars["high"].count()) == (365, 14)


@pytest.mark.parametrize(
    "order", [["a", "low", "b", "close"], ["b", "low", "a", "close"], ["a", "close", "b"]]
)
@pytest.mark.parametrize("names", [("timeLow", "timestamp"), ("date", "x"), ("last trade", "bar")])
@pytest.mark.parametrize("freq", ["B", "W-MON"])
def test_the_regular_time_column_dates_the_rows(order, names, freq):
    table = bars(100, freq=freq)
    hours = np.random.default_rng(1).uniform(0, 23 if freq == "B" else 110, 100).round(1)
    frame = pd.DataFrame(
        {
            "a": table.index - pd.to_timedelta(hours, "h"),
            "b": table.index,
            "low": table["l"],
            "close": table["c"],
        }
    )
    file = frame[order].rename(columns=dict(zip("ab", names, strict=True))).to_csv(index=False).encode()
    assert_reads_as(read_series(file), table["c"])


def crsp(freq="B", split=2.0, pays_every=63, seed=0, permno=10107):
    table = bars(250, freq=freq, seed=seed, level=80)
    rows = np.arange(250)
    shares = np.where(rows < 100, split, 1)
    dividend = 0.4 * (rows % pays_every == pays_every - 1) * (0.1 if pays_every == 1 else 1)
    frame = pd.DataFrame({"PERMNO": permno, "date": table.index.strftime("%Y%m%d"), "TICKER": f"T{seed}"})
    for name, field in (("BIDLO", "l"), ("ASKHI", "h"), ("PRC", "c")):
        frame[name] = (table[field] * shares).to_numpy().round(5)
    frame["VOL"] = table["v"].to_numpy()
    frame["RETX"] = table["r"].to_numpy().round(6)
    frame["RET"] = (table["r"] + dividend / table["prev"]).to_numpy().round(6)
    frame["vwretd"] = bars(250, seed=99)["r"].to_numpy().round(6)
    return frame


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"split": 1},
        {"split": 1 / 7.3, "pays_every": 999},
        {"split": 0.1, "pays_every": 999},
        {"freq": "BME", "pays_every": 3},
        {"freq": "BME", "split": 1, "pays_every": 1},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "names", [{}, {"PRC": "dlyprc", "RET": "dlyret", "RETX": "dlyretx", "date": "dlycaldt"}]
)
def test_the_return_is_preferred_to_an_unadjusted_price(how, names):
    frame = crsp(**how)
    expected = np.log1p(frame["RET"])[1:]
    frame.loc[10:12, "PRC"] *= -1
    frame = frame.astype({"RET": object, "RETX": object})
    frame.loc[0, ["RET", "RETX"]] = "C"
    data = read_series(frame.rename(columns=names).to_csv(index=False).encode())
    np.testing.assert_allclose(data.returns, expected, atol=1e-12)
    note_with(data, "Used", "not adjusted for splits or dividends")
    assert data.periods_per_year == (12 if "freq" in how else 250)
    assert data.unusable_bars == {"missing": 3}  # a day without trades has only a bid and an ask


@pytest.mark.parametrize("name", ["Total Return", "r"])
@pytest.mark.parametrize("write", [np.expm1, lambda logs: logs, lambda logs: 100 * logs])
def test_the_price_shows_which_column_is_its_return_and_of_what_kind(name, write):
    stock = crsp()
    logs = np.log1p(stock["RET"])
    data = read_series(pd.DataFrame({"Date": stock["date"], "Close": stock["PRC"], name: write(logs)}))
    np.testing.assert_allclose(data.returns, logs, atol=1e-12)


def test_a_panel_of_stocks_takes_each_ones_return():
    stocks = [crsp(seed=seed, permno=10_000 + seed) for seed in (1, 2)]
    data = read_series(pd.concat(stocks).to_csv(index=False).encode(), ticker=10002)
    np.testing.assert_allclose(data.returns, np.log1p(stocks[1]["RET"]), atol=1e-12)


def test_a_stock_stays_whole_through_a_change_of_symbol():
    stocks = [crsp(seed=seed, permno=10_000 + seed) for seed in (1, 2)]
    stocks[0].loc[120:, "TICKER"] = "NEW"
    stocks[0] = pd.concat([stocks[0], stocks[0].loc[[62]]]).sort_index()  # a row for each distribution
    data = read_series(pd.concat(stocks))
    assert (data.ticker, data.column, len(data.returns)) == ("10001", "RET", 250)
    assert read_series(pd.concat(stocks), ticker="t2").returns.size == 250


def test_codes_and_market_values_are_not_prices():
    stock, rows = crsp(), np.arange(250)
    assert read_series(stock[["date", "RETX", "RET"]].assign(SICCD=7370 + 2 * (rows > 99))).column == "RET"
    index = stock[["date", "vwretd"]].assign(totval=stock["PRC"] * 1e6, totcnt=500 + rows % 3)
    assert read_series(index).column == "vwretd"


def test_a_price_that_is_asked_for_is_used_with_a_warning():
    frame = crsp()
    prices = frame["PRC"].set_axis(pd.to_datetime(frame["date"]))
    frame.loc[10:200, "PRC"] *= -1
    data = read_series(frame, column="PRC")
    assert_reads_as(data, prices)
    note_with(data, "“RET” may be the better column")
    note_with(data, "Negative prices", "bid and ask")


def test_a_rounded_change_and_a_missing_row_do_not_unseat_the_price():
    table = bars().drop(bars().index[[50, 120]])
    data = read_series(text_file(table, "Date,Price,Change %", "{d:%F},{c},{r:.2%}"))
    assert_reads_as(data, table["c"])


def test_percent_returns_say_that_they_may_be_logs():
    note_with(read_series(FOLDER / "percent-log-returns.csv"), "cannot tell", "log returns in percent")


@pytest.mark.parametrize("mark", [",", " "])
def test_two_columns_of_whole_numbers_do_not_pass_for_one(mark):
    table = bars(300).round()
    data = read_series(text_file(table, "", "{c:.0f}" + mark + "{o:.0f}"), column="column 1")
    assert_reads_as(data, table["c"], dated=False)
    few = read_series(text_file(table[:20], "", "{c:.0f},{v}"))
    note_with(few, "one number", "two columns")


def test_a_decimal_comma_without_a_header_is_still_one_number():
    table = bars(300)
    assert_reads_as(read_series(text_file(table, "", "{c:co}")), table["c"], dated=False)
