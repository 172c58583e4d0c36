"""Highs, lows and realized variance."""

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.files import bars, note_with, text_file
from sv_core import read_series
from sv_core.data.account import facts
from sv_core.data.series import account

NAMES = {"o": "Open", "h": "High", "l": "Low", "c": "Close"}


def ohlc(count=300, **more):
    return bars(count, **more)[list(NAMES)].rename(columns=NAMES).rename_axis("Date")


def assert_bars(data, table, close="c"):
    """The high and the low, scaled as the close is, over the previous close."""
    scale = table[close] / table["c"] / table[close].shift()
    expected = np.log(table[["h", "l"]].mul(scale, axis=0)).iloc[1:]
    assert data.bars.index.equals(data.returns.index)
    np.testing.assert_allclose(data.bars[["high", "low"]], expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("header", "template", "close"),
    [
        ("Date,Open,High,Low,Close", "{d:%F},{o},{h},{l},{c}", "c"),
        ("Date,Open,High,Low,Close,Adj Close,Volume", "{d:%F},{o},{h},{l},{c},{adj},{v}", "adj"),
        ("Datum;Schluss;Tageshoch;Tagestief", "{d:%d.%m.%Y};{c:de};{h:de};{l:de}", "c"),
        ("Date;Dernier;Plus Haut;Plus Bas", "{d:%d/%m/%Y};{c:fr};{h:fr};{l:fr}", "c"),
        ("日期,收盘价,最高价,最低价,前收盘", "{d:%F},{c},{h},{l},{prev}", "c"),
        ("日付,始値,高値,安値,終値,調整後終値", "{d:%F},{o},{h},{l},{c},{adj}", "adj"),
        ("Дата;Цена;Макс.;Мин.", "{d:%F};{c};{h};{l}", "c"),
        ("Date,PX_LAST,PX_HIGH,PX_LOW", "{d:%F},{c},{h},{l}", "c"),
        ("Date,52W High,52W Low,Close,Day High,Day Low", "{d:%F},9000,10,{c},{h},{l}", "c"),
        ("Date,LOW.Open,LOW.High,LOW.Low,LOW.Close,LOW.Adjusted", "{d:%F},{o},{h},{l},{c},{adj}", "adj"),
        ("t,o,h,l,c,v", "{unix},{o},{h},{l},{c},{v}", "c"),
        ("", "{unix},{l},{h},{o},{c},{v}", "c"),
        ("", "{d:%F},{o},{h},{l},{c},{adj}", "adj"),
        ("Open,High,Low,Close", "{o},{h},{l},{c}", "c"),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_the_bar_goes_with_the_close(header, template, close, newest_first):
    table = bars()
    data = read_series(text_file(table, header, template, newest_first=newest_first))
    assert_bars(data, table, close)
    assert data.unusable_bars == {}


def test_a_split_is_scaled_away_and_adjusted_bars_are_not_scaled_twice():
    table = bars()
    raw = ohlc().mul(np.where(np.arange(300) < 150, 4, 1), axis=0)
    assert_bars(read_series(raw.assign(adjClose=table["c"])), table)
    assert_bars(read_series(raw.join(ohlc().add_prefix("Adj. "))), table)


def test_bars_that_belong_to_no_close_in_the_file_are_left_out():
    frame = ohlc().assign(Close=bars()["c"] * 0.8)
    data = read_series(frame)
    assert data.bars is None
    note_with(data, "“High” and “Low” were not used")
    assert read_series(ohlc(), column="Open").bars is None
    yearly = ohlc()[["Close"]].assign(
        **{"52 week high": 5000 + np.arange(300) % 7, "52 week low": 9.5 + np.arange(300) % 3}
    )
    assert read_series(yearly).bars is None


def layouts(tables):
    wide = pd.concat({name: t[list(NAMES)].rename(columns=NAMES) for name, t in tables.items()}, axis=1)
    wide = wide.rename_axis(index="Date", columns=["Ticker", "Price"])
    panel = wide.stack("Ticker")
    return {
        "tickers above fields": wide,
        "fields above tickers": wide.swaplevel(axis=1).sort_index(axis=1),
        "one header row": wide.set_axis([f"{name}.{field}" for name, field in wide], axis=1),
        "field first": wide.set_axis([f"{field}_{name}" for name, field in wide], axis=1),
        "panel": panel,
        "long": panel.stack().rename("value").rename_axis(["Date", "Ticker", "field"]),
    }


TABLES = {name: bars(120, seed=seed) for seed, name in enumerate(["AAA", "LOW", "MAX"])}


@pytest.mark.parametrize("layout", layouts(TABLES))
def test_each_series_of_a_file_gets_its_own_bars(layout):
    frame = layouts(TABLES)[layout]
    for source in (frame, frame.to_csv().encode()):
        every = sv.read_all(source)
        assert len(every) == 3
        for (name, data), (ticker, table) in zip(every.items(), TABLES.items(), strict=True):
            assert ticker in name
            assert_bars(data, table)


def test_unusable_bars_are_counted_by_reason():
    frame = ohlc()
    high, low, close = (frame.columns.get_loc(name) for name in ("High", "Low", "Close"))
    frame.iloc[50, [high, low]] = frame.iloc[50, close]
    frame.iloc[60, high] = frame.iloc[60, close] * 0.997
    frame.iloc[70, low] /= 10
    frame.iloc[80] = np.nan
    frame.iloc[90, low] = 0
    data = read_series(frame)
    assert list(data.bars.index[data.bars.isna().any(axis=1)]) == list(frame.index[[50, 60, 70, 81, 90]])
    reasons = ["missing", "high equals low", "close outside its bar", "after a dropped row", "bad tick"]
    assert data.unusable_bars == dict.fromkeys(reasons, 1)
    note_with(data, "unusable in 5 periods", f"bad tick, 1 ({frame.index[70]:%F})")
    assert facts(account(data))["High and low"] == "High and Low; 293 of 298 usable"
    assert data.returns.equals(read_series(frame[["Close"]]).returns)


def test_blank_weekends_and_real_crashes_spoil_no_bar():
    frame = ohlc()
    frame.iloc[200:] *= 0.8
    frame.loc[frame.index[200], ["High", "Low"]] *= [1.25, 0.9]
    assert read_series(frame.asfreq("D")).unusable_bars == {}


def test_later_rows_change_no_earlier_bar():
    frame = ohlc()
    frame.iloc[99, frame.columns.get_loc("Low")] *= 0.8
    wild = frame.copy()
    wild.iloc[100:] *= [1, 1.2, 0.8, 1]
    calm, stormy = (read_series(f).bars.iloc[:99] for f in (frame, wild))
    assert calm.equals(stormy) and calm.iloc[-1].isna().all()


@pytest.mark.parametrize("columns", [["High", "Low", "Close"], ["Close"]])
def test_intraday_rows_give_the_days_bar(columns):
    frame = ohlc(24 * 30, freq="h")[columns]
    days = frame.resample("D")
    expected = pd.DataFrame(
        {"h": days.max().max(axis=1), "l": days.min().min(axis=1), "c": days["Close"].last()}
    )
    assert_bars(read_series(frame), expected)


def test_the_nasdaq_sample_keeps_its_bars():
    from arch.data import nasdaq

    data = sv.load_sample("nasdaq")
    assert_bars(data, nasdaq.load().rename(columns={"High": "h", "Low": "l", "Close": "c"}))
    assert sv.load_sample("sp500").bars is None


def with_variance(seed=0, count=600):
    """Closes, and a noisy measure of 60% of each day's variance."""
    rng = np.random.default_rng(seed)
    log_variance = pd.Series(rng.standard_normal(count + 200)).ewm(alpha=0.03).mean().to_numpy()[200:]
    variance = 1e-4 * np.exp(7 * log_variance)
    close = 100 * np.exp(np.cumsum(np.sqrt(variance) * rng.standard_normal(count)))
    measured = 0.6 * variance * rng.lognormal(0, 0.35, count)
    return pd.DataFrame({"Close": close, "rv": measured}, pd.bdate_range("2015-01-01", periods=count))


@pytest.mark.parametrize(
    ("write", "unit"),
    [
        (lambda v: v, "daily variance in decimals"),
        (lambda v: 1e4 * v, "daily variance in percent squared"),
        (lambda v: 252 * v, "variance in decimals, annualised over 252 days"),
        (lambda v: 252e4 * v, "variance in percent squared, annualised over 252 days"),
        (lambda v: v**0.5, "daily volatility in decimals"),
        (lambda v: 100 * v**0.5, "daily volatility in percent"),
        (lambda v: (252 * v) ** 0.5, "volatility in decimals, annualised over 252 days"),
        (lambda v: 100 * (252 * v) ** 0.5, "volatility in percent, annualised over 252 days"),
    ],
)
@pytest.mark.parametrize("name", ["RV", "realised_volatility"])
def test_the_values_tell_the_units_of_a_realized_measure(write, unit, name):
    frame = with_variance(count=1500)
    data = read_series(frame[["Close"]].assign(**{name: write(frame["rv"])}))
    np.testing.assert_allclose(data.realized_variance, frame["rv"].iloc[1:], rtol=1e-12)
    assert (data.column, data.realized_column, data.realized_unit) == ("Close", name, unit)
    note_with(data, name, unit)


def test_a_realized_measure_beside_returns_and_its_own_averages():
    frame = with_variance()
    frame.iloc[100, 1] = np.nan
    returns = 100 * np.log(frame["Close"]).diff()
    file = pd.DataFrame({"rv_w": frame["rv"].rolling(5).mean(), "rv_d": frame["rv"], "log_ret": returns})
    data = read_series(file)
    np.testing.assert_allclose(data.realized_variance, frame["rv"].iloc[1:])
    assert account(data)["n_realized"] == 598


def test_what_is_not_the_periods_own_realized_variance_is_left_out():
    frame = with_variance()
    rolling = np.log(frame["Close"]).diff().rolling(21).std()
    for values, reason in (
        (rolling, "smoothly"),
        (frame["rv"] / 1e3, "no usual unit"),
        (np.log(frame["rv"]), "positive"),
    ):
        data = read_series(frame.assign(rv=values))
        assert data.realized_variance is None
        note_with(data, "not used as a realized variance", reason)


def test_a_realized_measure_stays_with_its_own_series():
    one, other = with_variance(1), with_variance(2)
    wide = pd.DataFrame({"DAX": one["Close"], "SMI": other["Close"], "SMI_rv": other["rv"]})
    assert read_series(wide, column="DAX").realized_variance is None
    assert read_series(wide, column="SMI").realized_column == "SMI_rv"
