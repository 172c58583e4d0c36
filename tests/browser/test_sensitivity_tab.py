"""The Sensitivity tab's heat map and profile, the readout under the sliders, and the sweep."""

from dataclasses import replace

import pytest

import sv_core as sv
from support.dashboard import price_file
from support.screens import hidden_parts
from sv_core.model.catalogue import TABLE_1


def cell(output, name):
    return f"#sensitivity-table [data-value='sensitivity-output={output}&sensitivity-parameter={name}']"


def test_the_heat_map_follows_the_sliders_and_a_cell_opens_its_profile(visit):
    dash = visit("?view=map")
    dash.expect("#sensitivity-sentence").to_contain_text("The tail exponent ν matters most")
    assert hidden_parts(dash, ["#sensitivity-table", "#graph-sensitivity-profile"]) == []
    for tau in (0.2, 0.07):  # and back, to an answer that the page has had before
        dash.type("value-tau_y", tau)
        expected = sv.sensitivity(replace(TABLE_1, tau_y=tau))["tau_y"]["acf_20"]
        dash.expect(cell("acf_20", "tau_y")).to_have_text(f"{expected:+.2f}")
        dash.expect("#sensitivity-table .draft").to_have_count(0)

    dash.page.click(cell("acf_20", "tau_z"))
    dash.expect("#graph-sensitivity-profile .xtitle").to_contain_text("slow time scale")
    line = dash.trace("sensitivity-profile", "Model (sliders)")
    exact = [sv.volatility_acf(replace(TABLE_1, tau_z=tau), 0.08) for tau in line["x"]]
    assert line["y"] == pytest.approx(exact, rel=1e-4)
    assert len(dash.download_table("#download-sensitivity")) == 10

    dash.type("value-nu", 3.5)
    dash.expect("#sensitivity-table .missing").to_have_text(["Does not exist: it needs ν > 4."] * 4)
    dash.page.locator("#sensitivity-content").get_by_text("Show absolute returns").click()
    dash.expect("#sensitivity-table .missing").to_have_count(1)


def test_a_short_fit_has_its_table_and_its_advanced_sliders(visit):
    dash = visit("?view=map&fit=bayes&from=2010&fit_free_nu_z=on&fit_free_rho_xz=on")
    dash.expect("#fit-status").to_contain_text("Done")
    dash.expect("#map-content").to_contain_text("GMM needs 500 returns")
    fitted = dash.fit_in_force().params.as_dict()
    for name in ("nu_z", "rho_xz"):
        dash.expect(f"#value-{name}").to_be_visible()
        assert dash.value(name) == pytest.approx(fitted[name], rel=1e-2)
    dash.expect("#sensitivity-table thead").to_contain_text("SlidersFit")


def test_a_sweep_is_in_reach_and_leaves_the_plot_its_height(dash):
    assert hidden_parts(dash, ["#sweep"]) == []
    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=0)
    dash.page.click("#power [data-value='1']")
    dash.choose("sweep", "Fast time scale")
    dash.expect("#graph-acf .legend2 .traces").to_have_count(5)
    legend, area = (
        dash.page.locator(f"#graph-acf .{part}").bounding_box() for part in ("legend2", "nsewdrag")
    )
    assert legend["x"] >= area["x"] + area["width"] - 1
    assert dash.page.locator("#graph-acf .nsewdrag").bounding_box()["height"] > 160
