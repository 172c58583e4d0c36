"""The course: each page on each kind of screen, its steps, and what closing it brings back."""

import pytest

from support.dashboard import price_file
from support.screens import SCREENS, cells_cut_or_spilled, hidden_parts, legends_over_data
from svdash.callbacks.material import LESSONS
from svdash.layouts.lesson_card import GUIDES
from svdash.layouts.lessons import Move


def turn(dash, screen):
    if "present" in SCREENS[screen]["query"]:
        dash.page.keyboard.press("PageDown")
    else:
        dash.page.click("#lesson-next")


def settles(dash, faults):
    """Fonts, equations and charts arrive one by one, so this waits until nothing is at fault."""
    try:
        dash.until(lambda: not faults(), "the layout")
    except TimeoutError:
        pytest.fail(f"{dash.page.inner_text('#lesson h2')}: {faults()}")


def too_flat(dash, chart, least):
    script = "plot => document.querySelector(plot)?.getBoundingClientRect().height ?? 0"
    height = dash.page.evaluate(script, f"{chart} .nsewdrag")
    return [] if height > least else [f"{chart} is {height} px tall"]


@pytest.mark.parametrize("screen", SCREENS)
def test_each_lesson_shows_its_task_its_sliders_and_its_charts_together(visit, screen):
    dash, phone = visit(**SCREENS[screen]), screen == "phone"
    if "present" in SCREENS[screen]["query"]:
        dash.expect(".toolbar").to_be_hidden()
        dash.page.keyboard.press("ArrowRight")
    else:
        opening = [
            "#introduction",
            "#data-pick",
            "#fit-button",
            "#graph-acf",
            "#slider-nu",
            "header button",
        ]
        assert phone or hidden_parts(dash, opening) == []
        dash.page.click("#start-here")
    for key, title in GUIDES.items():
        dash.expect("#lesson h2").to_have_text(title)
        pictures = "#lesson .js-plotly-plot" if key == "start" else "#lesson .equations math"
        dash.expect(pictures).to_have_count(3 if key == "start" else 7)
        if not phone:
            settles(dash, lambda p=pictures: hidden_parts(dash, [".lesson", p]))
        turn(dash, screen)

    for number, lesson in enumerate(LESSONS.values(), start=1):
        dash.expect("#lesson h2").to_have_text(f"Lesson {number}: {lesson.title}")
        charts = [f"#graph-{name}" for name in lesson.charts[: 1 if phone else None]]
        dash.page.wait_for_selector(f"#panel-{lesson.view}[aria-busy=false] {charts[0]} .xtick text")
        for name, value in lesson.params.items():
            dash.expect(f"#value-{name}").to_have_value(f"{value:g}")
        dash.expect("#lesson .equations math").to_have_count(len(lesson.equations))

        if screen == "small projector" and lesson.charts == ("sensitivity-profile",):
            settles(
                dash, lambda: hidden_parts(dash, ["#lesson-see", "#sensitivity-table"])
            )  # it has the figures
            break
        sliders = [f"#slider-{step.name} [role=slider]" for step in lesson.steps if isinstance(step, Move)]
        needed = [
            "#lesson-try",
            "#lesson-see",
            "#lesson-show",
            "#lesson .step",
            "#lesson-close",
            *sliders,
            *charts,
        ]
        needed += ["#lesson .equations math"] if lesson.equations and not phone else []
        settles(dash, lambda parts=needed: hidden_parts(dash, parts))
        settles(dash, lambda chart=charts[0]: too_flat(dash, chart, 200))
        if screen != "laptop":
            settles(dash, lambda: legends_over_data(dash))
        assert dash.page.evaluate("document.documentElement.scrollWidth") == SCREENS[screen]["width"]
        if number < len(LESSONS):
            turn(dash, screen)

    if lesson.fits:
        dash.trace("acf", "One factor")
        settles(dash, lambda: cells_cut_or_spilled(dash))
    for text in ("#lesson-try", f"{charts[0]} .xtick text"):
        size = dash.page.locator(text).first.evaluate("text => parseFloat(getComputedStyle(text).fontSize)")
        assert screen != "projector" or size > 22


def test_a_lesson_says_when_its_slider_has_arrived(visit):
    dash = visit("?lesson=leverage")
    dash.expect("#lesson-status").to_have_text("Drag left.")
    dash.type("value-rho_xy", -1)
    dash.expect("#lesson-status").to_have_text("Drag right.")
    dash.expect("#slider-rho_xy [role=slider]").to_have_attribute("aria-valuenow", "-1")
    for _ in range(2):
        dash.page.press("#slider-rho_xy [role=slider]", "PageUp")
    dash.expect("#lesson-status").to_have_text("✓ Arrived.")
    dash.page.click("#reset")
    dash.expect("#lesson-status").to_have_text("Drag left.")
    dash.expect("#value-rho_xy").to_have_value("0")


def test_show_me_takes_every_kind_of_step(visit):
    dash = visit("?lesson=absolute&present=1", width=1280, height=720)
    dash.page.keyboard.press("b")
    dash.expect("#lesson-fit").to_have_attribute("data-found", ": 68 days")
    dash.expect("#value-nu").to_have_value("3.5")
    dash.expect("#lesson-status").to_have_text("✓ Arrived.")
    assert dash.value("tau_z") == 1.5
    settles(dash, lambda: too_flat(dash, "#graph-acf", 170))
    dash.page.wait_for_url("**power=1*fit_leave_out=1987-10-01*")

    dash.page.emulate_media(reduced_motion="reduce")
    dash.page.keyboard.press("PageUp")
    dash.expect("#lesson h2").to_contain_text("Lesson 6")
    assert dash.call("core/state.js", "seriesOf")["options"] == {}
    dash.page.click("#lesson-show")
    dash.expect("#lesson-status").to_have_text("✓ Arrived.")
    dash.expect("#value-rho_xy").to_have_value("-0.697")
    settles(dash, lambda: hidden_parts(dash, ["#shortfall", "#slider-tau_z [role=slider]"]))


def test_closing_or_going_back_brings_back_all_that_was_the_users_even_after_a_reload(dash):
    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    dash.type("span-last", "1993")
    dash.expect("#data-line").to_contain_text("1,044")
    dash.fit(bootstrap=0, fixed_nu=5)
    dash.type("value-tau_y", 0.123456)
    dash.go_to("distribution")
    dash.page.wait_for_url("**view=distribution*tau_y=0.123456*")
    address, sliders = dash.page.url, dash.sliders()

    def is_as_it_was():
        dash.expect("#data-line").to_contain_text("1,044")
        dash.expect("#panel-distribution").to_be_visible()
        dash.expect("#fit-options summary").to_have_text("Options (2)")
        dash.expect("#to-fit").to_have_text("Back to the fit")
        dash.page.wait_for_url(address)
        assert dash.sliders() == sliders and dash.fit_in_force().options.fixed == {"nu": 5}

    dash.page.click("#lessons")
    dash.expect("#fit-options summary").to_have_text("Options")
    dash.expect("#baseline-name").to_be_empty()
    dash.page.wait_for_url("**lesson=clustering*")
    dash.page.click("#lesson-next")
    dash.page.wait_for_url("**lesson=leverage*")
    dash.page.go_back()
    dash.expect("#lesson h2").to_contain_text("Lesson 1")
    dash.page.go_back()
    is_as_it_was()

    dash.open("?lesson=gmm").expect("#data-line").to_contain_text("10,348")
    dash.page.click("#lesson-fit")
    dash.expect("#lesson-fit").to_have_attribute("data-done", "")
    assert dash.fit_in_force().options.fixed == {}
    dash.page.reload()
    dash.loaded().page.click("#lesson-close")
    is_as_it_was()
