"""A lesson's card, the way from one page of the course to the next, and what assets/lessons/ needs to know."""

from dataclasses import asdict
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sv_core.declarations import DateRanges
from sv_core.estimation.options import METHOD_NAMES
from sv_core.exploration.stability_words import dates_in_words

from .lessons import LESSONS, Choose, Lesson, Move, Step
from .parts import aria, button, symbol
from .scales import Scale
from .units import signed

GUIDES = {"start": "Start here", "model": "The model"}
"""The pages before the lessons. They fill the screen, and set no scene."""
COURSE = [*GUIDES, *LESSONS]


def _title(key: str) -> str:
    return GUIDES.get(key) or f"Lesson {list(LESSONS).index(key) + 1}: {LESSONS[key].title}"


def course_head(key: str) -> Component:
    """The title of a page of the course, and the buttons that lead to the others."""
    labels = {"start": "Start", "model": "Model"} | {name: str(n) for n, name in enumerate(LESSONS, start=1)}
    contents = [
        button(
            label,
            "lesson",
            other,
            className="quiet contents",
            title=_title(other),
            **aria(label=_title(other), current=str(other == key).lower()),
        )
        for other, label in labels.items()
    ]
    place = COURSE.index(key)
    back = [
        button("‹", "lesson", other, id="lesson-back", **aria(label="Previous"))
        for other in COURSE[:place][-1:]
    ]
    onward = [button("Next", "lesson", other, id="lesson-next") for other in COURSE[place + 1 : place + 2]]
    close = button("Close", "lesson", "", id="lesson-close", className="quiet")
    steps = html.Nav([*contents, *back, *onward, close], className="actions", **aria(label="Lessons"))
    return html.Div([html.H2(_title(key)), steps], className="card-head")


def formulas(equations: tuple[str, ...]) -> str:
    """Each one apart, so that a narrow screen can break the line between them."""
    return " ".join(f"$\\displaystyle {equation}$" for equation in equations)


def _step(step: Step) -> Component:
    if isinstance(step, Move):
        return html.Span([symbol(step.name), f" → {signed(step.target)}"], className="step")
    if isinstance(step, Choose):
        return button(step.label, "setControl", f"{step.control}={step.value}", className="step")
    if step.leave_out:
        label = f"Fit without {dates_in_words(DateRanges().checked('', [(step.leave_out,) * 2]))}"
        return button(label, "fitWithout", step.leave_out, id="lesson-fit", className="step")
    return button("Fit", "fit", id="lesson-fit", className="step")


def lesson_card(key: str, folded: bool = False) -> Component:
    """With `folded`, the idea waits behind a tap, so that a phone shows the task, its slider and its chart."""
    lesson = LESSONS[key]
    idea = [
        html.Summary("The idea behind it"),
        dcc.Markdown(lesson.idea, mathjax=True),
        dcc.Markdown(formulas(lesson.equations), mathjax=True, className="equations"),
    ]
    progress = [
        button("Show me", "showMe", id="lesson-show", className="primary"),
        *map(_step, lesson.steps),
        html.Span(id="lesson-status", role="status"),
    ]
    task = [
        dcc.Markdown(f"**Try.** {lesson.attempt}", mathjax=True, id="lesson-try"),
        html.Div(progress, className="progress"),
        dcc.Markdown(f"**See.** {lesson.sight}", mathjax=True, id="lesson-see"),
    ]
    columns = [html.Details(idea, open=not folded, className="idea"), html.Div(task, className="task")]
    # The key remounts the text: Dash would keep the last lesson's typeset equations.
    return html.Section(
        [course_head(key), html.Div(columns, className="pair", key=key)], className="card lesson"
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
        "controls": {"overlays": lesson.overlays, **lesson.controls},
        "charts": lesson.charts,
        "fits": lesson.fits,
        "steps": [_step_settings(step) for step in lesson.steps],
    }


def lesson_settings() -> dict[str, Any]:
    """The course's order, and each page's scene. A guide's scene is empty."""
    scenes: dict[str, Any] = {key: {"charts": [], "steps": []} for key in GUIDES}
    return {
        "course": COURSE,
        "lessons": scenes | {key: _scene(lesson) for key, lesson in LESSONS.items()},
        "methodNames": METHOD_NAMES,
    }
