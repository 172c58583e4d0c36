"""The page keeps several files, and the data picker offers each of their series."""

import base64
import io

import pandas as pd
import pytest

import sv_core as sv
from support.dashboard import Dashboard, price_file, wide_file
from sv_core.data.series import account
from svdash.service.series import pack

OWN = "#data-pick optgroup:not([label=Samples]) option"
STORED_FILES = """() => new Promise((resolve) => {
    const own = IDBKeyRange.bound(sessionStorage.svdashTab, `${sessionStorage.svdashTab}/~`);
    indexedDB.open("svdash").onsuccess = ({target: {result: db}}) => {
        db.transaction("files").objectStore("files").getAll(own).onsuccess = ({target}) =>
            resolve(target.result.filter((record) => record.contents).length);
    };
})"""


def test_files_are_kept_with_their_fits_and_ranges_until_removed(dash):
    dash.expect("#remove-data").to_be_hidden()
    dash.upload_all({"a.csv": price_file(1, 900), "empty.csv": b"", "b.csv": price_file(2, 800)})
    dash.expect("#notice").to_contain_text("The other 2 files were read")
    dash.expect("#notice").to_contain_text("empty.csv")
    dash.expect("#data-line").to_contain_text("900 returns")
    dash.fit(bootstrap=0)
    dash.upload(price_file(3, 700), "a.csv")
    dash.expect(OWN).to_have_text(["a.csv", "b.csv", "a (2).csv"])
    dash.expect("#data-line").to_contain_text("700 returns")
    dash.type("span-first", "1991")
    dash.expect("#data-line").to_contain_text("440 returns")
    dash.upload(price_file(2, 800), "b.csv")  # the very same file is no new one
    dash.expect("#data-line").to_contain_text("800 returns")
    dash.type("span-first", "February 1990")
    dash.expect("#data-line").to_contain_text("778 returns")
    dash.upload(price_file(2, 800) + b"1993-01-26,100\n", "b (1).csv")  # nor is it with a further day
    dash.expect("#data-line").to_contain_text("779 returns")

    dash.page.reload()
    dash.loaded().expect(OWN).to_have_text(["a.csv", "b.csv", "a (2).csv"])
    dash.choose("data-pick", "a.csv")
    dash.trace("acf", "Fit (GMM)")
    dash.page.click("#remove-data")
    dash.expect("#data-line").to_contain_text("440 returns")
    dash.until(lambda: dash.page.evaluate(STORED_FILES) == 2, "the file to leave the browser's storage")
    dash.page.reload()
    dash.loaded().expect(OWN).to_have_text(["b.csv", "a (2).csv"])
    dash.upload(price_file(1, 900), "a.csv")
    dash.trace("acf", "Fit (GMM)")


def test_the_picker_offers_columns_and_tickers_also_in_a_duplicated_tab(dash):
    wide = wide_file(**{"A/B": 700, "<b>C": 600})
    panel = pd.read_csv(io.BytesIO(wide_file(X=650, Y=550))).melt("Date", None, "Ticker", "Close").dropna()
    dash.upload(wide, "wide.csv")
    dash.expect("#notice").to_contain_text("holds 2 series")
    dash.upload(panel.to_csv(index=False).encode(), "panel.csv")
    dash.expect(OWN).to_have_text(["A/B · wide.csv", "<b>C · wide.csv", "X · panel.csv", "Y · panel.csv"])
    dash.choose("data-pick", "<b>C · wide.csv")
    dash.expect("#data-line").to_contain_text("600 returns from “<b>C”")
    dash.expect("#read-column").to_have_value("<b>C")
    with dash.page.expect_popup() as opened:
        dash.page.evaluate("void window.open(location.href)")
    twin = Dashboard(opened.value, dash.url).loaded()
    for label, count in (("Y · panel.csv", 550), ("A/B · wide.csv", 700)):
        twin.choose("data-pick", label)
        twin.expect("#data-line").to_contain_text(f"{count} returns")
        twin.expect("#data-pick option:checked").to_have_text(label)


def test_another_column_sends_the_file_only_if_the_server_has_lost_it(dash):
    dash.upload(wide_file(A=700, B=600), "wide.csv")
    dash.expect("#notice").to_contain_text("holds 2 series")
    sent = []
    dash.page.on("request", lambda request: sent.append(request.post_data or ""))
    dash.choose("data-pick", "B · wide.csv")
    dash.expect("#data-line").to_contain_text("600 returns")
    assert not any(";base64," in body for body in sent)
    lost = {"key": "lost", "name": "wide.csv", "choices": {}}
    dash.page.route("**/api/ask/read", lambda route: route.continue_(post_data=lost), times=1)
    dash.choose("data-pick", "A · wide.csv")
    dash.expect("#data-line").to_contain_text("700 returns")
    assert sum(";base64," in body for body in sent) == 1


def test_the_limit_on_files_is_stated_and_loses_nothing(dash):
    dash.page.evaluate("async () => void ((await import('./assets/core/state.js')).settings.maxFiles = 2)")
    files = {f"{name}.csv": price_file(seed, 50) for seed, name in enumerate("abc")}
    dash.upload_all(files)
    dash.expect("#notice").to_contain_text("These are 3 files")
    for name, content in files.items():
        dash.upload(content, name)
        dash.expect("#notice" if name == "c.csv" else "#data-pick option:checked").to_contain_text(name)
    dash.expect("#notice").to_contain_text("keeps up to 2 files")
    dash.expect(OWN).to_have_text(["a.csv", "b.csv"])


@pytest.mark.parametrize("version", [1, 2])
def test_the_one_upload_of_an_earlier_version_opens_with_its_other_columns(dash, version):
    content = wide_file(A=700, B=600)
    data = sv.read_series(content, "B", name="old.csv")
    upload = {"reading": account(data), "packed": pack(data.returns, 250), "choices": {"column": "B"}}
    record = {"format": version, "savedAt": 1e15, "pick": "upload", "fits": [], "working": []}
    record |= {"datasets": {"upload": upload | {"span": ["1991", ""]}}, "results": {}, "kept": {}}
    file = {"name": "old.csv", "contents": "data:text/csv;base64," + base64.b64encode(content).decode()}
    dash.store(record, file)
    dash.open().expect("#data-line").to_contain_text("340 returns from “B”")
    dash.upload(price_file(days=800))
    dash.expect("#data-line").to_contain_text("800 returns")
    dash.choose("data-pick", "A · old.csv")
    dash.expect("#data-line").to_contain_text("440 returns from “A”")
