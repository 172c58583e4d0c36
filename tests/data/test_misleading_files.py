"""Files whose names, signs or last row would mislead. Each is built here, so its right returns are known."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import sv_core as sv

SEEDS = range(8)


def trading(seed, days=120):
    """Bars from forty steps a day, in cents."""
    rng = np.random.default_rng(seed)
    path = 80 * np.exp(0.0025 * rng.standard_normal(days * 40).cumsum()).reshape(days, 40)
    columns = {"Open": path[:, 0], "High": path.max(1), "Low": path.min(1), "Close": path[:, -1]}
    table = pd.DataFrame(columns, pd.bdate_range("2022-01-03", periods=days, name="Date")).round(2)
    return table.assign(Volume=rng.integers(800_000, 1_200_000, days))


def read(table, **options):
    return sv.read_series(table.to_csv().encode(), **options)


def log_returns(prices):
    return np.diff(np.log(prices.to_numpy()))


def with_cash(close, cash):
    """The level that has the close's returns, and pays out this cash after each."""
    level = [close.iloc[0]]
    for growth, paid in zip(np.exp(log_returns(close)), cash[1:], strict=True):
        level.append(level[-1] * growth - paid)
    return pd.Series(level, close.index)


def on_days(days, amount, count=120):
    return np.isin(np.arange(count), days) * float(amount)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("gives", ["flows", "a running total", "the return", "both"])
def test_deposits_are_no_gains(seed, gives):
    close = trading(seed)["Close"] * 100
    deposits, withdrawals = on_days([20, 61, 90], 900), on_days([40], 700)
    table = with_cash(close, withdrawals - deposits).to_frame("Value")
    if gives in ("flows", "both"):
        table = table.assign(Deposits=deposits, Withdrawals=withdrawals)
    if gives == "a running total":
        table["Net deposits"] = 8000 + (deposits - withdrawals).cumsum()
    if gives in ("the return", "both"):
        table["Return %"] = 100 * close.pct_change()
    data = read(table[::-1] if seed % 2 else table)
    np.testing.assert_allclose(data.returns, log_returns(close), atol=1e-9)
    assert "Value" in " ".join(data.notes)


@pytest.mark.parametrize("seed", SEEDS)
def test_dividends_are_added_back_once(seed):
    close, dividends = trading(seed)["Close"], on_days([15, 45, 75, 105], 1.6)
    raw = pd.DataFrame({"Close": with_cash(close, dividends).round(2), "Dividends": dividends})
    adjusted = raw.assign(Close=close * 0.9137)
    for table in (raw, adjusted):
        np.testing.assert_allclose(read(table).returns, log_returns(close), atol=3e-4)
        assert "Dividends" in read(table).notes[0]
    np.testing.assert_allclose(read(raw, column="Close").returns, log_returns(raw["Close"]))


@pytest.mark.parametrize(
    ("time", "volume", "move", "is_dropped"),
    [
        (" 09:35:00", 0.02, 0.0003, True),
        ("", 0.02, 0.0003, True),
        (" 16:00:01", 1, 0.0003, False),
        (" 10:05:00", 0.4, -0.08, False),
        ("", 0.4, 0.0003, False),
    ],
    ids=["by its time", "by its volume and range", "a late stamp", "a crash under way", "a half day"],
)
def test_a_last_day_that_is_not_over(time, volume, move, is_dropped):
    table = trading(0)
    last, now = table["Close"].iloc[-1] * np.exp([0, move])
    row = f"2022-06-20{time},{last},{max(last, now)},{min(last, now)},{now},{1e6 * volume:.0f}"
    data = sv.read_series((table.to_csv() + row).encode())
    assert len(data.returns) == len(table) - is_dropped
    assert any("not to be over" in note for note in data.notes) == is_dropped


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "names",
    [
        {"Open": "AdjO", "High": "AdjH", "Low": "AdjL", "Close": "AdjC"},
        {"Open": "OpnPric", "High": "HghPric", "Low": "LwPric", "Close": "ClsPric"},
        {"High": "top", "Low": "btm", "Close": "Close"},
        {"Open": "a", "High": "b", "Low": "c", "Close": "d", "Bid": "e", "Ask": "f"},
        {"Bid": "Low", "Ask": "High", "Low": "x", "High": "y", "Close": "Close"},
    ],
    ids=lambda names: " ".join(names.values()),
)
def test_the_values_tell_the_close_the_high_and_the_low(seed, names):
    table = trading(seed).eval("Bid = Close - 0.01").eval("Ask = Close + 0.01")
    data = read(table[list(names)].rename(columns=names))
    assert (data.column, data.bar_columns) == (names["Close"], (names["High"], names["Low"]))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_bid_and_an_ask_or_bands_are_no_range(seed):
    close = trading(seed)[["Close"]]
    assert read(close.eval("High = Close + 0.01").eval("Low = Close - 0.01")).bars is None
    assert read(close.eval("upper = Close * 1.02").eval("lower = Close * 0.98")).bars is None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("mean", "spread"), [(0.7, 0.45), (0.4, 0.2), (0.9, 0.2)])
def test_returns_with_hardly_a_loss_are_returns(seed, mean, spread):
    percent = np.random.default_rng(seed).normal(mean, spread, 96).round(2)
    data = read(pd.DataFrame({"Fund": percent}, pd.date_range("2012-01-31", periods=96, freq="ME")))
    np.testing.assert_allclose(data.returns, np.log1p(percent / 100))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("unit", [1, 0.001])
def test_a_level_that_crosses_zero_is_refused(seed, unit):
    close = trading(seed, 400)[["Close"]]
    with pytest.raises(sv.DataError, match=r"no log returns.*adjusted by ratio"):
        read(unit * (close - close.quantile(0.1 + seed / 10)))


@pytest.mark.parametrize("filler", [0, np.nan])
def test_a_return_column_must_follow_the_close_throughout(filler):
    table = trading(1)[["Close"]]
    table["change"] = 100 * table["Close"].pct_change()
    table.iloc[:30, 1] = filler
    table.iloc[80:, 0] /= 1.25
    data = read(table)
    assert data.column == "Close"
    assert f"{table.index[80]:%F}" in " ".join(data.notes)


def test_a_rate_or_an_implied_volatility_is_a_last_resort_and_is_named():
    close = trading(2)["Close"]
    table = pd.DataFrame({"vix": close.to_numpy()[::-1] / 4, "return": close.pct_change()})
    assert read(table).column == "return"
    for name, is_rate in {"vix": True, "10Y yield": True, "DGS10": True, "High Yield Index": False}.items():
        assert ("not of a holding" in " ".join(read((close / 30).to_frame(name)).notes)) == is_rate


def test_packed_fields_and_apple_numbers_are_refused_with_the_remedy():
    lines = [
        f"01{day:%Y%m%d}02ABCD3   010ABCD  R$  {100 * c:013.0f}{100 * c:013.0f}"
        for day, c in trading(0)["Close"].items()
    ]
    with pytest.raises(sv.DataError, match=r"fixed widths.*CSV"):
        sv.read_series("\n".join(["00COTAHIST.2022", *lines, "99COTAHIST.2022 00000000122"]).encode())
    with zipfile.ZipFile(document := io.BytesIO(), "w") as archive:
        archive.writestr("Index/Document.iwa", b"\0\1")
    with pytest.raises(sv.DataError, match=r"Numbers.*CSV"):
        sv.read_series(document.getvalue())
