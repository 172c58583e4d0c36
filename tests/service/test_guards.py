"""Whatever a browser sends is checked, and whatever the controls allow gives valid figures."""

import base64
import http.client
import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sv_core as sv
from harness.client import Client, Connection, simulated_source
from harness.processes import WITH_JOB_ROUTES, web
from sv_core.model.catalogue import TABLE_1
from svdash.layouts.figures.lines import OVERLAYS
from svdash.layouts.sliders import DEFAULTS
from svdash.service.failures import UNEXPECTED
from svdash.service.limits import MAX_JOB_BYTES, MAX_REQUEST_BYTES, MAX_RETURNS, PARAMETER_LIMITS

SELECTION = {"source": {"sample": "sp500"}, "span": ["2005", "2010"]}
QUESTION = {
    "selection": SELECTION,
    "params": DEFAULTS,
    "map-x": "tau_z",
    "map-y": "rho_xy",
    "volatility-source": ["sliders"],
}
TABS = ("curves", "distribution", "map", "simulator", "volatility")


@pytest.fixture(scope="module")
def server(tmp_path_factory, compiled):
    with web(tmp_path_factory.mktemp("guards"), WITH_JOB_ROUTES) as service:
        yield service


@pytest.fixture(scope="module")
def client(server):
    return Client(server.url)


def packed(values):
    return {
        "packed": {
            "returns": base64.b64encode(np.array(values, "<f8").tobytes()).decode(),
            "days": None,
            "periods_per_year": 250,
        }
    }


def figures_in(node):
    if isinstance(node, dict) and "figure" in node:
        yield node["figure"]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from figures_in(child)


@pytest.mark.parametrize("tab", TABS)
def test_plotly_accepts_every_figure(client, tab):
    reply = client.ask(tab, QUESTION | {"overlays": list(OVERLAYS), "sweep": "nu", "pinned": DEFAULTS})
    figures = [go.Figure(figure) for figure in figures_in(reply["props"])]
    assert figures
    assert all(figure.data for figure in figures)


@settings(max_examples=80)
@given(
    st.sampled_from(TABS),
    st.fixed_dictionaries(
        {},
        optional={
            name: st.sampled_from(ends)
            for name, ends in PARAMETER_LIMITS.items()
            if name not in ("rho_xz", "rho_yz")
        },
    ),
    st.sampled_from([{}, {"rho_xy": -0.3, "rho_xz": 0.3, "rho_yz": 0.6}]),
    st.sampled_from([["2008", "2010"], ["2008-01-02", "2008-01-02"], ["2008-01-02", "2008-01-08"]]),
)
def test_the_limits_of_every_box_give_a_chart_or_a_reason(server, client, tab, extremes, correlations, span):
    request = {
        "params": DEFAULTS | extremes | correlations,
        "selection": SELECTION | {"span": span},
        "overlays": ["parts", "published", "band"],
    }
    reply = client.ask(tab, QUESTION | request)
    assert reply.get("error") != UNEXPECTED
    assert re.findall(r"(?<![A-Za-z])nan(?![A-Za-z])", json.dumps(reply)) == []
    assert "Warning" not in server.log


@pytest.mark.parametrize(
    ("name", "request_", "words"),
    [
        ("curves", QUESTION | {"max-lag": "5000"}, "between 10 and 1,000"),
        ("curves", QUESTION | {"max-lag": "many"}, "must be a number"),
        ("curves", QUESTION | {"overlays": ["<b>"]}, "must be one of"),
        ("curves", QUESTION | {"params": DEFAULTS | {"tau_y": 1e-9}}, "τ_Y must be between"),
        ("curves", QUESTION | {"params": DEFAULTS | {"rho_xz": -0.9}}, "ρ_YZ must lie between"),
        ("curves", QUESTION | {"selection": {"source": {"key": "../lock"}}}, "losing this series"),
        ("simulator", QUESTION | {"simulate-days": 10**9}, "between 1 and 100,000"),
        ("map", QUESTION | {"map-y": "tau_z"}, "two different parameters"),
        ("select", {"source": packed(np.zeros(MAX_RETURNS + 1)), "span": ["", ""]}, "up to 250,000 returns"),
        ("select", {"source": packed([0.1, np.inf]), "span": ["", ""]}, "missing or infinite"),
        ("select", {"source": {"packed": {"returns": "!"}}, "span": ["", ""]}, "damaged"),
        ("select", {"source": {"sample": "../../etc"}, "span": ["", ""]}, "must be one of"),
        ("select", SELECTION | {"span": ["2008-13", ""]}, "Write a date as"),
        ("select", SELECTION | {"span": ["2020", ""]}, "runs from 1950-01-04 to 2015-12-31"),
        ("read", {"contents": "data:,", "name": "a"}, "empty"),
        ("estimates", {"fits": {"one": {}}}, "not a saved"),
        ("lesson", {"lesson": "x"}, "must be one of"),
    ],
)
def test_a_bad_request_gets_its_reason_and_changes_nothing(client, name, request_, words):
    reply = client.ask(name, request_)
    assert words in reply["error"]
    assert reply["props"] == {}


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({"bootstrap": "1e9"}, "between 0 and 2,000"),
        ({"acf_last": 10**6}, "between 1 and 1,000"),
        ({"fixed_nu": "4,5"}, "must be a number"),
        ({"method": "os"}, "must be one of"),
    ],
)
def test_fit_options_are_bounded(client, form, words):
    assert words in client.finish(client.fit(simulated_source(0), **form))["message"]


def test_a_swollen_result_from_the_browser_is_cut_short(client):
    comparison = client.finish(
        client.start({"source": simulated_source(0), "span": ["", ""], "compare-share": "0.7"}, "compare")
    )["result"]
    comparison["verdict"] *= 10_000
    for table in ("scores", "risk"):
        comparison[table] += [comparison[table][-1] | {"model": str(key)} for key in range(5000)]
    comparison["leads"][0]["columns"] |= {
        str(key): comparison["leads"][0]["columns"]["GARCH"] for key in range(500)
    }
    shown = json.dumps(client.ask("compare", {"result": comparison})["props"])
    assert "GJR-t" in shown
    assert len(shown) < 400_000


def test_an_oversized_job_is_refused(client):
    assert "too large" in client.finish(client.fit(packed(np.zeros(MAX_JOB_BYTES // 10))))["message"]


@pytest.mark.parametrize("route", ["/_dash-update-component", "/api/ask/select"])
@pytest.mark.parametrize(
    ("headers", "body", "status"),
    [
        ({"Content-Length": str(MAX_REQUEST_BYTES + 1)}, None, 413),
        ({"Content-Encoding": "gzip"}, None, 415),
        ({"Content-Type": "text/plain"}, "{}", 415),  # all that another site's form can send
        ({"Content-Type": "application/json"}, "[]", 400),
        ({"Content-Type": "application/json"}, "{", 400),
    ],
)
def test_only_a_bounded_json_object_is_admitted(server, route, headers, body, status):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("POST", route, body, headers)
    assert connection.getresponse().status == status


def test_nonsense_gets_no_traceback(server):
    connection = Connection(server.url)
    status, content = connection.send("_dash-update-component", {"any": "thing"})
    assert status == 400 and b"Reload the page" in content
    assert connection.send("api/ask/nothing", {})[0] == 404
    assert connection.json("api/draft?q={") == {}
    assert "must be JSON" in connection.json("api/curves?q={")["error"]


def test_the_route_of_exact_curves_says_why_one_is_missing(client):
    charts = client.slide(nu=3.5)["charts"]
    expected = sv.leverage(replace(TABLE_1, nu=3.5), np.arange(1, 251) / 250)
    assert charts["leverage"]["traces"]["model"]["y"] == pytest.approx(expected, rel=1e-5)
    assert charts["acf"]["traces"] == {} and charts["acf"]["absolute_helps"]
    assert "needs ν > 4" in charts["acf"]["note"]


def test_the_page_has_a_strict_policy_and_no_debug_tools(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", "/")
    response = connection.getresponse()
    policy = dict(rule.split(" ", 1) for rule in response.getheader("Content-Security-Policy").split("; "))
    assert policy["default-src"] == "'self'"
    assert "unsafe" not in policy["script-src"]
    assert b'"ui":false' in response.read()


def test_a_remembered_tab_answers_only_its_own_question(client):
    def shown(tab, **changes):
        return client.ask(tab, QUESTION | changes)["props"][f"{tab}-content"]

    first = shown("simulator")
    assert shown("simulator") == first
    assert shown("distribution") != first
    assert shown("simulator", params=DEFAULTS | {"nu": 6}) != first
    assert shown("simulator", selection=SELECTION | {"span": ["2006", "2010"]}) != first
