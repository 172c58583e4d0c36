"""One press of Fit gives an answer, and the page is then about it."""

from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from support.dashboard import bar_file, price_file
from sv_core.export.saved_fit import fit_from_json
from sv_core.model.catalogue import TABLE_1

YEARS = np.arange(1, 251) / 250


def shows_absolute(dash, p, name="Model (sliders)"):
    dash.shows("leverage", name, sv.leverage(p, YEARS, power=1))
    dash.shows("acf", name, sv.volatility_acf(p, YEARS, power=1))


def test_a_missing_curve_says_why_and_offers_the_absolute_view(visit, paper_returns):
    dash = visit("?overlays=parts")
    dash.type("value-nu", 2.9)
    dash.expect("#note-acf").to_contain_text("No exact curve at ν ≤ 4")
    dash.expect("#note-leverage").to_contain_text("No exact curve at ν ≤ 3")
    dash.until(lambda: list(dash.traces("acf")) == ["Data", "Sliders, typical"], "no parts")
    p = replace(TABLE_1, nu=2.9)
    dash.page.click("#absolute-acf")
    shows_absolute(dash, p)
    dash.shows("acf", "Data", sv.sample_curves(paper_returns, power=1)["acf"])
    dash.expect("#absolute-acf").to_be_hidden()
    traces = dash.traces("acf")
    assert "Mixed, YZ" not in traces
    total = np.add(traces["Fast, Y"]["y"], traces["Slow, Z"]["y"])
    assert np.allclose(total, sv.volatility_acf(p, YEARS, power=1), rtol=1e-4)
    dash.page.click("#reset")
    shows_absolute(dash, TABLE_1)
    dash.page.wait_for_url("**power=1*")


def test_the_switch_sets_what_gmm_and_the_map_match(visit):
    dash, content = visit("?power=1"), price_file(2)
    dash.upload(content)
    dash.expect("#data-line").to_contain_text("1,500")
    dash.fit(bootstrap=0)
    expected = sv.fit(sv.read_series(content), power=1, bootstrap=0).params
    shows_absolute(dash, expected, "Fit (GMM)")
    dash.go_to("map")
    dash.expect("#map-content h2").to_contain_text("absolute returns")
    assert dash.trace("map", "Fit (GMM)")["x"] == pytest.approx([expected.y_inf], rel=1e-4)
    dash.page.click("#map-content [data-action=setControl]")
    dash.type("value-nu", 3.5)
    dash.expect("#map-content").to_contain_text("No map for the sliders")
    dash.type("value-nu", 6)
    dash.expect("#map-content h2").to_contain_text("squared returns")
    dash.go_to("curves")
    dash.trace("acf", "Fit (GMM), typical")


def test_one_press_gives_the_findings_and_every_tab_follows_them(dash):
    wild = sv.Params(y_inf=0.3, z_inf=0.3, tau_y=0.05, tau_z=1, rho_xy=-0.7, nu=3, shock_dof=5)
    content = price_file(1, 2500, model=wild)
    data = sv.read_series(content)
    dash.upload(content)
    dash.expect("#data-line").to_contain_text("2,500")
    dash.choose("option-method", "Bayesian")
    dash.fit()
    bayes = sv.fit(data, "bayes", check_curves=True)

    told = [one for one in bayes.answers if one.support != "prior"]
    dash.expect("#fit-findings dd strong").to_have_text([answer.headline for answer in told])
    dash.expect("#findings-in-full li").to_have_count(len(bayes.findings))
    dash.expect("#fit-table tbody tr >> nth=6").to_contain_text(f"{bayes.params.nu:#.3g}")
    dash.unfold("posterior-fold")
    prior, posterior = (dash.trace("posterior-rho_xy", name) for name in ("Prior", "Posterior"))
    assert min(prior["y"]) > 0.7  # uniform
    assert posterior["x"][np.argmax(posterior["y"])] == pytest.approx(bayes.params.rho_xy, abs=0.1)
    assert fit_from_json(dash.download("#download-posterior-json")).params == bayes.params

    typical = sv.typical_curves(bayes)
    assert np.allclose(dash.trace("acf", "Fit (Bayesian), typical")["y"], typical["acf"], atol=0.015)
    assert np.mean(dash.trace("acf", "90%")["y"] - typical["acf_upper"]) == pytest.approx(0, abs=0.005)
    dash.expect("#still-readings thead").to_contain_text("Fit (Bayesian)")

    dash.go_to("distribution")
    dash.trace("tails", "Fit (Bayesian)")
    assert None not in dash.trace("kurtosis", "Fit (Bayesian), typical")["y"]
    dash.go_to("simulator")
    dash.shows("simulated-returns", "Return", 100 * sv.simulate(bayes.params, 2500, 0)["return"])
    dash.type("value-nu", 6)
    dash.expect("#simulator-content").to_contain_text("From the sliders, moved from the Bayesian fit")

    dash.go_to("curves")
    dash.page.click("#power [data-value='1']")
    dash.page.click("#apply-best")
    dash.until(lambda: dash.sliders().nu == bayes.params.nu, "the fit's values")
    assert dash.value("shock_dof") == pytest.approx(bayes.params.shock_dof, rel=1e-3)
    dash.page.reload()
    assert dash.loaded().sliders() == replace(bayes.params, mu=0)
    dash.expect("#fit-findings").to_contain_text("Bayesian")
    dash.choose("data-pick", "NASDAQ, 1999–2018")
    dash.expect("#fit-findings").to_be_hidden()


def test_highs_and_lows_are_used_until_they_are_switched_off(dash):
    content = bar_file()
    data = sv.read_series(content)
    dash.expect("#ranges").to_be_hidden()
    dash.upload(content)
    dash.expect("#ranges [aria-pressed=true]").to_contain_text("Use highs and lows")
    dash.choose("option-method", "Bayesian")
    for used, words in ((data, "with highs and lows"), (data.closes_only(), "closes only")):
        dash.expect("#data-summary").to_contain_text(words)
        dash.fit()
        assert fit_from_json(dash.download("#download-json")).params == sv.fit(used, "bayes").params
        dash.expect("#fit-verdict").not_to_contain_text("Press Fit")
        dash.page.click("#ranges button")
        if used is data:
            dash.expect("#fit-verdict").to_contain_text("used the highs and lows, now switched off")
            assert dash.call("links/link.js", "lacking") == ["ranges"]
    dash.expect("#data-summary").to_contain_text("with highs and lows")
    dash.page.click("#ranges button")
    dash.page.wait_for_url("**ranges=off*")
    dash.page.reload()
    dash.loaded().expect("#data-summary").to_contain_text("closes only")


def test_a_curve_that_the_fit_misses_is_said_to_be_missed(visit):
    dash = visit("?sample=nasdaq&power=1")  # the years around 2000 lift its autocorrelation out of the band
    dash.choose("option-method", "Bayesian")
    dash.fit()
    dash.expect("#miss-acf").to_contain_text("The fit misses")
    dash.expect("#miss-leverage").to_have_count(0)
    dash.expect("#fit-verdict").to_contain_text("The fit misses")
    dash.expect("#fit-findings .reservations").to_contain_text(
        "misses the autocorrelation of absolute returns"
    )
    dash.choose("data-pick", "Crude oil, 1986–2019")
    dash.expect("#miss-acf").to_have_count(0)
