"""The Backtest tab: the backtest as a job, its pictures and files, and a comparison that a browser has stored."""

import json
from pathlib import Path

import numpy as np

import sv_core as sv
from support.dashboard import Dashboard, price_file

SUPPORT = Path(__file__).parents[1] / "support"
STORED = json.loads((SUPPORT / "comparison-first-release.json").read_text("utf-8"))


def stored(dash, result):
    record = {
        "format": 3,
        "savedAt": 1e15,
        "pick": "paper",
        "datasets": {},
        "fits": [],
        "kept": {},
        "working": [],
    }
    dash.store(record | {"results": {"compare": {"result": result}}}, {})
    return dash.open("?view=compare")


def test_a_backtest_from_the_button_to_the_report(visit, tmp_path):
    dash = visit("?view=compare&sample=nasdaq&from=2015&compare-refit=never")
    dash.page.click("#download-backtest")
    dash.expect("#notice").to_contain_text("no backtest to download yet")
    dash.page.click("#compare-button")
    test = sv.backtest(sv.load_sample("nasdaq").between("2015"), refit_every=10_000, method="bayes")
    dash.expect("#compare-result .headline").to_have_text(test.headline)
    dash.expect("#compare-content h2").to_contain_text(["Nasdaq"] * 5, ignore_case=True)
    dash.expect("#compare-details li").to_have_text(test.verdict)
    own = test.forecasts.query("model == 'Two-factor' and horizon == 1")
    breaches = own["return"][own["return"] < -own["value_at_risk_99"]]
    dash.shows("breaches", "99% value at risk", -100 * own["value_at_risk_99"])
    dash.shows("breaches", f"Breach ({len(breaches)})", 100 * breaches)
    assert sum(len(trace["x"]) for trace in dash.traces("horizons").values()) == 5 * 9

    def ends_at(lead):
        return lambda: np.isclose(
            dash.trace("lead", "Range GJR-t")["y"][-1], lead["Range GJR-t"].iloc[-1], rtol=1e-3
        )

    dash.until(ends_at(test.lead()), "the lead at one day")
    dash.page.click("#compare-lead-2")
    dash.until(ends_at(test.lead(21)), "the lead at 21 days")
    dash.expect("#compare-lead-2").to_be_focused()

    assert "outcome_21" not in json.dumps(dash.call("core/tabs.js", "tabQuestion", "compare"))

    dash.page.reload()
    dash.loaded().expect("#compare-result .headline").to_have_text(test.headline)
    table, wanted = dash.download_table("#download-backtest"), test.by_period()
    assert list(table) == list(wanted)
    with dash.page.expect_download() as download:
        dash.page.click("#download-backtest")
    assert download.value.suggested_filename.startswith("svdash-backtest-NASDAQ")
    np.testing.assert_allclose(table.iloc[:, 1:], wanted.iloc[:, 1:], rtol=1e-4)

    dash.go_to("curves")
    dash.fit(bootstrap=0)
    (tmp_path / "report.html").write_bytes(dash.download("#download-html"))
    report = Dashboard(dash.page.context.new_page(), (tmp_path / "report.html").as_uri())
    report.page.goto(report.url)
    for words in (test.headline, "On 31 December 2018 the volatility was", "Risk as of"):
        report.expect("body").to_contain_text(words)
    for chart, name in (
        ("breaches", "Return"),
        ("lead-2", "EWMA"),
        ("forecast", "Expected"),
        ("volatility", "Fast, Y"),
    ):
        report.trace(chart, name)
    assert report.complaints == []

    dash.go_to("compare")
    dash.choose("compare-refit", "Every year")
    dash.expect("#compare-content .stale").to_contain_text("and refitted never")
    dash.type("span-first", "2017")
    dash.expect("#compare-result").to_contain_text("The data have changed")
    dash.expect("#compare-result h2").to_contain_text("The last backtest was of Nasdaq", ignore_case=True)
    dash.expect("#compare-content :is(.headline, .chart)").to_have_count(0)
    dash.expect("#compare-content").to_contain_text("first 351 days")
    dash.page.click("#download-backtest")
    dash.expect("#notice").to_contain_text("no backtest to download yet for these data")
    dash.upload(price_file(days=500))
    dash.expect("#compare-content").to_contain_text("first 350 days")
    dash.expect("#compare-result").to_have_count(0)


def test_a_backtest_shows_progress_and_can_be_cancelled(visit):
    dash = visit("?view=compare&compare-refit=quarter")
    dash.page.click("#compare-button")
    dash.expect("#compare-status").to_contain_text(", up to")
    dash.page.click("#compare-cancel")
    dash.expect("#compare-status").to_contain_text("Cancelled")
    dash.type("span-first", "2010-07")
    dash.expect("#compare-content").to_contain_text("too short to backtest")
    dash.page.click("#compare-button")
    dash.expect("#compare-status").to_contain_text("needs 60 returns to fit and 100 to score")


def test_a_saved_backtest_of_the_likelihood_fit_opens_whole(visit):
    saved = json.loads((SUPPORT / "backtest-format-1.json").read_text("utf-8"))
    dash = visit("?view=compare")
    stored(dash, saved).expect("#compare-result .headline").to_have_text(saved["headline"])
    dash.expect("#compare-result").to_contain_text("This is of the likelihood fit")
    dash.expect("#compare-details li").to_have_text(saved["verdict"])
    dash.shows("lead", "GARCH", saved["leads"][0]["columns"]["GARCH"])


def test_a_comparison_from_the_first_release_opens_whole(visit):
    dash = visit("?view=compare&compare-share=0.85")
    dash.expect("#compare-share").to_have_value("0.85")
    stored(dash, STORED).expect("#compare-result li").to_have_text(STORED["verdict"])
    for row in STORED["table"].values():
        dash.expect("#compare-result").to_contain_text(f"{row['log_score']:.4f}")
    for name, lead in STORED["cumulative_log_score"]["leads"].items():
        dash.shows("lead", name, lead)
    assert list(dash.download_table("#download-backtest")["date"]) == STORED["cumulative_log_score"]["index"]
