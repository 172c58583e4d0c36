"""Files that hold more than one series, and the containers that they come in."""

import bz2
import gzip
import io
import lzma

import numpy as np
import pandas as pd
import pytest

from support.files import (
    assert_reads_as,
    bars,
    closes_file,
    lines,
    note_with,
    text_file,
    xls_file,
    xlsx_file,
    zip_file,
)
from sv_core import DataError, SVError, read_series

A, B = bars(seed=1), bars(seed=2, level=50)


def rows_of(table):
    return [("Date", "Close"), *table["c"].items()]


def test_a_wide_file_names_its_pick_and_offers_the_rest():
    file = pd.DataFrame({"SPX": A["c"], "DAX": B["c"]}).to_csv().encode()
    data = read_series(file)
    assert (data.column, data.choices.columns) == ("SPX", ("SPX", "DAX"))
    note_with(data, "SPX", "DAX")
    assert_reads_as(read_series(file, "dax"), B["c"])
    with pytest.raises(DataError, match=r"no numeric column “FTSE”.*“SPX” and “DAX”"):
        read_series(file, "FTSE")


@pytest.mark.parametrize("header", ["", "Date,x,x", "Date,,", "Date,<b>x</b>,=1+1"])
def test_every_label_selects_its_own_column(header):
    file = text_file(A.assign(b=B["c"]), header, "{d:%Y-%m-%d},{c},{b}")
    for label, table in zip(read_series(file).choices.columns, (A, B), strict=True):
        assert_reads_as(read_series(file, label), table["c"])


@pytest.mark.parametrize("fields_on_top", [True, False])
def test_fields_and_tickers_in_two_header_rows(fields_on_top):
    table = pd.concat({"AAA": A[["o", "c"]], "BBB": B[["o", "c"]]}, axis=1).rename_axis("Date")
    table = table.rename(columns={"o": "Open", "c": "Close"})
    file = (table.swaplevel(axis=1) if fields_on_top else table).to_csv().encode()
    assert_reads_as(read_series(file), A["c"])
    assert_reads_as(read_series(file, ticker="BBB"), B["c"])
    assert_reads_as(read_series(file, "Open", ticker="BBB"), B["o"])


@pytest.mark.parametrize("order", [["key", "Date"], ["Date", "key"]])
@pytest.mark.parametrize(
    ("label", "keys"), [("Ticker", ("AAA", "NA")), ("x", ("A", "B")), ("PERMNO", (10107, 14593))]
)
def test_a_stacked_panel(order, label, keys):
    panel = pd.concat({keys[0]: A["c"], keys[1]: B["c"]}, names=["key", "Date"]).rename("Close").reset_index()
    file = panel.sort_values(order).rename(columns={"key": label}).to_csv(index=False).encode()
    data = read_series(file)
    assert_reads_as(data, A["c"])
    assert (data.ticker, data.choices.tickers) == (str(keys[0]), tuple(map(str, keys)))
    note_with(data, "stacks 2 series")
    assert_reads_as(read_series(file, ticker=keys[1]), B["c"])
    with pytest.raises(DataError, match=f"no ticker “ZZZ”.*{keys[1]}"):
        read_series(file, ticker="ZZZ")


def test_a_panel_keyed_by_codes_under_an_unknown_name():
    panel = pd.concat({"000001": A["c"], "399001": B["c"]}, names=["Indexcd", "Date"]).rename("Close")
    file = panel.sort_index(level="Date").to_csv().encode()
    assert_reads_as(read_series(file), A["c"])
    assert_reads_as(read_series(file, ticker="399001"), B["c"])


def test_a_panel_keyed_by_two_columns():
    parts = {("A", "Open"): A["o"], ("A", "Close"): A["c"], ("B", "Open"): B["o"], ("B", "Close"): B["c"]}
    panel = pd.concat(parts, names=["Ticker", "Field", "Date"]).rename("Value")
    file = panel.sort_index(level="Date").to_csv().encode()
    assert_reads_as(read_series(file), A["c"])
    assert_reads_as(read_series(file, ticker="B Close"), B["c"])


def test_returns_named_as_lows_and_highs_are_mentioned():
    file = text_file(A, "Date,Lo 30,Med 40,Hi 30", "{d:%Y%m%d},{r},{r},{r}")
    note_with(read_series(file), "Lo 30", "Med 40", "Hi 30")


def test_a_column_a_month_and_a_row_a_year():
    prices = bars(100, start="2001-03-01", freq="MS")["c"]
    table = prices.groupby([prices.index.year, prices.index.month]).last().unstack()
    table.columns = pd.date_range("2001-01", periods=12, freq="MS").strftime("%b")
    data = read_series(table.assign(Mean=1.5)[::-1].to_csv().encode())
    assert_reads_as(data, prices)
    assert data.periods_per_year == 12


def test_a_column_a_month_and_a_row_a_day():
    prices = A["c"]["2020"]
    table = prices.groupby([prices.index.day, prices.index.month]).last().unstack()
    table.columns = pd.date_range("2001-01", periods=12, freq="MS").strftime("%b")
    table.loc["Lowest"] = table.min()
    file = table.to_csv(sep=";", decimal=",").encode()
    assert_reads_as(read_series(b"An index - 2020\n" + file), prices)
    with pytest.raises(DataError, match="names no year"):
        read_series(file)


def test_dummies_for_the_months_are_not_a_calendar():
    dummies = pd.get_dummies(A.index.month, dtype=int).set_index(A.index)
    dummies.columns = pd.date_range("2001-01", periods=12, freq="MS").strftime("%b")
    table = A[["c"]].set_axis(["Close"], axis=1).assign(Year=A.index.year).join(dummies)
    assert_reads_as(read_series(table.to_csv().encode()), A["c"])


def test_series_stacked_without_names_are_not_mixed():
    file = closes_file(pd.concat([A["c"], B["c"][:200]]))
    assert_reads_as(read_series(file), A["c"])
    assert_reads_as(read_series(file, ticker="block 2"), B["c"][:200])


def test_a_renamed_ticker_stays_one_series():
    table = A.assign(t=["FB"] * 100 + ["META"] * 200)
    data = read_series(text_file(table, "Date,Ticker,Close", "{d:%Y-%m-%d},{t},{c}"))
    assert_reads_as(data, A["c"])
    note_with(data, "FB", "META")


def test_series_side_by_side_keep_their_own_dates():
    later = bars(200, seed=3, start="2020-03-02")
    right = [*lines(later, "{d:%d/%m/%Y},{c}"), *[","] * 100]
    rows = [f"{a},,{b}" for a, b in zip(lines(A, "{d:%d/%m/%Y},{c}"), right, strict=True)]
    file = "\n".join(["SPX Index,,,DAX Index,", "Date,PX_LAST,,Date,PX_LAST", *rows]).encode()
    assert_reads_as(read_series(file, "SPX Index PX_LAST"), A["c"])
    data = read_series(file, "DAX Index PX_LAST")
    assert_reads_as(data, later["c"])
    assert data.dropped == {}


def test_time_running_across():
    assert_reads_as(
        read_series(pd.DataFrame({"SPX": A["c"], "DAX": B["c"]}).T.to_csv().encode(), "DAX"), B["c"]
    )


def test_yearly_returns_below_monthly_ones_are_another_table():
    months = bars(240, start="1990-01-01", freq="MS").assign(p=lambda t: 400 * t["r"], rf=0.3)
    yearly = "\n Annual Factors: January-December \n,Mkt-RF,RF\n" + "\n".join(
        f"  {year},  {year % 7 - 3}.5,  3.{year % 9}" for year in range(1990, 2010)
    )
    file = text_file(months, "Made from a database, by us.\n\n,Mkt-RF,RF", "{d:%Y%m}, {p}, {rf}", yearly)
    data = read_series(file)
    np.testing.assert_allclose(data.returns, np.log(1 + months["p"] / 100))
    assert (data.periods_per_year, data.dropped) == (12, {})
    assert read_series(file, sheet=data.choices.sheets[1]).periods_per_year == 1


def test_tables_with_the_same_dates_are_not_mixed():
    file = b"Value weighted\n" + closes_file(A["c"]) + b"\nEqual weighted\n" + closes_file(B["c"])
    assert_reads_as(read_series(file), A["c"])
    assert_reads_as(read_series(file, sheet="table 2 (Equal weighted)"), B["c"])


@pytest.mark.parametrize("cut", [3, 150])
def test_a_repeated_header_does_not_end_the_table(cut):
    data = read_series(closes_file(A["c"][:cut]) + closes_file(A["c"][cut:]))
    assert_reads_as(data, A["c"])
    assert data.dropped == {}


def test_a_blank_in_aligned_text_does_not_shift_the_columns():
    table = A[["o", "c", "v"]].rename(columns={"o": "Open", "c": "Close", "v": "Volume"})
    table.iloc[5::9, 0] = np.nan
    assert_reads_as(read_series(table.to_string(na_rep="").encode()), A["c"])


def test_an_empty_adjusted_close_gives_way():
    file = text_file(A, "Date,Close,Adj Close", "{d:%Y-%m-%d},{c},", footer="2021-01-04,,5.5")
    assert_reads_as(read_series(file), A["c"])


@pytest.mark.parametrize("second", ["Prev Close", "Market Cap", "High Price USD"])
def test_open_and_volume_are_used_only_when_asked_for(second):
    file = text_file(A, f"Date,Open,{second},Volume", "{d:%Y-%m-%d},{o},{prev},{v}")
    with pytest.raises(DataError, match="no closing price"):
        read_series(file)
    assert_reads_as(read_series(file, "Open"), A["o"])


@pytest.mark.parametrize("workbook", [xlsx_file, xls_file])
def test_the_sheet_is_found(workbook):
    about = [("Source", "a vendor"), ("Rows", 300), ("Version", 2.5)]
    file = workbook(About=about, Empty=[], First=[(), ("A title",), *rows_of(A)], Second=rows_of(B))
    data = read_series(file)
    assert_reads_as(data, A["c"])
    assert (data.sheet, data.choices.sheets[-2:]) == ("First", ("First", "Second"))
    note_with(data, "First", "Second")
    assert_reads_as(read_series(file, sheet="Second"), B["c"])
    with pytest.raises(DataError, match=r"no sheet “Empty”.*Second"):
        read_series(file, sheet="Empty")


def test_a_sheets_own_numbers_are_never_read_as_thousands():
    prices = pd.Series([1.234, 1.25, 1.262, 1.241], index=A.index[:4])
    cells = [1.234, "1,25", "1,262", 1.241]
    file = xlsx_file(Data=[("Date", "Close"), *zip(prices.index, cells, strict=True)])
    assert_reads_as(read_series(file), prices)


def test_a_csv_file_pasted_into_one_column():
    file = xlsx_file(Data=[(line,) for line in closes_file(A["c"]).decode().splitlines()])
    assert_reads_as(read_series(file), A["c"])


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zip_file({"a": data})]
)
def test_archives(pack):
    for file in (closes_file(A["c"]), xlsx_file(Data=rows_of(A))):
        assert_reads_as(read_series(pack(file)), A["c"])


def test_the_files_of_a_zip_are_offered_as_sheets():
    members = {"__MACOSX/._a.csv": b"\0\5", "terms.pdf": b"%PDF-1.4", "read me.txt": b"Hello"}
    file = zip_file(members | {"a.csv": closes_file(A["c"]), "b.csv": closes_file(B["c"])})
    assert read_series(file).choices.sheets == ("a.csv", "b.csv")
    assert_reads_as(read_series(file, sheet="b.csv"), B["c"])


def test_paths_bytes_and_open_files_agree_whatever_the_name(tmp_path):
    path = tmp_path / "prices.xlsx"
    path.write_bytes(closes_file(A["c"]))
    for source in (path, str(path), path.read_bytes(), io.BytesIO(path.read_bytes())):
        assert_reads_as(read_series(source), A["c"])
    assert (read_series(path).name, read_series(path, name="<b>.pdf").name) == ("prices.xlsx", "<b>.pdf")
    assert read_series(path, periods_per_year=252).periods_per_year == 252


@pytest.mark.parametrize(
    "option",
    [
        {"kind": "prices"},
        {"date_order": "dmy"},
        {"periods_per_year": 0},
        {"newest_first": "yes"},
        {"sheet": "x"},
        {"ticker": "x"},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(SVError, match=next(iter(option))):
        read_series(closes_file(A["c"]), **option)


def test_a_short_series_in_a_long_file_is_offered():
    long = bars(8000, start="1980-01-01")["c"]
    short = long[130:330] * 2
    file = pd.DataFrame({"short": short, "long": long}).to_csv().encode()
    assert (read_series(file).column, read_series(file).choices.columns) == ("long", ("short", "long"))
    assert_reads_as(read_series(file, "short"), short)


def test_contracts_are_told_apart_by_their_expiry():
    panel = pd.concat({"2021-03-19": A["c"], "2021-06-18": B["c"]}, names=["Expiry", "Date"]).rename("Settle")
    assert_reads_as(
        read_series(panel.sort_index(level="Date").to_csv().encode(), ticker="2021-06-18"), B["c"]
    )


def test_a_file_of_an_archive_that_cannot_be_read_is_named():
    prices = bars().c
    data = read_series(zip_file({"terms.pdf": b"%PDF-1.7", "prices.csv": closes_file(prices)}))
    assert_reads_as(data, prices)
    assert "is a PDF" in note_with(data, "terms.pdf")
