"""A lecturer's series and lessons: on the server, and in the one file that needs none."""

import base64
import gzip
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from harness.processes import SVDASH, web
from support.dashboard import Dashboard, price_file
from support.screens import SCREENS, hidden_parts
from sv_core.model.catalogue import TABLE_1
from sv_core.model.exponentials import acf_parts
from svdash.callbacks import material
from svdash.launcher import main
from svdash.layouts.scales import MAIN, Scale

NAME = "Home <b>index $x$ & 'co'"
IDEA = "</script><img src=x onerror=alert(1)> It costs **$5** or $10."
LESSON = f"""title: Our <i>own</i> memory
name: ours
sliders: tau_z = 0.1
idea: {IDEA}
step: drag tau_z to 2
step: drag tau_z to 0.5
step: fit
question: Why <b>so</b>?
answer: Because.
"""
YEARS = np.arange(1, 251) / 250


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    (folder / f"{NAME}.csv").write_bytes(price_file(1, 2000))
    (folder / "lessons.txt").write_text(LESSON, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def classroom(folder, compiled):
    with web(folder, [*SVDASH, "--data", f"{NAME}.csv", "--lessons", "lessons.txt"]) as service:
        yield service


@pytest.fixture(scope="module")
def handout(browser, classroom, folder):
    """From the page's download, with an upload on show. It takes a minute, so all the tests share it."""
    with browser.new_context() as context:
        dash = Dashboard(context.new_page(), classroom.url).open()
        dash.upload(price_file(2, 1500), "uploaded.csv")
        dash.expect("#data-line").to_contain_text("1,500")
        dash.page.set_default_timeout(280_000)
        (file := folder / "svdash.html").write_bytes(dash.download("#handout-button"))
    return file


@pytest.fixture
def offline(browser):
    """Opens a file with no network. Afterwards its console must be clean, and it must have asked for nothing."""
    opened = []

    def open_file(file, query="", width=1366, height=768, **more):
        context = browser.new_context(
            offline=True, viewport={"width": width, "height": height}, reduced_motion="reduce", **more
        )
        opened.append(dash := Dashboard(context.new_page(), file.as_uri()))
        dash.page.goto(dash.url + query)
        dash.page.wait_for_selector(".js-plotly-plot:visible")
        dash.idle()
        return dash

    yield open_file
    for dash in opened:
        dash.page.context.close()
        assert dash.complaints == []
        assert [r.url for r in dash.requests if not r.url.startswith((dash.url, "blob:", "data:"))] == []


def query_of(dash):
    dash.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    dash.page.click("#copy-link")
    return (
        "?" + dash.until(lambda: dash.page.evaluate("navigator.clipboard.readText()"), "a link").split("?")[1]
    )


def screen_of(dash):
    dash.idle()
    steps = dash.page.eval_on_selector_all(
        "#lesson .step", "steps => steps.map(step => 'done' in step.dataset)"
    )
    return dash.page.inner_text("#lesson"), steps, dash.sliders(), [*dash.traces("acf")]


def own_lesson_can_be_taken_and_sent(open_link):
    dash = open_link("?lesson=ours")
    dash.expect("#lesson h2").to_have_text("Lesson 1: Our <i>own</i> memory")
    dash.expect("#lesson .idea > p >> nth=0").to_have_text(IDEA)
    dash.expect("#panel-curves .series-name >> nth=0").to_contain_text(NAME)
    dash.page.click("#lesson-show")
    dash.expect("#lesson-status").to_contain_text("✓ 95% intervals in years: GMM")
    dash.expect(".quiz p").to_be_hidden()
    dash.page.get_by_text("Why <b>so</b>?").click()
    dash.expect(".quiz p").to_be_visible()
    sent = screen_of(dash)
    assert sent[1] == [True] * 3
    receiver = open_link(query_of(dash))
    receiver.until(lambda: screen_of(receiver) == sent, "the sender's screen")


def test_the_server_offers_the_lecturers_series_and_lessons(visit, classroom, folder):
    dash = visit(url=classroom.url)
    dash.expect("#data-pick option:checked").to_have_text(NAME)
    dash.expect("#data-line").to_contain_text("2,000")
    dash.page.wait_for_url("**sample=home-b-index-x-co*")
    visit("?sample=paper", url=classroom.url).expect("#data-line").to_contain_text("10,348")
    own_lesson_can_be_taken_and_sent(lambda query: visit(query, url=classroom.url, reduced_motion="reduce"))


def test_the_file_has_the_lecturers_lesson(offline, handout):
    own_lesson_can_be_taken_and_sent(lambda query: offline(handout, query))


def test_the_loop_works_in_the_file(offline, handout, folder):
    dash = offline(handout)
    assert dash.page.locator("#data-pick option").all_inner_texts()[:2] == ["uploaded.csv", NAME]
    dash.choose("data-pick", NAME)
    returns = sv.read_series(folder / f"{NAME}.csv").returns
    dash.expect("#data-line").to_contain_text("2,000")
    dash.idle()
    assert hidden_parts(dash, ["#graph-acf", "#slider-nu", "#graph-correlation", "#apply-fit"]) == []
    fit = sv.fit(returns)
    pd.testing.assert_frame_equal(dash.fit_in_force().table, fit.table, rtol=1e-3)
    np.testing.assert_allclose(dash.trace("correlation", "heatmap")["z"], fit.correlation, atol=0.005)
    np.testing.assert_allclose(dash.trace("acf", "Data")["y"], sv.sample_curves(returns)["acf"], rtol=6e-4)

    dash.drag("tau_y", 40, 3)
    assert dash.sliders().tau_y > 0.1
    dash.shows_model(pinned := dash.sliders())
    dash.unfold("explore")
    dash.page.click("#pin")
    dash.page.click("#apply-fit")
    dash.shows_model(fit.params)
    dash.shows_model(pinned, "Pinned")
    dash.type("value-z_inf", 0.05)
    dash.overlay("Exponential parts")
    slow = next(part for part in acf_parts(dash.sliders()) if part.name == "Z")
    dash.shows("acf", "Slow, Z", slow.amplitude * np.exp(-slow.rate * YEARS))

    dash.type("value-nu", 3)
    dash.expect("#note-acf").to_contain_text("so these are absolute returns")
    dash.shows("acf", "Model (sliders)", absolute := sv.volatility_acf(dash.sliders(), YEARS, power=1))
    dash.until(lambda: dash.fit_in_force().options.power == 1, "the fit to absolute returns")
    dash.page.wait_for_url("**nu=3*")
    offline(handout, "?" + dash.page.url.split("?")[1]).shows("acf", "Model (sliders)", absolute)
    dash.type("value-nu", 5)
    dash.shows_model(dash.sliders())


def test_its_curves_are_the_cores(offline, handout):
    """Each slider is at an end in a third of the sets, and ν comes close to each value where a curve ends."""
    random, lags = np.random.default_rng(0), np.array([1, 2, 10, 60, 250, 2500]) / 250

    def drawn(name):
        values = Scale(name).grid(2001)
        return float(random.choice(values[[0, -1]] if random.random() < 1 / 3 else values))

    sets = [{name: drawn(name) for name in MAIN} for _ in range(400)]
    sets += [one | {"nu": nu} for one in sets[:20] for nu in (3, 3.001, 4, 4.001, 5)]
    sets += [one | {"tau_z": one["tau_y"]} for one in sets[:20]]
    cases = [
        (curve, one, power, published)
        for one in sets
        for curve, power, published in [
            *((curve, power, False) for curve in ("leverage", "acf") for power in (1, 2)),
            ("leverage", 2, True),
        ]
    ]
    script = """(text) => {
        const [{partsOf, total}, [cases, lags]] = [svdash.curves, JSON.parse(text)];
        return JSON.stringify(cases.map((one) => partsOf(...one)).map((parts) => parts && total(parts, lags)));
    }"""
    found = json.loads(offline(handout).page.evaluate(script, json.dumps([cases, lags.tolist()])))
    assert 0 < found.count(None) < len(cases) / 3
    for (curve, one, power, published), values in zip(cases, found, strict=True):
        function = sv.leverage if curve == "leverage" else sv.volatility_acf
        options = {"power": power} | ({"formula": "published"} if published else {})
        if values is None:
            with pytest.raises(sv.SVError):
                function(sv.Params(**one), lags, **options)
        else:
            expected = function(sv.Params(**one), lags, **options)
            np.testing.assert_allclose(
                values, expected, rtol=1e-9, atol=1e-12, err_msg=f"{curve} {options} {one}"
            )


@pytest.mark.parametrize("screen", ["laptop", "phone"])
def test_each_lesson_in_the_file_can_be_finished(offline, handout, screen):
    dash = offline(handout, **SCREENS[screen])
    dash.page.click("#start-here")
    dash.expect("#lesson .js-plotly-plot").to_have_count(3)
    for _ in range(2):
        dash.page.click("#lesson-next")
    for key, lesson in material.LESSONS.items():
        if key == "forecast":
            continue
        dash.page.click("#lesson-next")
        dash.expect("#lesson h2").to_contain_text(lesson.title)
        before = dash.until(lambda chart=lesson.charts[0]: dash.traces(chart), "the lesson's chart")
        dash.page.click("#lesson-show")
        dash.expect("#lesson-status").to_contain_text("✓")
        dash.idle()
        assert dash.traces(lesson.charts[0]) != before
        assert dash.page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen]["width"]
    dash.page.click("#lesson-close")
    dash.expect("#data-line").to_contain_text("1,500")


def test_a_lessons_slider_moves_by_hand_through_its_mark(offline, handout):
    dash = offline(handout, "?lesson=tails")
    dash.drag("nu", 5, 2)
    dash.expect("#lesson-status").to_have_text("✓ Arrived.")
    dash.expect("#handout-nearest").to_contain_text("the nearest value")


def test_each_button_in_the_file_has_its_script(offline, handout):
    dash = offline(handout)
    script = """async () => {
        const {actions} = await import("core/dom.js");
        const found = [...document.querySelectorAll("[data-action]")].map(({dataset}) => dataset.action);
        return [found.length, found.filter((name) => !actions[name])];
    }"""
    for key in ["", *dash.page.evaluate("import('core/state.js').then(({settings}) => settings.course)")]:
        dash.page.evaluate("key => import('core/dom.js').then(({actions}) => actions.lesson(key))", key)
        dash.idle()
        count, dead = dash.page.evaluate(script)
        assert count > 10 and dead == [], key


def test_a_link_that_asks_for_more_than_the_file_holds_says_so(offline, handout):
    dash = offline(handout, "?v=1&sample=paper&view=volatility&from=2000&tau_y=0.2")
    dash.expect("#notice").to_contain_text("needs the full svdash")
    dash.shows_model(replace(TABLE_1, tau_y=0.2))


def test_the_file_is_small_and_holds_no_prices(handout, folder):
    assert handout.stat().st_size <= 2_500_000
    length, digits = re.search(
        r'id="content".*?data-bytes="(\d+)">(.*?)<', handout.read_text("utf-8")
    ).groups()
    text = gzip.decompress(base64.a85decode(digits.replace("v", "<"))[: int(length)]).decode()
    rows = [np.array(row) for row in json.loads(text)[2] if isinstance(row, list) and len(row) >= 100]
    numbers = [row for row in rows if row.dtype.kind == "f" and row.std() > 0]
    returns = sv.read_series(folder / f"{NAME}.csv").returns.to_numpy()
    windows = np.lib.stride_tricks.sliding_window_view(returns, 100)
    windows = (windows - windows.mean(axis=1, keepdims=True)) / windows.std(axis=1, keepdims=True)
    assert len(numbers) > 50 and NAME in text
    for row in (row[:100] for row in numbers if row[:100].std() > 0):
        assert np.abs(windows @ (row - row.mean())).max() / (100 * row.std()) < 0.9
    assert '"packed":' not in text and re.search(r"[\w+/]{1000}", text) is None


def test_the_command_writes_a_file_for_a_series_too_short_for_gmm(
    offline, tmp_path, monkeypatch, capsys, compiled
):
    monkeypatch.setattr(material, "LESSONS", {key: material.LESSONS[key] for key in ("leverage", "forecast")})
    (tmp_path / "year.csv").write_bytes(price_file(3, 250))
    file = tmp_path / "out.html"
    assert main(["site", str(tmp_path / "year.csv"), "--html", str(file)]) == 0
    assert "“Forecasts and value at risk” is left out" in capsys.readouterr().out
    dash = offline(file)
    dash.expect("#too-short").to_have_text("Too short for GMM, so the fit is Bayesian.")
    dash.page.click("#apply-fit")
    dash.type("value-tau_y", 0.2)
    dash.page.wait_for_url("**tau_y=0.2*")
    assert "shock" not in dash.page.url
    dash.shows("acf", "Model (sliders)", sv.volatility_acf(dash.sliders(), YEARS[:125], power=1))
