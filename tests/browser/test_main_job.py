"""Load, drag, upload, fit."""

import time
from dataclasses import replace

import sv_core as sv
from harness.processes import web
from support.dashboard import price_file
from sv_core.export.saved_fit import fit_from_json
from sv_core.model.catalogue import TABLE_1
from svdash.layouts.scales import MAIN


def test_the_first_screen_shows_the_paper_without_scrolling(dash, paper_returns):
    for identifier in [
        *(f"slider-{name}" for name in MAIN),
        "graph-leverage",
        "graph-acf",
        "data-pick",
        "upload",
        "fit-button",
    ]:
        dash.expect(f"#{identifier}").to_be_in_viewport(ratio=1)
    dash.shows_model(TABLE_1)
    assert dash.page.url == dash.url + "?v=1&sample=paper"
    for curve in ("leverage", "acf"):
        dash.shows(curve, "Data", sv.sample_curves(paper_returns)[curve])


def test_the_whole_way(dash):
    dash.drag("rho_xy", 80, 8)
    dash.until(lambda: dash.value("rho_xy") > -0.3, "the box to follow")
    dash.shows_model(replace(TABLE_1, rho_xy=dash.value("rho_xy")))

    content = price_file(days=4000)
    dash.upload(content)
    dash.expect("#data-summary").to_contain_text("4,000 returns")
    dash.trace("price", "Price")
    dash.start_fit(bootstrap=2000)
    dash.expect("#fit-status").to_contain_text("of 2000")
    dash.expect("#baseline-name").to_contain_text("GMM")
    fitted = dash.sliders()
    dash.type("value-nu", 7)
    dash.shows_model(replace(fitted, nu=7))
    dash.page.click("#fit-cancel")
    dash.expect("#fit-status").to_contain_text("Cancelled")
    dash.expect("#fit-awaited").to_be_visible()

    dash.fit(bootstrap=40)
    expected = sv.fit(sv.read_series(content).returns, bootstrap=40)
    dash.expect("#fit-method").to_contain_text("Parametric bootstrap errors (40 refits")
    dash.expect("#fit-rows tbody tr >> nth=1").to_contain_text(
        f"standard error {expected.table['std_error']['y_inf']:#.2g}"
    )
    dash.expect("#fit-table tbody tr >> nth=1").to_contain_text(f"{expected.params.y_inf:#.3g}")
    dash.expect("#fit-table").not_to_contain_text("The paper")
    dash.shows_model(expected.params, "Fit (GMM)")
    dash.expect("#note-acf").to_contain_text(f"from lag {expected.details['acf_first_lag']:.0f} on")
    dash.page.click("#reset")
    dash.page.click("#apply-fit")
    dash.shows_model(expected.params)


def test_a_slow_server_redraws_during_a_drag_and_ends_on_the_last_value(dash):
    dash.page.route("**/api/draft*", lambda route: (time.sleep(0.1), route.continue_()))
    axis = "document.querySelector('#graph-acf .js-plotly-plot')._fullLayout.yaxis.range"
    dash.idle()
    before, shapes = dash.page.evaluate(axis), set()
    dash.requests.clear()
    line = dash.page.locator("#graph-acf .scatterlayer path.js-line")
    position = dash.drag("tau_y", 90, 30, lambda: shapes.add(line.get_attribute("d")))
    assert len(shapes) > 3
    dash.shows_model(replace(TABLE_1, tau_y=float(f"{10**position:.3g}")))
    assert dash.page.evaluate(axis) == before
    dash.expect("#unit-tau_y").to_contain_text(f"{250 * dash.value('tau_y'):.3g} days")
    dash.page.wait_for_url("**tau_y=*")
    assert all(len(request.post_data or request.url) < 2000 for request in dash.requests)


def test_boxes_take_any_valid_value_and_explain_the_rest(dash):
    dash.type("value-tau_z", "0,12345")
    dash.shows_model(replace(TABLE_1, tau_z=0.12345))
    for name, text in {"tau_y": "25 days", "y_inf": "12%"}.items():
        dash.type(f"value-{name}", text)
    assert (dash.sliders().tau_y, dash.sliders().y_inf) == (0.1, 0.12)
    dash.page.click("#reset")
    for text in ("-1", "soon", ""):
        dash.type("value-tau_y", text)
        dash.expect("#parameter-problem").to_contain_text(f"between 0.001 and 1000. “{text}” was not used")
        dash.expect("#value-tau_y").to_have_value("0.07")
    dash.type("value-nu", 3.5)
    dash.expect("#note-acf").to_contain_text("No exact curve")
    dash.expect("#reading-kurtosis").to_contain_text("typical sample")
    dash.page.click("#reset")
    dash.shows_model(TABLE_1)
    dash.expect("#graph-acf .scatterlayer path.js-line").to_have_count(1)


def test_table_1_stands_beside_the_papers_sample_until_the_data_change(dash):
    dash.unfold("fit-options")
    dash.choose("option-formula", "As published")
    dash.fit(bootstrap=0, fixed_nu=4.15)
    dash.expect("#fit-table tbody tr >> nth=1 >> td >> nth=-1").to_have_text("0.095")
    dash.expect("#fit-rows").to_contain_text("0.095 ± 0.004")
    dash.expect("#fit-table .qualifiers").to_contain_text("published leverage, ν = 4.15")
    dash.expect("#fit-table tbody tr >> nth=6").to_contain_text("fixed")
    dash.shows("leverage", "Published", dash.trace("leverage", "Fit (GMM), published")["y"])

    dash.type("span-first", "2011")
    dash.expect("#notice").to_contain_text("No returns lie in that range")
    dash.page.click("#fit-button")
    dash.expect("#fit-status").to_contain_text("Not started")
    dash.type("span-last", "2011")
    dash.expect("#data-line").to_contain_text("252 returns, 2011-01-03 to 2011-12-30")
    dash.expect("#fit-verdict").to_contain_text("This fit is of S&P 500, 1970-01-05 to 2010-12-31")
    dash.until(lambda: "Fit (GMM)" not in dash.traces("acf"), "the stale fit to leave the chart")
    dash.page.fill("#span-first", "2011-02")  # typed, and not yet entered
    dash.fit()
    dash.expect("#fit-table thead strong").to_have_text(["Bayesian"])
    assert fit_from_json(dash.download("#download-json")).data.first_date == "2011-02-01"


def test_methods_stand_side_by_side(dash):
    dash.upload(price_file(3))
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=0)
    dash.choose("option-method", "The paper's GMM")
    dash.fit(leverage_last=30, acf_last=40, newey_west=3)
    dash.expect("#fit-method").to_contain_text("J = ")
    dash.choose("option-method", "Likelihood")
    dash.unfold("fit-options")
    dash.page.get_by_text("Let ν go down to 2").click()
    dash.fit(fixed_nu=3.5)
    for count in (2, 3, 4):
        dash.page.click("#fit-table [data-action=setBeside][aria-pressed=false] >> nth=0")
        dash.expect("#fit-table thead strong").to_have_count(count)
    dash.expect("#fit-table thead strong").to_have_text(["Likelihood", "GMM", "The paper's GMM", "Bayesian"])
    dash.expect("#fit-table .qualifiers td >> nth=3").to_contain_text("Newey–West lags 3")
    dash.expect("#note-acf").to_contain_text("No exact curve at ν ≤ 4")


def test_a_restart_under_a_prefix_loses_nothing(visit, tmp_path):
    with web(tmp_path, SVDASH_URL_PREFIX="/class/sv") as server:
        dash = visit(url=server.url)
        dash.upload(price_file(5, 4000))
        dash.expect("#data-line").to_contain_text("4,000")
        dash.fit(bootstrap=20)
        fitted = dash.sliders()
        dash.start_fit(bootstrap=2000)
        dash.expect("#fit-status").to_contain_text("of 2000")
        server.stop()
        dash.expect("#fit-status").to_contain_text("The server did not answer")
        dash.type("value-nu", 6)
        dash.expect("#fit-button").to_be_enabled()
        dash.expect("#curves-problem").to_contain_text("did not answer")
        for entry in server.cache.iterdir():
            entry.unlink()
        server.start()
        dash.type("value-nu", 8)
        dash.shows_model(replace(fitted, nu=8))
        dash.expect("#fit-method").to_contain_text("(20 refits")
        dash.go_to("simulator")
        assert len(dash.trace("real-returns", "Return")["y"]) > 1000
        dash.fit(bootstrap=30)
        dash.complaints = [
            line for line in dash.complaints if "net::ERR_" not in line and "did not respond" not in line
        ]
