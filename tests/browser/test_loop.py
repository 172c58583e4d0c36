"""The loop that the product exists for: sliders, curves, Fit, table, matrix, and the sliders again."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from support.dashboard import bar_file, price_file
from support.screens import SCREENS, hidden_parts, legends_over_data, switches_over_the_axis
from sv_core.estimation.misses import smoothed
from sv_core.estimation.options import METHOD_NAMES
from sv_core.model.catalogue import TABLE_1
from sv_core.model.powers import CURVES
from svdash.layouts.scales import MAIN

STOCK = sv.Params(y_inf=0.15, z_inf=0.15, tau_y=0.04, tau_z=1, rho_xy=-0.5, nu=3, shock_dof=5)
SERIES = {
    "the paper's sample": "",
    "twenty years of an index": "?sample=nasdaq",
    "five years of a stock": 1250,
    "one year": 250,
}
FIRST_SCREEN = [
    *(f"#slider-{name}" for name in MAIN),
    *("#graph-leverage", "#graph-acf", "#fit-verdict .message", "#fit-table table", "#graph-correlation"),
]
LINES = """chart => {
  const plot = document.querySelector(`#graph-${chart} .js-plotly-plot`);
  const [low, high] = plot.layout.yaxis.range;
  const drawn = plot.data.filter((trace) => trace.visible !== false && trace.showlegend !== false);
  const sliders = plot.data.find((trace) => trace.meta === "model");
  return {
    legend: [...plot.querySelectorAll(".legendtext")].map((text) => text.textContent).sort(),
    drawn: drawn.filter((trace) => trace.y.some((y) => y !== null)).map((trace) => trace.name).sort(),
    inside: sliders.y.filter((y) => y !== null && y >= low && y <= high).length / sliders.y.length,
    y: sliders.y,
  };
}"""


def lines(dash):
    """Of both charts, once the sliders' line is in view and the legend names just what is drawn."""

    def settled():
        found = [dash.page.evaluate(LINES, curve) for curve in CURVES]
        return all(one["inside"] >= 0.5 and one["legend"] == one["drawn"] for one in found) and found

    return dash.until(settled, "a line in each chart, and a legend that names it")


def height(dash, selector):
    return dash.page.locator(selector).bounding_box()["height"]


@pytest.mark.parametrize(
    ("series", "screen"),
    [*((series, "laptop") for series in SERIES), ("five years of a stock", "phone"), ("one year", "phone")],
)
def test_the_loop_with_each_method(visit, series, screen):
    source = SERIES[series]
    dash = visit(**SCREENS[screen] | {"query": source if isinstance(source, str) else ""})
    if isinstance(source, int):
        dash.upload(bar_file(3, source, STOCK))
        dash.expect("#data-line").to_contain_text(f"{source:,} returns")
    dash.idle()
    if source != 250:
        dash.unfold("fit-options")
        dash.page.fill("#option-bootstrap", "20")
    before = height(dash, "#graph-acf")
    for method in ["bayes"] if source == 250 else METHOD_NAMES:
        dash.page.select_option("#option-method", method)
        dash.fit()
        fit = dash.fit_in_force()
        assert fit.options.method == method
        assert [getattr(dash.sliders(), name) for name in MAIN] == [
            getattr(fit.params, name) for name in MAIN
        ]
        dash.expect("#fit-table thead strong").to_have_text([fit.estimator.title])
        assert np.allclose(dash.trace("correlation", "heatmap")["z"], fit.correlation, atol=1e-4)
        if screen == "laptop":
            assert dash.page.evaluate("scrollY") == 0
            assert hidden_parts(dash, [*FIRST_SCREEN, "#forecast-line button"]) == []
        assert height(dash, "#graph-acf") >= max(before, 240)
        assert dash.page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen]["width"]
        assert legends_over_data(dash) == switches_over_the_axis(dash) == []

        on_fit = lines(dash)
        for curve, found in zip(CURVES, on_fit, strict=True):
            (fitted,) = (trace for name, trace in dash.traces(curve).items() if name.startswith("Fit"))
            # The paper's GMM can leave the chart, and the sliders then show a typical sample.
            assert method == "paper" or found["y"] == pytest.approx(fitted["y"], rel=1e-4, abs=1e-9)
        dash.page.press("#slider-tau_y [role=slider]", "PageUp" if fit.params.tau_y < 0.5 else "PageDown")
        dash.until(lambda on_fit=on_fit: lines(dash)[1]["y"] != on_fit[1]["y"], "the line to move")
        dash.page.evaluate("scrollTo(0, 0)")
    dash.type("value-nu", 2.6)
    dash.expect("#note-acf").to_contain_text("typical sample")
    dash.idle()
    lines(dash)
    dash.page.set_viewport_size({"width": 390, "height": 844})
    dash.until(lambda: dash.page.evaluate("document.documentElement.scrollWidth") == 390, "a phone's layout")
    lines(dash)


def test_the_estimates_come_first_and_the_intervals_keep_their_places(dash, paper_returns):
    readings = dash.page.locator("#still-readings").bounding_box()
    dash.start_fit(bootstrap=2000)
    expected = sv.fit(paper_returns, bootstrap=0)
    dash.shows_model(expected.params, "Fit (GMM)")
    dash.expect("#fit-table").to_contain_text(f"{expected.params.tau_y:#.3g}")
    dash.expect("#fit-table .awaited").to_have_count(7)
    dash.expect("#fit-findings").to_be_hidden()
    assert " to " not in dash.page.inner_text("#fit-table tbody")
    assert "heatmap" not in dash.traces("correlation")
    assert dash.page.locator("#fit-table").bounding_box() == readings
    dash.page.click("#fit-cancel")
    dash.expect("#fit-awaited").to_be_visible()
    dash.shows_model(TABLE_1)


def test_the_page_gives_the_librarys_table_and_matrix_and_the_forecast_leaves_them_alone(dash, paper_returns):
    dash.fit()
    expected, fit = sv.fit(paper_returns, check_curves=True), dash.fit_in_force()
    assert (
        np.allclose(fit.table.iloc[:, :4], expected.table.iloc[:, :4], rtol=1e-3)
        and fit.warnings == expected.warnings
    )
    assert dash.sliders().nu == expected.params.nu > 4 > dash.forecast_fit().params.nu
    dash.expect("#fit-verdict").to_contain_text("As usual, ν is at its floor and τZ is loose.")
    assert "±" not in dash.page.inner_text("#fit-table")
    risk = sv.value_at_risk(dash.forecast_fit(), paper_returns, [1], [0.99])["value_at_risk"].iloc[0]
    dash.expect("#forecast-line").to_contain_text(f"{risk:.2%}")

    matrix, grey = (dash.trace("correlation", name)["z"] for name in ("heatmap", "Not told from zero"))
    assert np.allclose(matrix, expected.correlation, atol=1e-4) and matrix[3][5] < 0
    assert [[cell is not None for cell in row] for row in grey] == (np.abs(matrix) < 1.96 / 199**0.5).tolist()
    area = dash.page.locator("#graph-correlation .nsewdrag")
    box = area.bounding_box()
    area.click(position={"x": 2.5 / 7 * box["width"], "y": 1.5 / 7 * box["height"]}, force=True)
    dash.expect("#correlation-meaning").to_contain_text("where y∞ comes out too high, z∞ tends to be too low")

    dash.page.click("#fit-table [data-action=setBeside]:has-text('Bayesian')")
    dash.expect("#fit-table thead strong").to_have_text(["GMM", "Bayesian"])
    assert dash.sliders().nu == expected.params.nu
    dash.page.click("#fit-table [data-action=useFit]")
    dash.expect("#option-method").to_have_value("bayes")
    dash.expect("#still-readings").to_contain_text("17.1% a yeartypically 1")
    dash.expect("#fit-table thead strong").to_have_text(["Bayesian", "GMM"])
    dash.page.click("#fit-table [data-action=useFit]")
    dash.page.click("#next-step")
    dash.expect("#fit-table .qualifiers").to_contain_text("absolute returns")
    dash.expect("#power [aria-pressed=true]").to_have_text("Absolute returns")


def test_a_typical_line_follows_a_drag_from_where_it_was_and_is_then_refined(visit, paper_returns):
    dash = visit("?fit=bayes")
    dash.expect("#fit-status").to_contain_text("Done")
    dash.idle()
    fitted = np.array(dash.trace("acf", "Sliders, typical")["y"])
    held = []
    dash.page.route("**/api/ask/curves", lambda route: held.append(route))
    dash.page.press("#slider-tau_y [role=slider]", "ArrowRight")
    dash.until(lambda: dash.trace("acf", "Sliders, typical")["y"] != list(fitted), "a draft")
    assert np.allclose(dash.trace("acf", "Sliders, typical")["y"], fitted, atol=0.01)
    dash.until(lambda: held, "the whole question")
    dash.page.unroute("**/api/ask/curves")
    dash.shows(
        "acf", "Sliders, typical", smoothed(sv.typical_curves(dash.sliders(), len(paper_returns)))["acf"]
    )
    assert dash.trace("acf", "Sliders, typical")["line"]["dash"] == "dash"


def test_no_end_of_a_slider_empties_a_chart(dash):
    for name in MAIN:
        for key in ("Home", "End"):
            dash.page.press(f"#slider-{name} [role=slider]", key)
            dash.until(lambda: dash.sliders() != TABLE_1, "the slider to move")
            dash.page.click("#copy-link")  # which ends the drag at once
            dash.page.keyboard.press("Escape")
            dash.idle()
            lines(dash)
            dash.page.click("#reset")
    dash.type("value-nu", 3.01)
    assert sv.leverage(replace(TABLE_1, nu=3.01), 1 / 250) < -1000
    dash.expect("#note-leverage").to_contain_text("off the chart")
    assert min(dash.trace("leverage", "Sliders, typical")["y"]) > -60


def test_a_short_file_turns_the_method_and_the_charts_and_a_long_one_turns_them_back(dash):
    for name, days, method, power in (
        ("short.csv", 499, "bayes", "Absolute"),
        ("long.csv", 500, "gmm", "Squared"),
    ):
        dash.upload(price_file(days=days), name)
        dash.expect("#data-line").to_contain_text(f"{days} returns")
        dash.expect("#option-method").to_have_value(method)
        dash.expect("#power [aria-pressed=true]").to_contain_text(power)
