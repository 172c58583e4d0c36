"""Numbers, kinds and flags."""

import numpy as np
import pandas as pd
import pytest

from support.files import assert_reads_as, bars, closes_file, note_with, text_file
from sv_core import DataError, read_series
from sv_core.data.cells.numbers import parse_numbers


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "998.25"], [1234.5, 998.25]),
        (["1.234,5", "998,25"], [1234.5, 998.25]),
        (["1.002", "998"], [1002, 998]),
        (["1,002", "998"], [1002, 998]),
        (["1.002", "1"], [1.002, 1]),
        (["1,002", "0,998"], [1.002, 0.998]),
        (["1.234.567", "999.000"], [1234567, 999000]),
        (["1,23,456.5", "12 345.5", "1'234"], [123456.5, 12345.5, 1234]),
        (
            ["(1.5)", "−2.5", "3.5-", "-$4.5", "$-5.5", "($6.5)", "+.5"],
            [-1.5, -2.5, -3.5, -4.5, -5.5, -6.5, 0.5],
        ),
        (["1,5E-03", "2,5"], [0.0015, 2.5]),
        (["RM1.25", "2.50 ARS", "₴3", "CAC40"], [1.25, 2.5, 3, np.nan]),
        (["12.5 zł", "¥13", "14円", "USD 15", "1.5K", '="17"'], [12.5, 13, 14, 15, 1500, 17]),
        (["1.2.3", "12abc", "1e999", "4"], [np.nan, np.nan, np.nan, 4]),
    ],
)
def test_number_spellings(cells, values):
    np.testing.assert_array_equal(parse_numbers(np.array([cell.encode() for cell in cells])).values, values)


@pytest.mark.parametrize("mark", [",", ".", " ", "'"])
@pytest.mark.parametrize("level", [1_000, 30_000, 1_000_000])
def test_thousands_marks_without_decimals(mark, level):
    prices = bars(level=level)["c"].round()
    text = prices.map(lambda price: f"{price:,.0f}".replace(",", mark)).rename("Close").to_csv(sep=";")
    assert_reads_as(read_series(text.encode()), prices)


@pytest.mark.parametrize(
    "word", ["", ".", "NA", "#N/A N/A", "null", "-", "NaN", "n.a.", "ND", "#VALUE!", "—"]
)
def test_missing_values_are_bridged_and_counted(word):
    prices = bars()["c"]
    holes = prices.index[[0, 5, 6, 299]]
    data = read_series(closes_file(prices.astype(object).mask(prices.index.isin(holes), word)))
    assert_reads_as(data, prices.drop(holes))
    assert (data.dropped, data.column) == ({"missing value": 4}, "Close")


@pytest.mark.parametrize("dated", [True, False])
def test_a_word_among_the_numbers_is_quoted(dated):
    prices = bars()["c"]
    holes = prices.index[[3, 150]]
    column = prices.astype(object).mask(prices.index.isin(holes), "suspended").rename("SPX")
    data = read_series(column.to_csv(index=dated).encode())
    assert_reads_as(data, prices.drop(holes), dated)
    note_with(data, "suspended", f"{holes[0]:%Y-%m-%d}" if dated else "row 5")


@pytest.mark.parametrize(
    "template", ["{c}", "{c:co}", "{c:,.2f}", "{c:de}", "{c:fr}", "{n},{c}", "{n};{c:co}"]
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_prices_without_dates_or_header(template, newest_first):
    table = bars()
    file = text_file(table, "", template, newest_first=newest_first)
    assert_reads_as(read_series(file, newest_first=newest_first), table["c"], dated=False)
    note_with(read_series(file), "assumed to run oldest first")


@pytest.mark.parametrize(
    ("header", "write", "kind"),
    [
        ("Return", lambda r: r, "simple_return"),
        ("Return (%)", lambda r: r, "simple_return"),
        ("Return", lambda r: 100 * r, "percent_return"),
        ("VOD LN Equity", lambda r: 100 * r, "percent_return"),
        ("Close", lambda r: 100 * r, "percent_return"),
        ("x", lambda r: r.map("{:.12%}".format), "percent_return"),
        ("Price", np.log1p, "log_return"),
        ("log_ret", np.log1p, "log_return"),
        ("Log return", lambda r: 100 * np.log1p(r), "percent_log_return"),
        ("Growth", lambda r: 1 + r, "simple_return"),
    ],
)
def test_the_values_decide_the_kind(header, write, kind):
    returns = bars()["r"]
    file = write(returns).rename(header).to_csv().encode()
    for data in (read_series(file), read_series(file, kind=kind)):
        assert (data.kind, data.rows_used) == (kind, 300)
        np.testing.assert_allclose(data.returns, np.log(1 + returns), atol=1e-12)


@pytest.mark.parametrize("level", [0.00002, 0.05, 1.0])
def test_small_prices_are_prices_whatever_the_header(level):
    prices = bars()["c"] * level / 1000
    assert_reads_as(read_series(prices.rename("Return").to_csv().encode()), prices)


def test_what_the_values_cannot_tell_is_said():
    returns = bars()["r"]
    note_with(read_series(returns.to_csv().encode()), "cannot tell log returns from simple")
    note_with(read_series((returns * 12).to_csv().encode()), "Either is possible")


@pytest.mark.parametrize(
    ("field", "scale", "kind", "remedy"),
    [
        ("r", 1, "price", "log returns"),
        ("c", 1, "log_return", "prices"),
        ("r", 100, "simple_return", "percent"),
    ],
)
def test_an_impossible_kind_is_refused(field, scale, kind, remedy):
    with pytest.raises(DataError, match=f"Read it as {remedy}"):
        read_series((bars()[field] * scale).to_csv().encode(), kind=kind)


def test_codes_for_missing_returns():
    returns = 100 * bars()["r"]
    returns.iloc[:40] = -99.99
    data = read_series(returns.to_csv().encode())
    assert (data.kind, data.dropped, len(data.returns)) == ("percent_return", {"missing value": 40}, 260)


def test_non_positive_prices_are_bridged():
    prices = bars()["c"]
    prices[["2020-04-20", "2020-05-04"]] = [-37.63, 0]
    data = read_series(closes_file(prices))
    assert_reads_as(data, prices[prices > 0])
    assert data.dropped == {"non-positive price": 2}
    note_with(data, "non-positive", "2020-04-20", "2020-05-04")


@pytest.mark.parametrize(
    ("rows", "factor", "finding"),
    [
        (slice(100, 101), 100, "false print"),
        (slice(100, 101), 0.01, "false print"),
        (slice(100, None), 1 / 2, "split"),
        (slice(100, None), 2 / 3, "split"),
        (slice(100, None), 10, "split"),
        (slice(100, None), np.exp(-0.55), "Very large"),
    ],
)
def test_jumps_are_flagged_and_kept(rows, factor, finding):
    prices = bars()["c"]
    prices.iloc[rows] *= factor
    data = read_series(closes_file(prices))
    assert_reads_as(data, prices)
    assert data.notes == [note_with(data, finding, f"{prices.index[100]:%Y-%m-%d}")]


def test_repeated_dates_keep_the_last():
    prices = bars()["c"]
    data = read_series(closes_file(pd.concat([prices[:51] * np.r_[np.ones(50), 1.01], prices[50:]])))
    assert_reads_as(data, prices)
    assert data.dropped == {"repeated date": 1}
    note_with(data, "Repeated", f"{prices.index[50]:%Y-%m-%d}", "another value")


def test_gaps_and_flat_runs_are_dated():
    prices = bars()["c"]
    prices["2020-03-02":"2020-03-09"] = prices["2020-02-28"]
    prices = prices.drop(prices["2020-06-01":"2020-06-30"].index)
    data = read_series(closes_file(prices))
    assert_reads_as(data, prices)
    note_with(data, "forward-filled", "2020-03-02 to 2020-03-09")
    note_with(data, "gap", "2020-05-29 to 2020-07-01")


def test_filled_weekends_are_flagged():
    data = read_series(closes_file(bars()["c"].asfreq("D").ffill()))
    note_with(data, "forward-filled over weekends", "2019-11-09")


def test_notes_stay_short_with_thousands_of_faults():
    prices = bars(20_000, start="1940-01-01")["c"]
    prices.iloc[::7] = 0
    prices.iloc[3::11] *= 100
    data = read_series(closes_file(pd.concat([prices, prices[::5]]).sort_index()))
    assert data.rows_used + sum(data.dropped.values()) == 24_000
    assert len(data.notes) <= 6
    assert max(map(len, data.notes)) < 400


def test_unquoted_commas_within_numbers_are_refused():
    for template in ("{d:%Y-%m-%d},{c:,.2f}", "{d:%Y-%m-%d},{c:co}"):
        with pytest.raises(DataError, match="more cells than the header"):
            read_series(text_file(bars(), "Date,Close", template))


def test_numbers_round_exactly_as_python_reads_them():
    rng = np.random.default_rng(0)
    cells = [f"{rng.lognormal(3, 4):.{rng.integers(0, 16)}f}" for _ in range(3000)]
    assert parse_numbers(np.array(cells, "S")).values.tolist() == [float(cell) for cell in cells]


def test_a_missing_first_return_is_not_a_header():
    data = read_series(bars()["r"].shift().rename("x").to_csv(index=False, na_rep="NA").encode())
    assert (data.column, len(data.returns)) == ("x", 299)


def test_a_price_that_only_rises_is_not_a_row_number():
    table = bars().assign(c=np.arange(100.0, 400))
    file = text_file(table, "index,Date,Price,Volume,Change %", "{n},{d:%Y-%m-%d},{c:.0f},{v},{r}")
    assert_reads_as(read_series(file), table["c"])


def test_prices_headed_data_are_not_serial_dates():
    table = bars(level=40_000).round()
    data = read_series(text_file(table, "Data,Other", "{c:.0f},{o:.0f}"))
    assert_reads_as(data, table["c"], dated=False)


def test_fortran_exponents():
    returns = np.log(bars().c).diff().dropna().to_numpy()
    text = "\n".join(f"{value:.15E}".replace("E", "D") for value in returns)
    np.testing.assert_allclose(read_series(text.encode()).returns, returns, rtol=1e-14)
