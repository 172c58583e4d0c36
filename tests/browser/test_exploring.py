"""Overlays, tabs and lessons."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from support.dashboard import price_file
from sv_core.model.catalogue import TABLE_1
from sv_core.model.shape import model_shape

YEARS = np.arange(1, 251) / 250


def test_pin_sweep_and_presets(dash):
    dash.unfold("explore")
    dash.page.click("#pin")
    dash.unfold("presets")
    dash.page.get_by_text("Thin tails").click()
    thin = replace(TABLE_1, nu=12)
    dash.shows_model(thin)
    dash.shows_model(TABLE_1, "Pinned")
    dash.choose("sweep", "Leverage correlation")
    dash.shows_model(replace(thin, rho_xy=0.5), "ρ<sub>XY</sub> = 0.5")
    swept = dash.download_table("#download-curves")["leverage_rho_xy=0.5"]
    assert np.allclose(swept, sv.leverage(replace(thin, rho_xy=0.5), YEARS))
    dash.page.click("#reset")
    dash.until(lambda: list(dash.traces("acf")) == ["Data", "Model (sliders)"], "a bare chart")


def test_parts_add_up_while_a_slider_moves(dash):
    dash.overlay("Exponential parts")
    dash.trace("acf", "Slow, Z")
    dash.type("value-tau_z", 0.6)
    p = replace(TABLE_1, tau_z=0.6)
    dash.shows_model(p)
    traces = dash.traces("acf")
    total = sum(
        np.array(traces[name]["y"]) for name in ("Fast, Y", "Fast, Y²", "Slow, Z", "Slow, Z²", "Mixed, YZ")
    )
    assert np.allclose(total, sv.volatility_acf(p, YEARS), rtol=1e-4)
    dash.expect("#graph-acf .textpoint").to_contain_text(["18 days", "150 days"])


def test_other_overlays_and_axes(dash, paper_returns):
    for label in ("Published leverage", "Noise band"):
        dash.overlay(label)
    dash.shows("leverage", "Published", sv.leverage(TABLE_1, YEARS, "published"))
    assert len(dash.trace("acf", "90% noise band")["y"]) == 250
    dash.type("max-lag", 60)
    dash.overlay("Negative lags")
    sample = sv.sample_curves(paper_returns, 60)
    dash.shows("leverage", "Data", np.r_[sample["reverse_leverage"][::-1], sample["leverage"]])
    gap = np.sqrt(np.mean((sample["leverage"] - sv.leverage(TABLE_1, YEARS[:60])) ** 2))
    dash.expect("#reading-distance").to_contain_text(f"{gap:.3g}")
    dash.overlay("Log y")
    dash.overlay("Log x")
    dash.shows("leverage", "Data", -sample["leverage"])
    dash.type("max-lag", 5000)
    dash.expect("#curves-problem").to_contain_text("between 10 and 1,000")


def test_advanced_parameters_and_impossible_correlations(dash):
    dash.unfold("advanced")
    for name, value in {"nu_z": 9, "rho_xz": -0.3, "rho_yz": 0.4}.items():
        dash.type(f"value-{name}", value)
    general = replace(TABLE_1, nu_z=9, rho_xz=-0.3, rho_yz=0.4)
    dash.shows_model(general)
    dash.type("value-rho_yz", -0.9)
    dash.expect("#parameter-problem").to_contain_text("must lie between -0.377 and 0.839")
    dash.shows_model(general)
    dash.expect("#value-rho_yz").to_have_value("0.4")
    dash.type("value-y0", 0.3)
    dash.expect("#parameter-problem").to_be_hidden()
    dash.type("value-elapsed", 0.1)
    dash.shows("acf", "Model (sliders)", sv.volatility_acf(general, YEARS, start=(0.3, 0.052), elapsed=0.1))


def test_only_the_tab_in_view_does_work_and_never_sends_the_series(dash):
    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.go_to("map")
    dash.trace("map", "Sliders")
    dash.idle()
    dash.requests.clear()
    dash.type("value-y_inf", 0.11)
    dash.until(lambda: dash.trace("map", "Sliders")["x"] == [0.11], "the map to follow")
    assert dash.requests
    assert all(sent.url.endswith("api/ask/map") and len(sent.post_data) < 2000 for sent in dash.requests)
    dash.go_to("curves")
    dash.shows_model(replace(TABLE_1, y_inf=0.11))


def test_distribution_tab(visit):
    dash = visit("?view=distribution&nu=6")
    kurtosis = dash.trace("kurtosis", "Model (sliders)")["y"][0]
    assert kurtosis == pytest.approx(model_shape(replace(TABLE_1, nu=6), 1 / 250)[1], rel=1e-5)
    for chart in ("density", "tails", "skewness"):
        dash.trace(chart, "Gaussian")
    dash.trace("factor-laws", "Law of Z")
    dash.type("value-nu", 3.5)
    dash.expect("#panel-distribution").to_contain_text(
        "this moment is infinite: the volatility's tail exponent is 3.5"
    )


def test_a_click_on_the_map_moves_the_sliders(visit):
    dash = visit("?view=map")
    dash.trace("map", "contour")
    dash.page.locator("#graph-map .nsewdrag").click(force=True)
    dash.until(lambda: dash.value("z_inf") == pytest.approx(0.107, abs=0.01), "the sliders to move")
    dash.choose("map-y", "Tail exponent")
    dash.expect("#graph-map .ytitle").to_contain_text("tail exponent")


def test_a_simulated_path_becomes_the_data_and_shows_its_truth(visit, paper_returns):
    dash = visit("?view=simulator&simulate-days=2000&nu=6")
    dash.page.click("#another-path")
    path = sv.simulate(replace(TABLE_1, nu=6, mu=250 * paper_returns.mean()), 2000, seed=1)
    dash.shows("simulated-returns", "Return", 100 * path["return"])
    dash.shows("factors", "Slow, Z", 100 * path["z"])
    dash.page.click("#adopt-path")
    dash.shows("acf", "Data", sv.sample_curves(path["return"])["acf"])
    dash.fit(bootstrap=20)
    dash.expect("#fit-table thead").to_contain_text("Truth")
    dash.expect("#fit-table tbody tr >> nth=2 >> td >> nth=-1").to_contain_text("0.052")


def test_a_pinned_curve_keeps_its_start(visit):
    dash = visit("?y0=0.3&elapsed=0.1&pin=1&pin_y0=0.2&pin_elapsed=0.05")
    dash.shows("acf", "Pinned", sv.volatility_acf(TABLE_1, YEARS, start=(0.2, 0.052), elapsed=0.05))
