"""The page's one state, without the page: its properties, its links and its migrations."""

import json

import pytest

from harness.processes import ROOT

ORIGIN = "http://svdash.localhost/"
SEEDS = 500


@pytest.fixture(scope="module")
def settings():
    from svdash.app import app

    return json.loads(json.dumps(app.layout["settings"].data))


@pytest.fixture(scope="module")
def blank(browser, settings):
    """An empty page that can import the repository's modules. No request leaves the browser."""
    with browser.new_context() as context:
        page = context.new_page()
        page.route(
            f"{ORIGIN}**/*.js",
            lambda route: route.fulfill(
                path=ROOT / route.request.url.removeprefix(ORIGIN), content_type="text/javascript"
            ),
        )
        page.route(ORIGIN, lambda route: route.fulfill(body="", content_type="text/html"))
        page.goto(ORIGIN)
        page.evaluate(
            "async (given) => void Object.assign((await import('/assets/core/state.js')).settings, given)",
            settings,
        )
        yield page


@pytest.mark.parametrize(
    "name",
    ["close", "inherit", "link", "locks", "series"],
    ids=[
        "a lesson and its Close change nothing",
        "a lesson inherits nothing",
        "a link to a sample gives the same screen",
        "a link sets its locks in a tab that has others",
        "work on one series leaves another alone",
    ],
)
def test_after_any_gestures(blank, settings, name):
    script = "async (given) => (await import('/tests/browser/state.js')).check(...given)"
    outcome = blank.evaluate(script, [name, settings, SEEDS])
    found, wanted = outcome["failure"] or (None, None)
    assert found == wanted
    assert outcome["checked"] > SEEDS / 2


def arrival(blank, query):
    script = """async (query) => {
      const { initialState } = await import("/assets/core/state.js");
      const { arrived, linkOf } = await import("/assets/links/link.js");
      return { ...arrived(initialState(), linkOf(query)), rejected: linkOf(query).rejected };
    }"""
    return blank.evaluate(script, query)


@pytest.mark.parametrize(
    ("query", "on_sliders"),
    [
        ("?v=1&view=volatility&volatility-source=sliders", True),
        ("?v=1&view=volatility&nu=5", True),
        ("?v=1&view=volatility&volatility-source=best&nu=5", True),
        ("?v=1&view=volatility&volatility-source=fit&nu=5", False),
        ("?v=1&view=volatility&fit=bayes", False),
        ("?v=1&view=volatility&lesson=forecast&y_inf=0.147&z_inf=0", True),
        ("?lesson=forecast", True),
    ],
)
def test_a_released_links_menu_sets_the_switch(blank, query, on_sliders):
    state = arrival(blank, query)
    assert state["rejected"] == []
    assert state["controls"].get("volatility-source", []) == ["sliders"] * on_sliders


@pytest.mark.parametrize(("view", "key"), [("map", "map-source"), ("simulator", "simulate-source")])
def test_a_released_link_that_held_a_tab_to_its_fit_leaves_the_sliders_to_it(blank, view, key):
    held, free = (
        arrival(blank, f"?v=1&view={view}&{key}={word}&nu=5&fit=gmm") for word in ("fit", "sliders")
    )
    assert (held["params"]["nu"], free["params"]["nu"], held["rejected"], free["rejected"]) == (
        4.15,
        5,
        [],
        [],
    )


def test_format_3_is_migrated_whole_even_from_inside_a_lesson(blank, settings):
    def fit(mark):
        return {"data": {"fingerprint": mark}, "options": {"method": "gmm"}}

    stamped = {"result": {"any": 1}, "fingerprint": "a", "periods_per_year": 250}
    form = {"method": "bayes", "seed": "4", "fixed_nu": "", "free_nu_z": []}
    plan = {"mode": "series", "series": [{"pick": "wti"}], "form": form, "closes_only": True}
    own = {"pick": "upload", "span": ["1991", ""], "params": settings["defaults"] | {"nu": 6}, "view": "map"}
    own |= {"options": {"method": "likelihood", "seed": "7", "fixed_nu": ""}, "fits": [fit("a")]}
    record = {
        "format": 3,
        "pick": "paper",
        "datasets": {"upload": {"reading": {"name": "a.csv"}, "packed": {}, "choices": {}}},
        "fits": [fit("b")],
        "results": {"robustness": stamped},
        "kept": {
            "lesson": own,
            "many": {"chosen": {"wti/": True}, "batches": {"series": {"plan": plan, "rows": [{}]}}},
        },
        "options": {},
        "working": ["fit"],
    }
    script = "async (record) => (await import('/assets/core/migrations.js')).migrated(record, [])"
    saved = blank.evaluate(script, record)
    state, series = saved["state"], saved["state"]["series"]["upload/"]
    assert (state["pick"], state["method"], state["view"], state["params"]["nu"]) == (
        "upload",
        "likelihood",
        "map",
        6,
    )
    assert (series["span"], series["options"], saved["running"]) == (["1991", ""], {"seed": "7"}, ["fit"])
    assert state["unclaimed"] == {"fits": [fit("b"), fit("a")], "results": {"robustness": stamped}}
    (planned,) = state["many"]["batches"]["series"]["plan"]["series"]
    assert planned == {"pick": "wti", "closes_only": True, "form": {"method": "bayes", "seed": "4"}}
