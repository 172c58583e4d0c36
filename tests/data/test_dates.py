import numpy as np
import pandas as pd
import pytest

from support.files import assert_reads_as, bars, closes_file, note_with, text_file, xlsx_file
from sv_core import DataError, read_series
from sv_core.data.frequency import infer_periods_per_year

MONTH_NAMES = [
    "Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "ene feb mar abr may jun jul ago sep oct nov dic",
    "jan fev mar abr mai jun jul ago set out nov dez",
    "gen feb mar apr mag giu lug ago set ott nov dic",
    "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "Jan Feb Mar Apr Mei Jun Jul Agt Sep Okt Nov Des",
    "Januari Februari Mac April Mei Jun Julai Ogos September Oktober November Disember",
    "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara",
    "янв. февр. марта апр. мая июня июля авг. сент. окт. нояб. дек.",
]


def with_dates(prices, dates):
    rows = (f"{date};{price}" for date, price in zip(dates, prices, strict=True))
    return "\n".join(["Date;Close", *rows]).encode()


@pytest.mark.parametrize("names", MONTH_NAMES)
def test_month_names(names):
    prices = bars()["c"]
    dates = [f"{d.day} {names.split()[d.month - 1]} {d.year}" for d in prices.index]
    assert_reads_as(read_series(with_dates(prices, dates)), prices)


@pytest.mark.parametrize(
    "spelling",
    [
        "%A, %B %d, %Y",
        "%a %b %d 16:00:00 EST %Y",
        "%a, %d %b %Y 21:00:00 GMT",
        "%a %b %d %Y 00:00:00 GMT+0100 (Central European Standard Time)",
        "%d%b%Y",
        "%y-%b-%d",
        "%y/%m/%d",
        "%Y-%b-%d",
        "%dth %B %Y",
        "%m/%d/%Y 04:00:00 PM",
        "%d.%m.%Y 00:00:00.000 GMT+0200",
        "%Y-%m-%dT23:30:00-05:00",
        "%Y-%m-%dT00:00:00+09:00",
        "%Y-%m-%d+01:00",
        "%Y%m%d 170000",
        "%Y%m%dT170000Z",
        "%Y%m%d170000",
        "%Y%m%d.0",
        "%Y %m %d",
        "%d.%m.%Y 16.00.00",
        "%d.%m.%Y klo 16.00.00",
        "%Y-%d-%m",
        "%A, %B %d, %Y%a, %b %d, %Y",
        "Jan 01, 2019 - %b %d, %Y",
        "%Y-%m-%d 4PM",
        "%Y%m%d 16:00:00 US/Eastern",
        "%Y/%m/%d(%a)",
        "%Y. %m. %d 오후 3:30:00",
        "%d.%m.%Y г.",
        "'%Y-%m-%d'",
    ],
)
def test_spellings(spelling):
    prices = bars()["c"]
    data = read_series(with_dates(prices[::-1], prices.index.strftime(spelling)[::-1]))
    assert_reads_as(data, prices)


@pytest.mark.parametrize(
    "spell",
    [
        lambda d: f"{d.year - 1911}/{d:%m/%d}",
        lambda d: f"{d:%d/%m}/{d.year + 543}",
        lambda d: f"R{d.year - 2018}.{d.month}.{d.day}",
        lambda d: (d - pd.Timestamp("1960-01-01")).days,
        lambda d: d.toordinal() + 366,
        lambda d: f"{d.year * 10_000 + d.month * 100 + d.day:,}",
        lambda d: (d - pd.Timestamp("1899-12-30")).days + 0.6667,
        lambda d: int(d.timestamp()) * 10**9,
        lambda d: int(d.tz_localize("Asia/Tokyo").timestamp()),
        lambda d: d.tz_localize("Europe/London").tz_convert("UTC").isoformat(),
        lambda d: int((d + pd.Timedelta(hours=21)).timestamp()),
    ],
    ids=[
        "Taiwan",
        "Thailand",
        "Japan",
        "Stata",
        "MATLAB",
        "thousands",
        "Excel",
        "ns",
        "Tokyo",
        "London",
        "close in UTC",
    ],
)
def test_other_calendars_and_clocks(spell):
    prices = bars()["c"]
    assert_reads_as(read_series(with_dates(prices, map(spell, prices.index))), prices)


@pytest.mark.parametrize("mark", ["/", ""])
def test_taiwanese_years_across_the_year_100(mark):
    prices = bars(start="2010-06-01")["c"]
    dates = [f"{d.year - 1911}{mark}{d:%m}{mark}{d:%d}" for d in prices.index]
    assert_reads_as(read_series(with_dates(prices, dates)), prices)


def test_unix_times_that_change_their_unit():
    prices = bars()["c"]
    stamps = [int(d.timestamp()) * (1000 if d.year < 2020 else 10**6) for d in prices.index]
    assert_reads_as(read_series(with_dates(prices, stamps)), prices)


def test_unix_times_across_1970():
    table = bars(1500, start="1967-01-02")
    assert_reads_as(read_series(text_file(table, "time,close", "{unix},{c}")), table["c"])


@pytest.mark.parametrize(
    "spelling", ["%Y-%m", "%Y%m", "%b %Y", "%b-%y", "%m/%Y", "%YM%m", "%Y.%m", "%d/%m/%Y", "%m/%d/%Y"]
)
def test_months(spelling):
    prices = bars(120, start="1995-01-01", freq="MS")["c"]
    data = read_series(with_dates(prices, prices.index.strftime(spelling)))
    assert_reads_as(data, prices)
    assert data.periods_per_year == 12


def test_october_written_as_a_decimal():
    prices = bars(60, start="1871-01-01", freq="MS")["c"]
    assert_reads_as(read_series(with_dates(prices, map(float, prices.index.strftime("%Y.%m")))), prices)


@pytest.mark.parametrize(("start", "count", "freq"), [("1997-01-01", 1500, "B"), ("1905-01-31", 1400, "ME")])
@pytest.mark.parametrize("newest_first", [False, True])
def test_two_digit_years_cross_a_century(start, count, freq, newest_first):
    table = bars(count, start=start, freq=freq)
    data = read_series(text_file(table, "Date,Close", "{d:%d/%m/%y},{c}", newest_first=newest_first))
    assert_reads_as(data, table["c"])
    note_with(data, "Two-digit", start[:4])


def test_an_open_order_is_said_and_can_be_set():
    file = with_dates([10, 11, 13], ["03/02/2020", "04/02/2020", "05/02/2020"])
    note_with(read_series(file), "cannot tell", "day first", "month first")
    assert read_series(file).last_date == "2020-02-05"
    data = read_series(file, date_order="month_first")
    assert (data.last_date, data.date_order) == ("2020-05-02", "month_first")
    assert not any("cannot tell" in note for note in data.notes)


def test_an_order_that_the_column_rules_out_is_refused():
    file = text_file(bars(), "Date,Close", "{d:%d/%m/%Y},{c}")
    assert (read_series(file).date_order, read_series(file).notes) == ("day_first", [])
    with pytest.raises(DataError, match=r"13/11/2019.*Choose day first"):
        read_series(file, date_order="month_first")


def test_dates_that_a_spreadsheet_half_converted():
    prices = bars()["c"]
    cells = [pd.Timestamp(d.year, d.day, d.month) if d.day <= 12 else f"{d:%m/%d/%Y}" for d in prices.index]
    data = read_series(xlsx_file(Data=[("Date", "Close"), *zip(cells, prices, strict=True)]))
    assert_reads_as(data, prices)
    note_with(data, "swapped back")


def test_a_column_that_changes_its_spelling():
    prices = bars()["c"]
    dates = [*prices.index[:100].strftime("%Y-%m-%d"), *prices.index[100:].strftime("%d/%m/%Y")]
    assert_reads_as(read_series(with_dates(prices, dates)), prices)


def test_a_column_that_changes_its_order_is_refused():
    prices = bars()["c"]
    dates = [*prices.index[:100].strftime("%m/%d/%Y"), *prices.index[100:].strftime("%d/%m/%Y")]
    with pytest.raises(DataError, match="mix day first and month first"):
        read_series(with_dates(prices, dates))


def test_shuffled_rows_are_sorted_with_a_note():
    prices = bars()["c"]
    data = read_series(closes_file(prices.sample(frac=1, random_state=0)))
    assert_reads_as(data, prices)
    note_with(data, "out of order")


def test_an_impossible_date_is_dropped_and_quoted():
    prices = bars()["c"]
    data = read_series(closes_file(prices).replace(b"2020-02-28", b"2020-02-30"))
    assert_reads_as(data, prices.drop(pd.Timestamp("2020-02-28")))
    assert data.dropped == {"no date": 1}
    note_with(data, "2020-02-30")


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Time,Close", "{d:%Y-%m-%d %H:%M},{c}"),
        ("Date,Time,Close", "{d:%m/%d/%Y},{d:%I:%M %p},{c}"),
        ("<DATE>,<TIME>,<CLOSE>", "{d:%Y%m%d},{d.hour}{d:%M%S},{c}"),
        ("", "{unix},{c}"),
    ],
)
@pytest.mark.parametrize("newest_first", [False, True])
def test_intraday_prices_become_daily_closes(header, template, newest_first):
    table = bars(800, start="2020-01-06 09:00", freq="bh")
    data = read_series(text_file(table, header, template, newest_first=newest_first))
    assert_reads_as(data, table["c"].resample("D").last().dropna())
    assert (data.dropped, data.periods_per_year) == ({"intraday row": 700}, 250)
    note_with(data, "intraday")


def test_intraday_returns_are_compounded():
    table = bars(800, start="2020-01-06 09:00", freq="bh")
    data = read_series(text_file(table, "Time,Return", "{d:%Y-%m-%d %H:%M},{r}"))
    np.testing.assert_allclose(data.returns, np.log((1 + table["r"]).groupby(table.index.date).prod()))


@pytest.mark.parametrize(
    ("freq", "periods"),
    [("B", 250), ("D", 365), ("W", 52), ("2W", 26), ("BME", 12), ("QS", 4), ("YE", 1), ("h", 365 * 24)],
)
def test_periods_per_year(freq, periods):
    assert infer_periods_per_year(pd.date_range("1900-01-01", periods=240, freq=freq, tz="UTC")) == periods


@pytest.mark.parametrize(
    ("week", "periods"), [("Mon Tue Wed Thu Fri Sat", 313), ("Sun Mon Tue Wed Thu", 250)]
)
def test_other_trading_weeks_with_a_long_closure(week, periods):
    days = pd.bdate_range("1930-01-01", periods=900, freq="C", weekmask=week)
    assert infer_periods_per_year(days[:300].append(days[600:])[::-1]) == periods


@pytest.mark.parametrize(
    "index",
    [pd.RangeIndex(5), pd.DatetimeIndex([]), pd.DatetimeIndex([None, "2020-01-02", "2020-01-02"])],
)
def test_an_index_that_cannot_tell_gives_trading_days(index):
    assert infer_periods_per_year(index) == 250


@pytest.mark.parametrize("date", [b"", b"n/a", b"2019-1x-04"])
def test_a_first_row_without_a_date_is_counted(date):
    prices = bars()["c"]
    data = read_series(closes_file(prices).replace(b"2019-11-04", date))
    assert_reads_as(data, prices[1:])
    assert (data.dropped, data.column) == ({"no date": 1}, "Close")


@pytest.mark.parametrize("spelling", ["{d:%G-W%V}", "{d:%d} x{d:%b} {d:%Y}", "13{d:%y/%m/%d}"])
@pytest.mark.parametrize("newest_first", [False, True])
def test_the_years_in_unreadable_dates_give_the_order(spelling, newest_first):
    table = bars(freq="W")
    data = read_series(text_file(table, "Date,Close", spelling + ",{c}", newest_first=newest_first))
    assert_reads_as(data, table["c"], dated=False)
    note_with(
        data, "does not read as dates", f"assumed to run {'newest' if newest_first else 'oldest'} first"
    )


@pytest.mark.parametrize("newest_first", [False, True])
def test_open_and_close_give_the_order(newest_first):
    file = text_file(bars(), "Open,High,Low,Close,Volume", "{o},{h},{l},{c},{v}", newest_first=newest_first)
    assert_reads_as(read_series(file), bars()["c"], dated=False)
    assert read_series(file).newest_first == newest_first
    assert_reads_as(read_series(file, newest_first=not newest_first), bars()["c"][::-1], dated=False)


@pytest.mark.parametrize(("count", "template"), [(300, "{d:%b %d},{c}"), (15_000, "{n},{c}")])
def test_days_without_years_and_row_numbers_are_not_dates(count, template):
    table = bars(count)
    assert_reads_as(
        read_series(text_file(table, "Date,Close", template, "Mean,5.5" * ("n" in template))),
        table["c"],
        dated=False,
    )


@pytest.mark.parametrize("cut", [100, 250])
@pytest.mark.parametrize("template", ["{serial},{c}", "{d:%Y%m%d},{c}"])
def test_numbers_among_spelled_dates(cut, template):
    table = bars()
    file = (
        text_file(table[:cut], "Date,Close", template)
        + b"\n"
        + text_file(table[cut:], "", "{d:%Y-%m-%d},{c}")
    )
    assert_reads_as(read_series(file), table["c"])


def test_many_unreadable_dates_at_the_top_are_counted():
    table = bars()
    file = (
        text_file(table[:90], "Date,Close", "day {n},{c}")
        + b"\n"
        + text_file(table[90:], "", "{d:%Y-%m-%d},{c}")
    )
    data = read_series(file)
    assert_reads_as(data, table["c"][90:])
    assert (data.column, data.dropped) == ("Close", {"no date": 90})
