"""The switch "Others follow" and the locks, against the library's profile."""

import numpy as np
import pytest

import sv_core as sv
from support.dashboard import price_file
from support.screens import SCREENS, hidden_parts
from svdash.layouts.scales import MAIN


def six(values):
    return [values[name] for name in MAIN]


def follows(dash, row):
    dash.until(lambda: np.allclose(six(dash.sliders().as_dict()), six(row), rtol=1e-4), "the exact refit")


def test_a_drag_fits_first_and_then_refits_the_others(dash):
    data = sv.read_series(content := price_file(2, 3000))
    dash.upload(content)
    dash.expect("#data-line").to_contain_text("3,000")
    dash.page.click("#follow button")
    fit = dash.fit_in_force()
    dash.idle()

    seen = []
    dash.drag(
        "tau_y",
        24,
        4,
        lambda: seen.append(dash.page.get_attribute("#slider-y_inf [role=slider]", "aria-valuenow")),
    )
    assert len(set(seen)) > 1
    dash.expect("#shortfall").not_to_contain_text("95%")
    rows = sv.profile(fit, data, "tau_y", [dash.sliders().tau_y], calibrate=True)
    follows(dash, there := rows.iloc[0])
    dash.shows_model(dash.sliders())
    dash.expect("#shortfall").to_contain_text("{:.2g} to {:.2g}".format(*rows.attrs["allowed"]))
    dash.expect("#shortfall").to_contain_text("is allowed" if there["allowed"] else "is ruled out")
    dash.expect("[data-leads] #slider-tau_y").to_be_visible()
    assert (
        dash.page.evaluate("document.querySelector('#graph-correlation .js-plotly-plot').layout.shapes[0].y0")
        == 2.5
    )
    assert (
        hidden_parts(dash, ["#shortfall", "#follow", "#slider-y_inf", "#graph-acf", "#graph-correlation"])
        == []
    )

    for key in ("PageUp", "PageDown"):
        dash.page.press("#slider-tau_y [role=slider]", key)
    follows(dash, there)
    dash.type("value-tau_y", 0.004)
    dash.expect("#shortfall").to_contain_text("ruled out at 95%")

    dash.type("value-nu", 3.2)
    dash.expect("#shortfall").to_contain_text("no refit at ν ≤ 4")
    follows(dash, fit.params.as_dict() | {"nu": 3.2})
    dash.trace("acf", "Sliders, typical")
    dash.page.locator("#power").get_by_text("Absolute").click()
    dash.until(lambda: dash.fit_in_force().options.power == 1, "the fit to absolute returns")
    follows(dash, sv.profile(dash.fit_in_force(), data, "nu", [3.2]).iloc[0])

    dash.page.click("#to-fit")
    dash.expect("#shortfall").to_contain_text("Drag a slider")
    dash.expect("[data-leads]").to_have_count(0)


def test_a_released_link_sets_a_lock_which_a_drag_and_fit_respect_on_a_phone(visit):
    dash = visit(
        **SCREENS["phone"]
        | {"query": "?sample=nasdaq&from=2016&fit=gmm&fit_fixed_nu=5&fit_bootstrap=0&follow=on"}
    )
    data, fit = sv.load_sample("nasdaq").between("2016"), dash.fit_in_force()
    dash.expect("#lock-nu").to_have_attribute("aria-pressed", "true")
    dash.type("value-z_inf", 0.05)
    follows(dash, sv.profile(fit, data, "z_inf", [0.05]).iloc[0])
    assert hidden_parts(dash, ["#shortfall", "#slider-z_inf [role=slider]"]) == []

    dash.page.tap("#lock-z_inf")
    dash.page.tap("#lock-nu")
    dash.until(lambda: dash.sliders().nu != 5, "the refit with ν free")
    dash.page.wait_for_url("**locks=z_inf*")
    other = visit(dash.page.url.removeprefix(dash.url))
    other.expect("#shortfall").to_contain_text("z∞ = 0.05")
    follows(other, dash.sliders().as_dict())
    other.expect("#held-z_inf").to_have_text("Locked at 0.05.")
    other.type("value-z_inf", 0.06)
    other.page.click("#reset")
    other.expect("#value-nu").to_have_value("4.15")
    other.expect("#value-z_inf").to_have_value("0.06")
    other.start_fit()
    other.until(lambda: other.fit_in_force().options.fixed == {"z_inf": 0.06}, "the fit with that lock")


def test_after_a_bayesian_fit_the_others_follow_its_correlations_and_say_so(visit):
    dash = visit("?from=2006&fit=bayes&follow=on")
    fit = dash.fit_in_force()
    dash.idle()
    estimate, lower, upper = fit.interval("tau_y")
    dash.type("value-tau_y", (estimate + upper) / 2)
    dash.expect("#shortfall").to_contain_text(
        f"is allowed at 95% ({lower:.2g} to {upper:.2g}). The others follow the correlations of the Bayesian fit"
    )
    strongest = fit.correlation["tau_y"][list(MAIN)].drop("tau_y").abs().idxmax()
    moved = getattr(dash.sliders(), strongest) - getattr(fit.params, strongest)
    assert moved * fit.correlation["tau_y"][strongest] > 0
    dash.type("value-tau_y", 2 * upper)
    dash.expect("#shortfall").to_contain_text("ruled out")


def test_a_failed_refit_says_so_and_leaves_no_stale_handle(visit):
    dash = visit("?sample=nasdaq&from=2016&fit=gmm&fit_bootstrap=0&follow=on")
    fit = dash.fit_in_force()
    dash.idle()
    dash.page.route("**/api/ask/refit", lambda route: route.fulfill(json={"error": "It broke."}))
    dash.page.press("#slider-rho_xy [role=slider]", "PageUp")
    dash.expect("#shortfall").to_contain_text(
        "The refit failed, so the others keep the fit's values. It broke."
    )
    assert dash.sliders().tau_y == pytest.approx(fit.params.tau_y)

    dash.type("value-nu", 3)
    dash.page.select_option("#data-pick", index=0)
    dash.until(lambda: dash.fit_in_force().data.count > 5000, "the other series' fit")
    follows(dash, dash.fit_in_force().params.as_dict())


def test_a_handle_that_is_dragged_there_and_back_keeps_its_value(dash):
    dash.type("value-tau_z", 3.02)
    dash.expect("#slider-tau_z [role=slider]").to_have_attribute("aria-valuetext", "3.02 years, or 755 days")
    for pixels in (-40, 40):
        dash.drag("tau_z", pixels, 2)
        dash.idle()
    assert dash.value("tau_z") == pytest.approx(3.02, rel=0.04)
