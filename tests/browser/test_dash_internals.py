"""What assets/1-dash.js assumes about Dash. After an upgrade of Dash, a failure here names what has changed."""

import pytest
from dash import html

from svdash.layouts.static import static


@pytest.fixture(scope="module")
def page(browser, server):
    """Waits for Dash alone, since the page's own start depends on what is tested here."""
    context = browser.new_context()
    opened = context.new_page()
    opened.set_default_timeout(30_000)
    opened.goto(server.url)
    opened.wait_for_selector("#fit-button")
    yield opened
    context.close()


def test_props_can_be_read_and_set_from_a_script(page):
    script = "() => [typeof dash_clientside.set_props, typeof window.dash_component_api?.getLayout]"
    assert page.evaluate(script) == ["function", "function"], "Mend svdash.put and svdash.propsOf."
    assert page.evaluate("svdash.propsOf('fit-button').children") == "Fit", "Mend svdash.propsOf."


def test_the_url_prefix_is_in_the_config(page):
    assert page.evaluate("svdash.dash.urlPrefix()") == "/", "Mend svdash.dash.urlPrefix."


def test_a_failed_callback_passes_through_fetch_and_names_its_output_first(page):
    page.route(
        "**/_dash-update-component*",
        lambda route: route.fulfill(status=413) if "adopt" in route.request.post_data else route.continue_(),
    )
    script = """() => Promise.race([
        svdash.ask("adopt", {}),
        new Promise((resolve) => setTimeout(resolve, 20000, {error: "no reply"})),
    ])"""
    assert "too large" in page.evaluate(script)["error"], "Mend svdash.dash.onFailedCallback."


def test_a_slider_has_a_handle_that_shows_its_position(page):
    script = """() => new Promise((resolve) => {
        setTimeout(resolve, 20000, "no move was seen");
        svdash.dash.onSliderHandle((name, position) => position === 0.25 && resolve(name));
        const move = () => svdash.state.selection && svdash.dash.sliderHandle("rho_xy")
            ? svdash.put("slider-rho_xy", {value: 0.25}) : setTimeout(move, 50);
        move();
    })"""
    assert page.evaluate(script) == "rho_xy", "Mend svdash.dash.sliderHandle and onSliderHandle."


def test_dash_finds_a_component_by_its_namespace_and_text_stays_text(page):
    shown = static(html.P([html.Strong("<i>one</i>"), " two"], title="three"))
    page.evaluate("children => svdash.put('map-content', {children})", shown)
    paragraph = page.locator("#map-content p[title=three]")
    assert paragraph.inner_html() == "<strong>&lt;i&gt;one&lt;/i&gt;</strong> two", "Mend svdash.Static."
