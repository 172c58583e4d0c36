"""People do things quickly and in any order. Nothing stale may pass for current."""

import base64
from dataclasses import replace

import numpy as np

import sv_core as sv
from support.dashboard import Dashboard, bar_file, price_file
from sv_core.data.series import account
from sv_core.export.saved_fit import fit_to_dict
from sv_core.model.catalogue import TABLE_1
from svdash.service.series import pack

LAG_RANGE = "document.querySelector('#graph-acf .js-plotly-plot')._fullLayout.xaxis.range[1]"


def test_a_value_typed_just_before_a_click_is_the_one_used(dash):
    dash.unfold("explore")
    dash.page.fill("#value-tau_y", "0.3")
    dash.page.click("#pin")
    dash.shows_model(replace(TABLE_1, tau_y=0.3), "Pinned")
    dash.go_to("simulator")
    dash.unfold("advanced")
    dash.page.fill("#value-rho_xz", "-0.9")
    dash.page.click("#another-path")
    dash.expect("#parameter-problem").to_contain_text("ρXZ must lie between -0.638 and 0.638")
    assert dash.sliders().rho_xz == 0


def test_a_late_answer_to_an_earlier_question_is_dropped(dash):
    dash.idle()
    held = []
    dash.page.route("**/api/ask/curves", lambda route: held.append(route), times=2)
    dash.type("value-nu", 6)
    dash.until(lambda: held, "the first question")
    dash.type("value-nu", 9)
    held[0].continue_()
    dash.until(lambda: len(held) == 2, "the second question")
    dash.shows_model(TABLE_1)
    held[1].continue_()
    dash.shows_model(replace(TABLE_1, nu=9))


def test_quick_changes_to_a_reading_add_up_and_keep_the_range(dash):
    dash.upload(price_file(Other=np.arange(1501) % 7 + 100.0 + np.arange(1501)))
    dash.expect("#data-line").to_contain_text("1,500")
    dash.type("span-first", "1992")
    dash.expect("#data-line").to_contain_text("979 returns")
    dash.choose("read-column", "Other")
    dash.choose("read-periods_per_year", "Seven-day week")
    dash.expect("#data-summary").to_contain_text("365")
    dash.expect("#data-line").to_contain_text("979 returns from “Other”")


def test_a_zoom_ends_with_a_double_click_or_a_reset(dash):
    plot = dash.page.locator("#graph-acf .nsewdrag")
    whole = dash.page.evaluate(LAG_RANGE)
    for undo in (lambda: plot.dblclick(force=True), lambda: dash.page.click("#reset")):
        plot.drag_to(
            plot,
            source_position={"x": 30, "y": 30},
            target_position={"x": 150, "y": 200},
            force=True,
            steps=5,
        )
        dash.until(lambda: dash.page.evaluate(LAG_RANGE) < 150, "the zoom")
        dash.forgets_click("acf")
        undo()
        dash.until(lambda: dash.page.evaluate(LAG_RANGE) == whole, "the whole range")


def test_a_reload_in_mid_fit_says_so_and_keeps_the_options(dash):
    dash.start_fit(bootstrap=2000, seed=5)
    dash.expect("#fit-status").to_contain_text("of 2000")
    dash.page.reload()
    dash.expect("#fit-status").to_contain_text("The reload interrupted the fit")
    dash.expect("#option-seed").to_have_value("5")


def test_a_duplicated_tab_starts_with_a_copy_and_leaves_the_original_alone(dash):
    dash.upload(price_file(days=1500))
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=0)
    with dash.page.expect_popup() as opened:  # like a duplicate, it inherits sessionStorage
        dash.page.evaluate("void window.open(location.href)")
    twin = Dashboard(opened.value, dash.url).loaded()
    twin.expect("#data-line").to_contain_text("1,500")
    twin.upload(price_file(days=900), "other.csv")
    twin.expect("#data-line").to_contain_text("900")
    twin.idle()
    for tab, count in ((dash, "1,500"), (twin, "900")):
        tab.page.reload()
        tab.loaded().expect("#data-line").to_contain_text(count)
    twin.choose("data-pick", "prices.csv")
    for tab in (dash, twin):
        tab.trace("acf", "Fit (GMM)")


def test_what_the_first_release_stored_still_opens(dash):
    content = bar_file(days=1200)
    data = sv.read_series(content, name="old.csv").closes_only()
    returns, fit = data.returns, sv.fit(data, bootstrap=0)
    file = {"name": "old.csv", "contents": "data:text/csv;base64," + base64.b64encode(content).decode()}
    comparison = {"result": {"kept": "whole"}, "fingerprint": fit.data.fingerprint, "periods_per_year": 250}
    record = {
        "format": 1,
        "savedAt": 1e15,
        "pick": "upload",
        "datasets": {"upload": {"reading": account(data), "packed": pack(returns, 250), "choices": {}}},
        "fits": [fit_to_dict(fit)],
        "comparison": comparison,
        "options": {"method": "gmm", "seed": "7", "smooth_lags": [], "fixed_nu": "4.5"},
        "working": [],
    }
    dash.store(record, file)
    dash.open().expect("#data-line").to_contain_text("1,200")
    dash.shows_model(fit.params, "Fit (GMM)")
    dash.expect("#data-summary").to_contain_text("with highs and lows")
    dash.expect("#option-seed").to_have_value("7")
    dash.expect("#held-nu").to_have_text("Locked at 4.5.")
    assert dash.call("core/state.js", "seriesOf")["results"] == {"compare": comparison}


def test_a_zoom_on_a_long_series_shows_every_value(dash, paper_returns):
    whole = dash.trace("returns", "Return")["x"]
    assert len(whole) < len(paper_returns) / 3
    plot = dash.page.locator("#graph-returns .nsewdrag")
    ends = {"source_position": {"x": 200, "y": 50}, "target_position": {"x": 240, "y": 50}}
    plot.drag_to(plot, force=True, steps=5, **ends)
    dash.until(lambda: len(dash.trace("returns", "Return")["x"]) > len(whole), "more points")
    first, last = dash.page.evaluate(LAG_RANGE.replace("acf", "returns").removesuffix("[1]"))
    in_view = set(paper_returns[first:last].index.strftime("%Y-%m-%d"))
    assert 500 < len(in_view) < 2000
    assert in_view <= set(dash.trace("returns", "Return")["x"])
    dash.forgets_click("returns")
    plot.dblclick(force=True)
    dash.until(lambda: dash.trace("returns", "Return")["x"] == whole, "the whole series")
