"""How the page uses Dash: its background callbacks, and the little that is not Dash's public interface."""

import os

import pytest
from dash import html

from harness.processes import gunicorn
from svdash.layouts.scales import ADVANCED, MAIN
from svdash.layouts.static import static

RENDERER = "**/_dash-update-component*"


def test_every_callback_has_its_inputs_in_the_layout():
    from svdash.app import app

    ids = {*app.layout, "graph-map"}  # the map's graph comes with its tab's answer
    jobs = [callback for callback in app.callback_map.values() if callback.get("background")]
    assert len(jobs) == 8
    assert {source["id"] for callback in app.callback_map.values() for source in callback["inputs"]} <= ids


def test_what_leans_on_dashs_internals(dash):
    """docs/development.md lists these. After an upgrade of Dash, a failure here says what to mend."""
    handles = dash.page.locator("[id^=slider-] [role=slider]")
    assert handles.count() == len(MAIN + ADVANCED), "Mend sliderHandle in assets/core/dash.js."
    dash.page.press("#slider-rho_xy [role=slider]", "ArrowRight")
    assert dash.sliders().rho_xy == -0.76, "Mend onSliderMoved in assets/core/dash.js."
    dash.page.locator("#slider-y_inf .dash-slider-root").click()
    assert dash.sliders().y_inf > 0.1, "A click on a track no longer focuses its handle. Mend onSliderMoved."
    for part in (".dash-slider-root", ".dash-slider-thumb"):
        assert dash.page.locator(part).count(), (
            "Mend the styles of Dash's controls in assets/core/2-page.css."
        )
    assert dash.page.locator(".upload input").count() == 2, "Mend nameControls in assets/sliders/panel.js."
    shown = static(html.P([html.Strong("<i>one</i>"), " two"], title="three"))
    dash.page.evaluate("children => dash_clientside.set_props('map-content', {children})", shown)
    paragraph = dash.page.locator("#map-content p[title=three]")
    assert paragraph.inner_html() == "<strong>&lt;i&gt;one&lt;/i&gt;</strong> two", "Mend Static."


def test_a_job_ends_with_a_word_whatever_becomes_of_its_requests(dash):
    dash.page.route(RENDERER, lambda route: route.fulfill(status=204))
    dash.page.click("#fit-button")
    dash.expect("#fit-status").to_have_text("Failed. The server no longer knows this job. Try again.")
    dash.page.unroute(RENDERER)

    held = []
    dash.page.route(RENDERER, lambda route: held.append(route), times=1)
    dash.start_fit(bootstrap=2000, seed=11)
    dash.page.click("#fit-cancel")  # before the server has even heard of the job
    dash.expect("#fit-status").to_contain_text("Cancelled")
    with dash.page.expect_request(lambda request: "cancelJob" in request.url):
        held[0].continue_()
    dash.fit(bootstrap=0)

    dash.page.route("**/api/ask/adopt", lambda route: route.fulfill(status=413))
    dash.go_to("simulator")
    dash.page.click("#adopt-path")
    dash.expect("#notice").to_contain_text("too large")
    dash.complaints = [line for line in dash.complaints if "413" not in line]


@pytest.mark.skipif(os.name == "nt", reason="gunicorn does not run on Windows")
def test_any_of_several_workers_answers_a_drag_and_follows_a_job(visit, tmp_path):
    with gunicorn(tmp_path, 3) as server:
        dash = visit(url=server.url, extra_http_headers={"Connection": "close"})
        drafts = []
        dash.page.on("response", lambda response: "api/draft" in response.url and drafts.append(response))
        dash.idle()
        dash.drag("tau_y", 60, 12, lambda: dash.page.wait_for_timeout(30))
        dash.fit(bootstrap=20)
        assert drafts and all(draft.json()["charts"] for draft in drafts)
