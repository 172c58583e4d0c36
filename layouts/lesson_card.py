"""A lesson's card, the way from one page of the course to the next, and what assets/lessons/ needs to know."""

from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.declarations import DateRanges
from sv_core.estimation.options import METHOD_NAMES
from sv_core.exploration.stability_words import dates_in_words

from .formulas import formula, with_formulas
from .lessons import Choose, Lesson, Lessons, Move, Step
from .parts import aria, button, symbol
from .scales import Scale
from .units import signed

GUIDES = {"start": "Start here", "model": "The model"}
"""The pages before the lessons. They fill the screen, and set no scene."""


def course_head(key: str, lessons: Lessons) -> Component:
    """The title of a page of the course, and the buttons that lead to the others."""
    numbers = {name: str(number) for number, name in enumerate(lessons, start=1)}
    labels = {"start": "Start", "model": "Model"} | numbers
    titles = GUIDES | {name: f"Lesson {number}: {lessons[name].title}" for name, number in numbers.items()}
    course = [*titles]
    contents = [
        button(
            label,
            "lesson",
            other,
            className="quiet contents",
            title=titles[other],
            **aria(label=titles[other], current=str(other == key).lower()),
        )
        for other, label in labels.items()
    ]
    place = course.index(key)
    back = [
        button("‹", "lesson", other, id="lesson-back", **aria(label="Previous"))
        for other in course[:place][-1:]
    ]
    onward = [button("Next", "lesson", other, id="lesson-next") for other in course[place + 1 : place + 2]]
    close = button("Close", "lesson", "", id="lesson-close", className="quiet")
    steps = html.Nav([*contents, *back, *onward, close], className="actions", **aria(label="Lessons"))
    return html.Div([html.H2(titles[key]), steps], className="card-head")


def formulas(equations: tuple[str, ...]) -> Component:
    return html.P([formula(equation, display=True) for equation in equations], className="equations")


def _step(step: Step) -> Component:
    if isinstance(step, Move):
        return html.Span([symbol(step.name), f" → {signed(step.target)}"], className="step")
    if isinstance(step, Choose):
        return button(step.label, "setControl", f"{step.control}={step.value}", className="step")
    if step.leave_out:
        label = f"Fit without {dates_in_words(DateRanges().checked('', [(step.leave_out,) * 2]))}"
        return button(label, "fitWithout", step.leave_out, id="lesson-fit", className="step")
    return button("Fit", "fit", id="lesson-fit", className="step")


def _instruction(verb: str, text: str) -> Component:
    words: list[Any] = [html.Strong(f"{verb}."), " ", *with_formulas(text)]
    return html.P(words, id=f"lesson-{verb.lower()}", hidden=not text, disable_n_clicks=True)


def lesson_card(key: str, lessons: Lessons, folded: bool = False) -> Component:
    """With `folded`, the idea waits behind a tap, so that a phone shows the task, its slider and its chart."""
    lesson = lessons[key]
    questions = [
        html.Details([html.Summary(with_formulas(asked)), html.P(with_formulas(answer))], className="quiz")
        for asked, answer in lesson.questions
    ]
    idea = [
        html.Summary(
            "The idea behind it"
            + ", and a question" * (len(questions) == 1)
            + ", and questions" * (len(questions) > 1)
        ),
        html.P(with_formulas(lesson.idea)),
        formulas(lesson.equations),
        *questions,
    ]
    progress = [
        button("Show me", "showMe", id="lesson-show", className="primary"),
        *map(_step, lesson.steps),
        html.Span(id="lesson-status", role="status"),
    ]
    task = [
        _instruction("Try", lesson.attempt),
        html.Div(progress if lesson.steps else [], className="progress"),
        _instruction("See", lesson.sight),
    ]
    columns = [html.Details(idea, open=not folded, className="idea"), html.Div(task, className="task")]
    # The key remounts the text, so that no answer stays unfolded from the last lesson.
    return html.Section(
        [course_head(key, lessons), html.Div(columns, className="pair", key=key)], className="card lesson"
    )


def _step_settings(step: Step) -> dict[str, Any]:
    settings = asdict(step) | {"kind": type(step).__name__.lower()}
    if isinstance(step, Move):
        scale = Scale(step.name)
        low, high = scale.ends
        settings["stretch"] = [(scale.position(end) - low) / (high - low) for end in step.within]
    return settings


def _scene(lesson: Lesson) -> dict[str, Any]:
    return {
        "view": lesson.view,
        "span": lesson.span,
        "params": lesson.params,
        "pick": lesson.pick,
        "controls": {"overlays": [], **lesson.controls},
        "charts": lesson.charts,
        "fits": lesson.fits,
        "steps": [_step_settings(step) for step in lesson.steps],
    }


def lesson_settings(lessons: Lessons) -> dict[str, Any]:
    """The course's order, and each page's scene. A guide's scene is empty."""
    scenes: dict[str, Any] = {key: {"charts": [], "steps": []} for key in GUIDES}
    return {
        "course": [*GUIDES, *lessons],
        "lessons": scenes | {key: _scene(lesson) for key, lesson in lessons.items()},
        "methodNames": METHOD_NAMES,
    }
