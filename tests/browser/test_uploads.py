import io

import numpy as np
import pandas as pd

import sv_core as sv
from support.dashboard import price_file
from sv_core.export.saved_fit import fit_from_json
from sv_core.model.catalogue import TABLE_1

MARKUP = "<img src=x onerror=alert(1)>"


def test_the_reading_can_be_changed_without_uploading_again(dash):
    other = sv.simulate(TABLE_1, 1501, 9)["return"].to_numpy()
    dash.upload(price_file(frequency="W-FRI", Change=other))
    dash.expect("#data-line").to_contain_text("1,500 returns from “Close” (prices)")
    dash.expect("#graph-acf .xtitle").to_have_text("Lag (weeks)")
    dash.expect("#unit-tau_y").to_contain_text("3.64 weeks")
    dash.shows("acf", "Model (sliders)", sv.volatility_acf(TABLE_1, np.arange(1, 53) / 52))
    dash.page.reload()
    dash.loaded().choose("read-column", "Change")
    dash.expect("#data-line").to_contain_text("1,501 returns from “Change”")
    dash.choose("read-kind", "Returns in percent")
    dash.shows("leverage", "Data", sv.sample_curves(np.log1p(other / 100), 52)["leverage"])
    dash.choose("read-periods_per_year", "Monthly")
    dash.expect("#graph-acf .xtitle").to_have_text("Lag (months)")
    dash.fit(bootstrap=0)
    assert fit_from_json(dash.download("#download-json")).options.periods_per_year == 12


def test_sheets_tickers_and_orders_are_offered(dash):
    prices = pd.read_csv(io.BytesIO(price_file(days=700)))
    workbook = io.BytesIO()
    with pd.ExcelWriter(workbook) as writer:
        pd.concat([prices.assign(Ticker="AAA"), prices[:601].assign(Ticker="BBB")]).to_excel(
            writer, sheet_name="Panel", index=False
        )
        prices[["Close"]][:301].to_excel(writer, sheet_name="Undated", index=False)
    dash.upload(workbook.getvalue(), "book.xlsx")
    dash.expect("#data-line").to_contain_text("700 returns")
    dash.choose("read-ticker", "BBB")
    dash.expect("#data-line").to_contain_text("600 returns")
    dash.expect("#data-pick option:checked").to_have_text("BBB · book.xlsx")
    dash.choose("read-sheet", "Undated")
    dash.expect("#data-line").to_contain_text("300 returns")
    dash.choose("read-newest_first", "Newest first")
    reversed_returns = np.diff(np.log(prices["Close"][:301][::-1]))
    dash.shows("leverage", "Data", sv.sample_curves(reversed_returns, 150, power=1)["leverage"])

    rows = [f"{a:02}/{b:02}/2020,{100 + a + b / 7:.2f}" for a in range(1, 13) for b in range(2, 12)]
    dash.upload("\n".join(["Date,Close", *rows]).encode())
    dash.expect("#data-summary").to_contain_text("2020-01-02 to 2020-12-11")
    dash.choose("read-date_order", "Day first")
    dash.expect("#data-summary").to_contain_text("2020-02-01 to 2020-11-12")


def test_names_stay_text(dash):
    dash.page.get_by_text("Upload a file").click()
    dash.answer_file_dialog(price_file().replace(b"Close", MARKUP.encode()), MARKUP + ".csv")
    dash.expect("#data-line").to_contain_text(MARKUP)
    dash.expect("#data-pick").to_contain_text(MARKUP)
    dash.fit(bootstrap=0)
    dash.type("span-first", "1991")
    dash.expect("#fit-verdict").to_contain_text(MARKUP)
    dash.expect("img").to_have_count(0)


def test_data_and_fit_outlast_refused_files_and_a_reload_and_another_user_sees_neither(
    visit, tmp_path_factory
):
    dash = visit()
    dash.upload(price_file(), "private.csv")
    dash.expect("#data-line").to_contain_text("1,500")
    dash.type("span-first", "1991")
    dash.fit(bootstrap=20)
    dash.expect("#fit-method").to_contain_text("20 refits")
    dash.type("value-nu", 5)
    dash.until(lambda: "&nu=5&" in dash.page.url, "the link to follow")
    link = dash.page.url
    before = dash.page.inner_text("#fit-table"), dash.page.inner_text("#data-summary")
    for content, words in [
        *[(b"", "empty")] * 2,  # the same file again is read again
        (b"%PDF-1.7\n" + bytes(range(256)), "PDF"),
        (b"name,colour\nsky,blue\n", "no column of numbers"),
        (b"1\n" * 14_000_000, "too large: the limit is 25 MB"),
    ]:
        path = tmp_path_factory.mktemp("upload") / "wrong.csv"
        path.write_bytes(content)  # Playwright is slow to send a large buffer
        dash.page.set_input_files("#upload input", path)
        dash.expect("#notice").to_contain_text(words)
        dash.page.click("#notice-bar button")
    dash.page.reload()
    dash.loaded().expect("#fit-method").to_contain_text("20 refits")
    assert (dash.page.inner_text("#fit-table"), dash.page.inner_text("#data-summary")) == before
    assert dash.page.url == link
    assert "&own=" in link
    assert "private" not in link

    other = visit("?v=1&nu=5")
    other.expect("#data-line").to_contain_text("10,348")
    other.expect("#fit-awaited").to_be_visible()
    assert "private" not in other.page.content()


def test_parquet_stata_and_json_are_taken_and_an_r_file_is_named(dash):
    prices = pd.read_csv(io.BytesIO(price_file(days=700)), index_col="Date", parse_dates=True)[["Close"]]
    stata = io.BytesIO()
    prices[:601].to_stata(stata)
    for file, name, count in (
        (prices.to_parquet(), "prices.parquet", 700),
        (stata.getvalue(), "prices.dta", 600),
        (prices[:551].to_json(date_format="iso").encode(), "prices.json", 550),
    ):
        dash.upload(file, name)
        dash.expect("#data-line").to_contain_text(f"{count} returns from “Close”")
    dash.upload(b"RDX3\nX\n" + bytes(50), "prices.RData")
    dash.expect("body").to_contain_text("write.csv")
