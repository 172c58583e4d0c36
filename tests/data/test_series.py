"""SeriesData, DataFrames as input, and every series of a file at once."""

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.files import assert_reads_as, bars, closes_file, zip_file
from sv_core import DataError, read_series
from sv_core.data import reader
from sv_core.data.account import facts
from sv_core.data.options import ReadingOptions
from sv_core.data.series import account

PRICES = bars(60)["c"].rename("Close")


def test_between_cuts_returns_and_bars_together():
    whole = sv.load_sample("nasdaq")
    part = whole.between("2008-09", 2008)
    assert part.returns.equals(whole.returns["2008-09-01":"2008-12-31"])
    assert part.bars.equals(whole.bars["2008-09-01":"2008-12-31"])
    assert (part.first_date, part.last_date, part.rows_used) == ("2008-08-29", "2008-12-31", 86)
    assert whole.between().first_date == whole.first_date
    with pytest.raises(DataError, match="runs from 1999-01-05"):
        whole.between("2030")
    with pytest.raises(DataError, match="must be dates"):
        whole.between("soon")


def test_a_series_shows_itself_briefly_and_keeps_text_as_text():
    data = read_series(PRICES.rename("<b>x</b>"), name="<script>")
    assert repr(data) == "<SeriesData '<script>': 59 returns, 2019-11-05 to 2020-01-24>"
    shown = data._repr_html_()
    assert "&lt;script&gt;" in shown and "<script>" not in shown and "<b>" not in shown


def test_an_account_stored_before_bars_still_shows():
    about = {k: v for k, v in account(read_series(PRICES)).items() if "bar" not in k and "realized" not in k}
    assert facts(about)["Column"] == "Close"


@pytest.mark.parametrize(
    "table",
    [
        PRICES,
        PRICES.rename(None),
        PRICES[::-1].to_frame(),
        PRICES.reset_index(),
        PRICES.reset_index().set_axis(range(20_000, 20_120, 2)).set_axis([0, 1], axis=1),
        PRICES.tz_localize("Asia/Tokyo"),
        PRICES.set_axis(PRICES.index.date),
        PRICES.set_axis(PRICES.index.strftime("%d/%m/%Y")),
        PRICES.set_axis(PRICES.index.strftime("%Y%m%d").astype(int)),
        PRICES.to_period("D"),
        PRICES.astype("float32"),
        PRICES.astype("Float64"),
        PRICES.map("${:,.2f}".format),
        PRICES.rename(10107).to_frame(),
        PRICES.to_frame().T,
        PRICES.to_frame().assign(tags=[["a"]] * 60, note="x\ny\x1f", open=True),
        pd.concat({"ABC": PRICES}, names=["ticker", "date"]),
    ],
)
def test_a_dataframe_or_a_series_is_read_as_a_file_would_be(table):
    assert_reads_as(read_series(table), PRICES)


def test_row_numbers_are_neither_dates_nor_data():
    for table in (
        pd.Series(PRICES.to_numpy(), np.arange(20_000, 20_060)),
        pd.DataFrame({7: PRICES.to_numpy()}),
    ):
        assert_reads_as(read_series(table), PRICES, dated=False)
    with pytest.raises(DataError, match="empty"):
        read_series(pd.DataFrame())


WIDE = pd.DataFrame(
    {name: bars(60, seed=seed)["c"] for seed, name in enumerate(["IBM", "LOW", "SON", "KO", "GE"])}
)


@pytest.mark.parametrize("stacked", [False, True])
def test_every_series_is_what_a_single_reading_gives(stacked, monkeypatch):
    frame = WIDE.assign(KO=[1.5] + [np.nan] * 59)
    file = (
        (frame.stack().rename_axis(["date", "ticker"]).rename("close") if stacked else frame)
        .to_csv()
        .encode()
    )
    every = sv.read_all(file)
    singles = {
        name: read_series(file, **{"ticker" if stacked else "column": name}) for name in every if name != "KO"
    }
    monkeypatch.setattr(reader, "open_source", None)  # the file is not parsed again
    assert list(every) == list(WIDE)
    assert "gives no return" in str(every["KO"])
    for name, single in singles.items():
        assert_reads_as(every[name], WIDE[name])
        assert account(every[name]) == account(single)


def test_every_file_of_an_archive_is_a_series():
    every = sv.read_all(zip_file({f"{name}.csv": closes_file(WIDE[name]) for name in ("IBM", "GE")}))
    assert list(every) == ["IBM.csv", "GE.csv"]
    assert_reads_as(every["GE.csv"], WIDE["GE"])


def test_a_file_of_one_series_gives_one():
    frame = bars(60)[["o", "h", "l", "c", "adj", "v"]]
    for names in (["Open", "High", "Low", "Close", "Adj Close", "Volume"], range(6)):
        assert len(sv.read_all(frame.set_axis(names, axis=1))) == 1


def test_a_form_gives_the_options():
    form = {"newest_first": "false", "periods_per_year": "52", "column": "", "ticker": 10107}
    assert ReadingOptions.from_form(form) == ReadingOptions(
        ticker="10107", newest_first=False, periods_per_year=52
    )
    with pytest.raises(sv.ParameterError, match="percent_log_return"):
        ReadingOptions.from_form({"kind": "prices"})
