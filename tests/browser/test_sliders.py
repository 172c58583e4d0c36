"""The sliders start from the fit, and a drag redraws only what it changes."""

from dataclasses import replace

import pytest

from support.dashboard import price_file
from sv_core.model.catalogue import TABLE_1
from sv_core.model.shape import model_shape
from svdash.layouts.scales import MAIN


def sliders(dash):
    return dash.page.evaluate("svdash.state.params")


def press(dash, name, key="ArrowRight"):
    before = sliders(dash)
    dash.page.press(f"#slider-{name} [role=slider]", key)
    dash.until(lambda: sliders(dash) != before, "the slider to move")
    return {name: value for name, value in sliders(dash).items() if value != before[name]}


@pytest.fixture
def fitted(dash):
    """Its levels lie beyond the usual ends of their sliders."""
    dash.upload(price_file(model=replace(TABLE_1, y_inf=0.7, z_inf=0.6)))
    dash.expect("#data-line").to_contain_text("1,500")
    dash.type("value-nu", 7)
    dash.fit(bootstrap=0)
    return dash, dash.fit_in_force()


def test_a_move_changes_one_parameter_of_the_fit_and_there_is_a_way_back(fitted):
    dash, fit = fitted
    values = {name: getattr(fit.params, name) for name in MAIN}
    assert values.items() <= sliders(dash).items()
    dash.expect("#baseline").to_contain_text("GMM fit")
    dash.expect(".fit-mark:not([hidden])").to_have_count(6)
    assert (
        dash.trace("acf", "Model (sliders)")["line"]["width"]
        < dash.trace("acf", "Fit (GMM)")["line"]["width"]
    )

    for tab in ("volatility", "simulator", "distribution", "map"):
        dash.go_to(tab)
        if tab == "volatility":
            dash.page.click("#volatility-source button")
        assert press(dash, "y_inf") == {"y_inf": pytest.approx(values["y_inf"], abs=0.002)}
        last = sliders(dash)
        dash.page.click("#to-fit")
        assert values.items() <= sliders(dash).items()
    dash.page.get_by_role("button", name="Undo").click()
    dash.expect("#to-fit").to_have_text("Back to the fit")
    assert sliders(dash) == last


@pytest.mark.parametrize(("named", "button"), [("", "Undo"), ("&nu=6", "Back to the fit")])
def test_a_links_fit_sets_the_sliders_unless_it_names_one(visit, named, button):
    dash = visit(f"?v=1&sample=nasdaq&from=2016&fit=bayes{named}")
    dash.expect("#fit-status").to_contain_text("Done")
    dash.expect("#to-fit").to_have_text(button)
    assert (sliders(dash)["tau_y"] == TABLE_1.tau_y) == bool(named)


def test_a_drag_moves_the_lines_before_the_whole_answer_comes(visit):
    dash = visit("?view=distribution&nu=6")
    dash.trace("kurtosis", "Model (sliders)")
    held = []
    dash.page.route("**/api/ask/distribution", lambda route: held.append(route))
    expected = model_shape(replace(TABLE_1, **press(dash, "nu", "PageUp")), 1 / 250)[1]
    dash.until(
        lambda: dash.trace("kurtosis", "Model (sliders)")["y"][0] == pytest.approx(expected, rel=1e-5),
        "a draft",
    )
    dash.until(lambda: held, "the whole question")
    held[0].continue_()
    dash.expect("#panel-distribution").to_contain_text(f"−{sliders(dash)['nu']:.3g} for Model")
