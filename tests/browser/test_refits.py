"""The Sensitivity tab's two cards of refits: dates left out, and other assumptions."""

import io

import pandas as pd
import pytest

import sv_core as sv
from support.dashboard import Dashboard, price_file

NASDAQ = "?view=map&sample=nasdaq&from=2017"


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq").between("2017")


def shows_interval(dash, chart, name, fit):
    def matches():
        drawn = dash.traces(chart).get(f"{name}, 95%", {}).get("x")
        return drawn == pytest.approx(fit.interval("rho_xy")[1:], rel=1e-3)

    dash.until(matches, f"{name} in {chart}")


def test_the_assumptions_from_the_button_to_the_report(visit, data, tmp_path):
    dash = visit(NASDAQ)
    dash.expect("#robustness-content").to_contain_text("which answers stand")
    dash.page.click("#robustness-button")
    dash.page.click("#robustness-cancel")
    dash.expect("#robustness-status").to_contain_text("Cancelled")

    dash.choose("option-method", "Bayesian")
    dash.fit()
    dash.page.click("#robustness-button")
    checked = sv.robustness(sv.fit(data, "bayes"), data)
    dash.expect("#robustness-content .gist").to_have_text(checked.summary.replace("_", ""))
    shows_interval(dash, "robustness-leverage", "Closes alone", checked.fits["closes"])

    dash.page.reload()
    dash.loaded().expect("#robustness-content .refit").to_have_count(5)
    dash.expect("#robustness-content .stale").to_have_count(0)
    dash.go_to("curves")
    (tmp_path / "report.html").write_bytes(dash.download("#download-html"))
    report = Dashboard(dash.page.context.new_page(), (tmp_path / "report.html").as_uri())
    report.page.goto(report.url)
    report.expect("body").to_contain_text(checked.findings[2].replace("_", ""))
    shows_interval(report, "robustness-leverage", "The fit", checked.fits["fit"])
    report.page.close()

    dash.go_to("map")
    dash.fit(fixed_nu=5)
    dash.expect("#robustness-content .stale").to_contain_text("another fit")
    dash.type("span-first", "2018")
    dash.expect("#robustness-content .stale").to_contain_text("other data")


def test_a_drag_refits_and_the_page_can_adopt_it_for_this_series_alone(visit, data):
    dash = visit(NASDAQ + "&method=bayes")
    area = dash.page.locator("#graph-leaveout-returns .nsewdrag")
    area.hover()
    box = area.bounding_box()
    dash.page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 30)
    dash.page.mouse.down()
    dash.page.mouse.move(box["x"] + 0.53 * box["width"], box["y"] + 30, steps=4)
    dash.page.mouse.up()
    dash.expect("#leaveout-status").to_have_text("Done.")
    first, last = dash.page.input_value("#leaveout-dates").split(" to ")
    assert "2018-01-15" < first < "2018-01-30" and "2018-03-08" < last < "2018-03-22"
    after = sv.fit(data, "bayes", leave_out=[(first, last)])
    shows_interval(dash, "leaveout-leverage", "The fit", sv.fit(data, "bayes"))
    shows_interval(dash, "leaveout-leverage", "Without the dates", after)

    dash.page.click("#leaveout-adopt")
    dash.expect("#leaveout-result").to_contain_text(f"The page's fit leaves out {first} to {last}")
    dash.expect("#leaveout-result .stale, #leaveout-adopt").to_have_count(0)
    assert dash.value("rho_xy") == pytest.approx(after.params.rho_xy, abs=0.005)

    linked = visit("?" + dash.page.url.partition("?")[2])
    linked.expect("#leaveout-result").to_contain_text(f"leaves out {first} to {last}")
    linked.page.click("#leaveout-undo")
    linked.expect("#leaveout-result").to_be_empty()

    dash.expect("#option-leave_out").to_have_value(f"{first} to {last}")

    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.expect("#option-leave_out").to_have_value("")
    dash.expect("#leaveout-dates").to_have_value("")
    dash.expect("#leaveout-result").to_be_empty()


def test_bad_dates_are_explained_and_the_last_result_stays(visit):
    dash = visit(NASDAQ + "&method=bayes")
    dash.page.click("#leaveout-button")
    dash.expect("#leaveout-status").to_contain_text("Choose the dates first")
    dash.page.get_by_text("The stormiest month, December 2018").click()
    dash.expect("#leaveout-result .gist").to_contain_text("without December 2018")
    for dates, remedy in {
        "last spring": "year-month-day",
        "1987-10": "Choose trading days between",
        "2017 to 2018-11": "Leave out less",
    }.items():
        dash.type("leaveout-dates", dates)
        dash.expect("#leaveout-status").to_contain_text(remedy)
    dash.expect("#leaveout-result .gist").to_contain_text("without December 2018")


def test_a_false_print_is_dropped_from_the_note_that_names_it(dash):
    dash.expect("#leave-out-prints").to_have_count(0)
    dash.choose("option-method", "Bayesian")
    prices = pd.read_csv(io.BytesIO(price_file(days=600)), index_col="Date")
    prices.iloc[300] *= 10
    dash.upload(prices.to_csv().encode())
    dash.expect("#data-summary").to_contain_text(f"comes straight back: {prices.index[300]}")
    dash.page.click("#leave-out-prints")
    dash.expect("#fit-status").to_have_text("Done.")
    dash.expect("#fit-table").to_be_in_viewport()
    for fit in (dash.fit_in_force(), dash.forecast_fit()):
        assert fit.trustworthy and fit.options.leave_out == (tuple(prices.index[300:302]),)
    dash.go_to("compare")
    dash.expect("#compare-content").to_contain_text("ignores the dates that you left out")
    dash.go_to("map")
    dash.expect("#leaveout-prints").to_contain_text(prices.index[300])


def test_the_check_is_of_the_chosen_method_and_varies_gmms_lags(visit):
    dash = visit("?sample=nasdaq&view=map&fit_bootstrap=20")
    dash.page.click("#robustness-button")
    dash.expect("#robustness-content").to_contain_text("the fit is GMM")
    for row in ("Lags up to 125", "Lags up to 500", "Absolute returns"):
        dash.trace("robustness-slow_time", row)
