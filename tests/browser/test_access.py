"""For every reader: contrast and labels, the keyboard, and a phone."""

from dataclasses import replace

import pytest
from axe_playwright_python.sync_playwright import Axe

from support.dashboard import price_file
from support.screens import SCREENS, hidden_parts, legends_over_data, tables_cut_without_a_cue
from sv_core.model.catalogue import TABLE_1
from svdash.callbacks.tabs import TABS


def serious_findings(dash):
    """In the light theme, and then of contrast in the dark one."""
    dash.expect("[aria-busy=true]").to_have_count(0)  # a busy tab is dimmed
    violations = []
    for scheme, rules in (("light", {}), ("dark", {"runOnly": ["color-contrast", "link-in-text-block"]})):
        dash.page.emulate_media(color_scheme=scheme)
        dash.idle()
        options = {"resultTypes": ["violations"], **rules}
        violations += Axe().run(dash.page, "html", options).response["violations"]
    return [
        (v["id"], node["html"][:200])
        for v in violations
        if v["impact"] in ("serious", "critical")
        for node in v["nodes"]
    ]


def each_tab(dash):
    for tab in TABS:
        dash.go_to(tab)
        if tab in ("compare", "many"):
            dash.page.click(f"#{tab}-button")
            dash.expect(f"#{tab}-status").to_contain_text("Done")
        dash.page.wait_for_selector(f"#panel-{tab}[aria-busy=false] .js-plotly-plot .xtick text")
        yield tab


def test_axe_finds_nothing_serious(visit):
    dash = visit("?lesson=leverage&unknown=1")
    dash.expect("#lesson .equations math").to_have_count(1)
    assert serious_findings(dash) == []
    dash.upload(price_file(Open=1.5))
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=20)
    dash.page.click("#fit-table [data-action=setBeside]:has-text('Bayesian')")
    dash.expect("#fit-table thead strong").to_have_count(2)
    for fold in ("advanced", "presets", "explore", "fit-options"):
        dash.unfold(fold)
    assert serious_findings(dash) == []
    dash.page.keyboard.press("Escape")
    assert len(list(each_tab(dash))) == len(TABS)
    dash.page.evaluate(
        "document.querySelectorAll('[role=tabpanel]').forEach((panel) => (panel.hidden = false))"
    )
    assert serious_findings(dash) == []


def test_the_theme_switch_outlasts_a_reload(dash):
    background = "getComputedStyle(document.body).backgroundColor"
    light = dash.page.evaluate(background)
    dash.page.click("#theme")
    dark = dash.page.evaluate(background)
    dash.page.reload()
    assert light != dark == dash.loaded().page.evaluate(background)


@pytest.mark.parametrize("system", ["light", "dark"])
def test_both_themes_and_the_help_work_without_the_popover_interface(visit, system):
    dash = visit(color_scheme=system)
    dash.page.evaluate(
        "for (const key of ['popover', 'showPopover', 'hidePopover']) delete HTMLElement.prototype[key]"
    )
    colours = ["rgb(242, 244, 247)", "rgb(16, 21, 28)"]
    for colour in colours if system == "light" else reversed(colours):
        dash.expect("body").to_have_css("background-color", colour)
        dash.page.click("#theme")
    dash.page.click("#panel-curves .question")
    dash.expect("#definition").to_be_in_viewport(ratio=1)
    dash.page.click("#copy-link")
    dash.expect("#share").to_be_in_viewport(ratio=1)
    dash.page.click("h1")
    dash.expect("#share").to_be_hidden()


def test_the_keyboard_alone_is_enough(dash):
    keys = dash.page.keyboard

    def tab_to(selector):
        for _ in range(80):
            keys.press("Tab")
            if dash.page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"The keyboard never reaches {selector}")

    tab_to("#upload input")
    keys.press("Enter")
    dash.answer_file_dialog(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    tab_to("#fit-button")
    keys.press("Enter")
    dash.expect("#fit-status").to_contain_text("Done")
    dash.expect("#fit-button").to_be_focused()
    tab_to("#reset")
    keys.press("Enter")
    tab_to("#slider-rho_xy [role=slider]")
    keys.press("ArrowRight")
    dash.shows_model(replace(TABLE_1, rho_xy=-0.76))
    tab_to("[role=tab]")
    keys.press("ArrowRight")
    dash.trace("density", "Data")


def test_a_phone_needs_no_sideways_scrolling_and_keeps_the_sliders_in_view(visit):
    dash = visit(**SCREENS["phone"])
    assert (
        hidden_parts(dash, ["#graph-leverage", "#fit-button", "#slider-y_inf", "header button:not(#present)"])
        == []
    )
    assert len({tab.bounding_box()["y"] for tab in dash.page.get_by_role("tab").all()}) == 1
    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=0)
    for tab in each_tab(dash):
        assert dash.page.evaluate("document.documentElement.scrollWidth") == 390, tab
        dash.until(lambda: not legends_over_data(dash), f"the legends to leave the data in {tab}")
        dash.until(lambda: not tables_cut_without_a_cue(dash), f"a cue on each clipped table in {tab}")
    dash.go_to("curves")
    dash.page.locator("#graph-acf").scroll_into_view_if_needed()
    dash.expect("#slider-y_inf").to_be_in_viewport()
    fitted = dash.sliders()
    track = dash.page.locator("#slider-y_inf").bounding_box()
    touch = dash.page.context.new_cdp_session(dash.page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6, "touchEnd"]):
        finger = {"x": track["x"] + 0.9 * track["width"], "y": track["y"] + track["height"] / 2 - 10 * step}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger] * (kind != "touchEnd")})
    dash.until(
        lambda: dash.page.locator("#slider-y_inf").bounding_box()["y"] < track["y"], "the dock to scroll"
    )
    assert dash.sliders() == fitted
    dash.type("value-nu", 6)
    dash.shows_model(replace(fitted, nu=6))
    dash.page.click("#lessons")
    dash.page.click("#dock")
    dash.expect("#slider-tau_y").to_be_hidden()
    dash.expect(".lesson").to_be_in_viewport(ratio=1)
