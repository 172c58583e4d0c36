"""The Many tab: several series side by side, and one series through time."""

import io

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import sv_core as sv
from support.dashboard import price_file, wide_file

MARKUP = "<b>$x$ %{y}</b>"
NAMES = "#many-table tbody th button"


def fit_all(dash):
    dash.page.click("#many-button")
    dash.expect("#many-answer").to_be_visible()
    dash.expect("#many-status").to_contain_text("Done")
    dash.expect("#many-answer").not_to_contain_text("to come")
    dash.idle()


def point_at_the_middle_dot(dash):
    """Tried until it works, since a plot that is still being drawn moves its dots and drops its label."""
    plot = dash.page.locator("#graph-many-rho_xy")
    plot.scroll_into_view_if_needed()
    boxes = plot.locator(".point").evaluate_all(
        "dots => dots.map((dot) => dot.getBoundingClientRect().toJSON())"
    )
    for box in sorted(boxes, key=lambda box: box["x"])[1:2]:
        dash.page.mouse.move(box["x"] + 2, box["y"] + 2)
        dash.page.mouse.move(box["x"] + 4, box["y"] + 4)
    return "251 to 1250" in "".join(plot.locator(".hovertext").all_text_contents())


def test_every_column_is_fitted_sorted_saved_and_opened(visit):
    dash = visit("?view=many")
    dash.expect("#many-content").to_contain_text("press Fit all")
    dash.expect("#many-chosen").to_have_text("Series to fit: 3 of 4")
    wide = wide_file(**{"Zinc": 1000, "short": 50, MARKUP: 900})
    dash.upload_all({"wide.csv": wide, "one.csv": price_file(7, 800)})
    dash.expect("#many-chosen").to_have_text("Series to fit: 4 of 8")
    fit_all(dash)
    dash.expect("#many-status").to_have_text("Done, but 1 of 4 could not be fitted.")
    dash.expect(NAMES).to_have_text(["Zinc", "short", MARKUP, "one"])
    dash.expect("#many-table tbody tr >> nth=1").to_contain_text("at least 60 returns")
    dash.expect("#graph-many-nu .ytick >> nth=1").to_have_text(MARKUP)
    dash.expect(".many-tiles > div >> nth=0").to_contain_text("Not tested")  # the average volatility
    dash.expect("#panel-many b").to_have_count(0)

    alone = sv.fit(sv.read_series(wide, MARKUP), "bayes")
    table = dash.download_table("#download-many-csv").set_index("series")
    assert table.loc[MARKUP, "tau_y"] == pytest.approx(alone.params.tau_y)
    assert list(table["method"].fillna("")) == ["bayes", "", "bayes", "bayes"]
    assert b"Zinc" in dash.download("#download-many-tex")
    dash.expect("#many-table tbody tr >> nth=2").to_contain_text(
        f"{alone.params.y_inf + alone.params.z_inf:.1%}"
    )

    dash.page.focus("#many-table [data-value=volatility]")
    for ascending in (True, False):
        dash.page.keyboard.press("Enter")
        dash.expect(NAMES).to_have_text(list(table.sort_values("volatility", ascending=ascending).index))
    dash.expect("#many-table [aria-sort=descending] button").to_be_focused()
    violations = Axe().run(dash.page, "#panel-many").response["violations"]
    assert [found["id"] for found in violations if found["impact"] in ("serious", "critical")] == []

    dash.page.reload()
    dash.loaded().expect(NAMES).to_have_count(4)
    dash.page.locator(NAMES).get_by_text(MARKUP).click()
    dash.expect("#data-line").to_contain_text(f"900 returns from “{MARKUP}”")
    dash.expect("#fit-findings").to_contain_text("Bayesian")
    assert dash.fit_in_force().params.nu == pytest.approx(alone.params.nu)

    dash.go_to("many")
    dash.idle()
    dash.expect("#many-content .message").to_have_count(0)  # opening a row changes nothing that was fitted
    dash.unfold("many-chooser")
    dash.page.click("[aria-label='Remove one.csv']")
    dash.expect("#many-content .message").to_contain_text("have changed")
    dash.page.locator(NAMES).get_by_text("one", exact=True).click()
    dash.expect("#notice").to_contain_text("no longer on the page")


@pytest.mark.parametrize("dated", [True, False])
def test_a_window_opens_with_its_fit_and_does_not_narrow_the_next_batch(visit, dated):
    dash = visit("?view=many&many-mode=windows&many-method=likelihood&many-years=9")
    content = price_file(days=1500)
    dash.upload(content if dated else pd.read_csv(io.BytesIO(content))["Close"].to_csv(index=False).encode())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.page.click("#many-button")
    dash.expect("#many-status").to_contain_text("the series has only 1,500")
    dash.unfold("fit-options")
    dash.type("option-bootstrap", 20)
    dash.page.keyboard.press("Escape")
    dash.type("many-years", 4)
    dash.choose("many-step", "Rolling, by a year")
    fit_all(dash)
    dash.expect("#many-answer h2").to_have_text("prices.csv: 3 windows of 4 years")
    dash.expect("#many-content").to_contain_text("No two of these windows are free of overlap")
    dash.expect("#many-answer .lead").to_contain_text("by the Bayesian method")
    middle = sv.fit(sv.read_series(content).returns.iloc[250:1250], "likelihood", bootstrap=0).params
    assert dash.trace("many-rho_xy", "Through time")["y"][1] == pytest.approx(middle.rho_xy, rel=1e-4)

    if dated:  # as after the hour for which the server keeps a fit
        dash.page.evaluate("svdash.state.many.batches.windows.rows[1].key = 'gone'")
        dash.page.click(f"{NAMES} >> nth=1")
    else:
        dash.until(lambda: point_at_the_middle_dot(dash), "the window's name under the pointer")
        dash.page.mouse.down()
        # As when an answer of the batch arrives in mid-click.
        plot = dash.page.locator("#graph-many-rho_xy .js-plotly-plot")
        plot.evaluate("async (plot) => void (await Plotly.redraw(plot))")
        dash.page.mouse.up()
    dash.expect("#data-line").to_contain_text("1,000 returns")
    assert dash.fit_in_force().params.rho_xy == pytest.approx(middle.rho_xy, rel=1e-4)
    dash.go_to("many")
    dash.type("many-years", 3)
    dash.choose("many-step", "Successive")
    dash.page.click("#many-button")
    dash.expect("#many-answer h2").to_have_text("prices.csv: 2 windows of 3 years")


def test_rows_arrive_as_they_finish_and_outlast_cancel_on_a_phone(visit):
    dash = visit("?view=many&many-mode=windows&many-step=0.25", width=390, height=844)
    dash.page.click("#many-button")
    dash.expect("#many-table").to_contain_text("2,000 returns")
    dash.expect("#many-table").to_contain_text("Waiting…")
    dash.expect("#many-length").to_contain_text("Scroll the table")
    dash.page.click("#many-cancel")
    dash.expect("#many-status").to_have_text("Cancelled. What had finished is kept.")
    dash.expect("#many-table").to_contain_text("the batch was stopped")
    dash.expect("#many-table").to_contain_text("2,000 returns")
    assert dash.page.evaluate("document.documentElement.scrollWidth") == 390
