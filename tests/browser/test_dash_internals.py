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
    opened.wait_for_function("() => svdash.settings")
    yield opened
    context.close()


def test_props_can_be_read_and_set_from_a_script(page):
    script = "() => [typeof dash_clientside.set_props, typeof window.dash_component_api?.getLayout]"
    assert page.evaluate(script) == ["function", "function"], "Mend svdash.put and svdash.propsOf."
    assert page.evaluate("svdash.propsOf('fit-button').children") == "Fit", "Mend svdash.propsOf."


def test_the_url_prefix_and_the_pages_token_are_in_the_config(page):
    config = page.evaluate("svdash.dash.config()")
    assert config["requests_pathname_prefix"] == "/" and config["end_id"], "Mend svdash.dash.config."


def test_a_script_can_call_a_callback(page):
    reply = page.evaluate("svdash.ask('select', {source: {sample: 'sp500'}, span: ['2001', '2001']})")
    assert reply.get("selection", {}).get("count") == 248, "Mend svdash.dash.call."


def test_a_script_can_start_poll_and_cancel_a_background_callback(page):
    script = """async () => {
        const {start, poll, status, cancel} = svdash.dash.job;
        const order = {source: {sample: "sp500"}, span: ["", ""], form: {method: "likelihood", seed: 77}};
        const handles = await svdash.received(start("fit", order));
        const state = async () => status("fit", await svdash.received(poll("fit", handles)))?.state;
        const before = await state();
        await cancel("fit", handles);
        return [before, await state()];
    }"""
    assert page.evaluate(script) == ["working", "failed"], "Mend svdash.dash.job."


def test_a_refusal_becomes_a_message(page):
    page.route(
        "**/_dash-update-component*",
        lambda route: route.fulfill(status=413) if "adopt" in route.request.post_data else route.continue_(),
    )
    assert "too large" in page.evaluate("svdash.ask('adopt', {})")["error"]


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
