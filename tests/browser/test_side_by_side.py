"""Several fits in the table and on the charts, the paper's result, and what is taken away from them."""

import re

import numpy as np
import pytest

import sv_core as sv
from support.tools import compile_latex

YEARS = np.arange(1, 251) / 250


def test_two_fits_by_one_method_and_the_one_factor_fit(dash, paper_returns):
    dash.fit(bootstrap=20)
    first = dash.fit_in_force()
    lag, test = int(first.matched.acf_first_lag), sv.second_factor_test(first, paper_returns, 19)
    assert first.second_factor_p == test.p_value
    dash.expect("#second-factor").to_contain_text("Two time scales?")
    dots = sv.sample_curves(paper_returns)["acf"].to_numpy()
    gap = np.sqrt(np.mean((dots - sv.volatility_acf(first.params, YEARS))[lag - 1 :] ** 2))
    dash.expect("#reading-distance-acf").to_have_text(f"{gap:#.3g}")

    dash.page.click(".beside-it >> text=one factor")
    dash.shows_model(test.one_factor.params, "One factor")
    dash.expect(".qualifiers").to_contain_text("one factor")
    assert dash.fit_in_force().params == first.params
    dash.unfold("explore")
    curves = dash.download_table("#download-curves")
    assert np.allclose(curves["acf_one_factor"], sv.volatility_acf(test.one_factor.params, YEARS))
    assert curves["lag"][curves["acf_fit_matched"] == 1].min() == lag
    dash.page.click(".beside-it >> text=one factor")
    dash.until(lambda: "One factor" not in dash.traces("acf"), "the line to go")

    dash.fit(acf_first=1)
    dash.page.locator(".beside-it").get_by_text(f"GMM, K′ = {lag}", exact=True).click()
    dash.shows_model(first.params, f"K′ = {lag}")
    dash.shows_model(dash.fit_in_force().params, "Fit (GMM, K′ = 1)")
    picture = dash.download("[data-value='acf.svg']").decode()
    assert re.findall(r'class="legendtext"[^>]*>([^<]*)', picture) == ["Data", "GMM, K′ = 1", "GMM"]


def test_bins_keep_the_tail_on_a_log_axis(dash, paper_returns):
    dash.unfold("explore")
    dash.type("max-lag", 1000)
    dash.overlay("Log y")
    dots = sv.sample_curves(paper_returns, 1000)["acf"]
    dash.expect("#note-acf").to_contain_text(f"hides {(dots <= 0).sum()} of 1000 dots")
    dash.page.click("#note-acf button")
    bins = dash.trace("acf", "Data, in bins")
    first = round(2 * bins["x"][-1]) - 1000
    assert bins["y"][-1] == pytest.approx(dots.loc[first:].mean(), rel=1e-4)
    assert bins["y"][0] == pytest.approx(dots[1], rel=1e-4)
    dash.until(lambda: "overlays=log_value,binned" in dash.page.url, "both in the link")


def test_the_papers_result_in_one_gesture_and_by_its_link(dash, visit, tmp_path):
    dash.page.click("#papers-result")
    dash.trace("acf", "One factor")
    for page in (dash, visit("?" + dash.page.url.split("?")[1])):
        for name in ("Fit (paper's GMM, K′ = 50)", "K′ = 1", "One factor"):
            page.trace("acf", name)
        page.expect(".estimates tbody tr:last-child").to_contain_text(re.compile(r"4\.12.*4\.15 ± 0\.01"))
        assert page.trace("paper-correlation", "heatmap")["z"][1][2] == -0.97
    dash.idle()
    tables = dash.download("#download-tex").decode()
    assert all(words in tables for words in ("(3) The paper's GMM", "Correlations of the errors"))
    compile_latex(tables, tmp_path)


def test_the_papers_full_weights_offer_their_remedy(visit):
    dash = visit("?v=1&sample=paper&fit=paper&fit_formula=published&fit_acf_first=50")
    dash.expect("#fit-verdict").to_contain_text("miss the data's curve")
    dash.page.click("#next-step")
    dash.expect(".estimates tbody tr:last-child").to_contain_text("4.12")
