"""A scene is all the answers that one series, or one lesson, needs. assets/handout/request.js looks them up."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from dash import dcc
from dash.development.base_component import Component

from sv_core.errors import ParameterError
from sv_core.estimation.estimators import ESTIMATORS
from sv_core.model.powers import POWERS

from ...layouts import handout
from ...layouts.figures.thinning import thin_charts
from ...layouts.lessons import Choose, Fit, Lesson, Move
from ...layouts.scales import Scale
from ...layouts.sliders import DEFAULTS
from ...layouts.static import children_of
from ..fit_map import ACROSS, UP
from ..question import Answer
from ..tabs import TABS
from .answers import Answers, Json, by_screen

_FRAMES = 11
_STRETCHES = 400
"""Of a long series, each with its two extremes: about one to a pixel."""


def _chosen(lesson: Lesson) -> Iterator[tuple[str, str]]:
    """Each value that it gives a control, at its start or in a step."""
    for name, value in lesson.controls.items():
        yield from ((name, each) for each in ([value] if isinstance(value, str) else value))
    yield from ((step.control, step.value) for step in lesson.steps if isinstance(step, Choose))


def _dragged(lesson: Lesson) -> list[str]:
    return [*dict.fromkeys(step.name for step in lesson.steps if isinstance(step, Move))]


def _map_axes(lesson: Lesson) -> list[str]:
    return (
        [menu.parse(lesson.controls.get(menu.id)) for menu in (ACROSS, UP)]
        if lesson.charts == ("map",)
        else []
    )


def why_left_out(lesson: Lesson, is_own: bool) -> str:
    """Empty for a lesson that can work without a server."""
    if TABS[lesson.view].room != "model":
        return "forecasts need the prices"
    if lesson.view == "curves":
        offered = {"overlays": handout.OVERLAYS, "power": ("1", "2"), "follow": ("on",)}
        starts_with = [("overlays", "one_factor")] * ("one_factor" in lesson.controls.get("overlays", ()))
        missing = [(name, value) for name, value in _chosen(lesson) if value not in offered.get(name, ())]
        return next(
            (
                f"“{name} = {value}” needs a server"
                for name, value in missing
                if (name, value) not in starts_with
            ),
            "",
        )
    if is_own and {"real-returns", "real-price"} & {*lesson.charts}:
        return "its charts would give away the prices"
    if len({*_dragged(lesson)} - {*_map_axes(lesson)}) > 1 or any(
        isinstance(step, Choose) for step in lesson.steps
    ):
        return "on that tab the file can follow only one slider"
    return "“follow = on” needs the curves' tab" if "follow" in lesson.controls else ""


def series_scene(answers: Answers) -> Json:
    """Each power's curves come with its own GMM fit. A Bayesian fit serves both."""
    if answers.is_short:
        views = [_view(answers, answers.usual_form, [], [*POWERS], in_lesson=False)]
    else:
        views = [
            _view(answers, answers.usual_form | _power(one), [], [one], in_lesson=False) for one in POWERS
        ]
    return {"select": answers.select(), "views": views}


def _power(power: int) -> dict[str, str]:
    return {"power": "1"} if power == 1 else {}


def _view(
    answers: Answers, form: Mapping[str, str] | None, beside: list[Json], powers: list[int], in_lesson: bool
) -> Json:
    """With the fit by this form in force, or with none."""
    shown = [answers.fit(form), *beside] if form else []
    view: Json = {"curves": {str(power): answers.curves(shown, power) for power in powers}}
    return view | (
        {"form": form, "fit": shown[0], "estimates": answers.estimates(shown, in_lesson)} if form else {}
    )


def lesson_scene(lesson: Lesson, answers: Answers) -> Json:
    on_curves, follows = lesson.view == "curves", ("follow", "on") in _chosen(lesson)
    powers = [*POWERS] * on_curves
    first, *further = lesson.fits or [answers.usual_form]
    forms = [dict(first)] * bool(lesson.fits or "one_factor" in lesson.controls.get("overlays", ()))
    further += [
        _with_one_factor(form, answers)
        for form in forms
        if "one_factor" in lesson.controls.get("overlays", ())
    ]
    beside = [{"form": form, "fit": answers.fit(form)} for form in further]
    views = [_view(answers, None, [], powers, True)]
    views += [_view(answers, form, [one["fit"] for one in beside], powers, True) for form in forms]
    for form in _asked_for(lesson, first, follows):
        with suppress(ParameterError):  # the other power may not suit the lesson's options
            views += [_view(answers, form, [], powers, True)] * (form not in forms)
    for view in views:
        if not on_curves:
            view["frames"] = _frames(lesson, answers, view.get("fit"))
        elif follows and "fit" in view:
            locks = {name: value for name, value in view["form"].items() if name.startswith("fixed_")}
            is_usual = view["form"].get("power", "2") == lesson.controls.get("power", "2")
            view["profiles"] = answers.profiles(view["fit"], locks, _dragged(lesson) * is_usual)
    return {
        "select": answers.select(),
        "views": views + beside,
        "follows": follows,
        "mapAxes": _map_axes(lesson),
    }


def _with_one_factor(form: Mapping[str, str], answers: Answers) -> dict[str, str]:
    """As `oneFactorForm` in assets/fit/beside.js."""
    first = form.get("power") != "1" and answers.fit(form)["details"].get("acf_first_lag")
    kept = {name: value for name, value in form.items() if name not in ("free_nu_z", "free_rho_xz")}
    return kept | {"fixed_z_inf": "0"} | ({"acf_first": f"{first:.0f}"} if first else {})


def _asked_for(lesson: Lesson, first: Mapping[str, str], follows: bool) -> Iterator[dict[str, str]]:
    """The forms that its steps can send, whichever power is on show."""
    left_out = [step.leave_out for step in lesson.steps if isinstance(step, Fit)] + [""] * follows
    powers = [*POWERS] if lesson.view == "curves" else [int(str(lesson.controls.get("power", 2)))]
    usual = {name: value for name, value in first.items() if name != "power"}
    for dates in dict.fromkeys(left_out):
        for power in powers if "power" in ESTIMATORS[first["method"]].options else [2]:
            yield usual | _power(power) | ({"leave_out": dates} if dates else {})


def _frames(lesson: Lesson, answers: Answers, fit: Json | None) -> Json:
    """The lesson's charts at several values of its slider. The script moves the dot on a map."""
    start = DEFAULTS | lesson.params
    name = next((name for name in _dragged(lesson) if name not in _map_axes(lesson)), None)
    values: list[Any] = [None]
    if name:
        ends = [
            start[name],
            *(step.target for step in lesson.steps if isinstance(step, Move) and step.name == name),
        ]
        values = sorted({*ends, *(float(f"{value:.3g}") for value in np.r_[Scale(name).grid(_FRAMES)])})

    def frame(value: float | None) -> Json:
        params = start | ({name: value} if name else {})
        shown = TABS[lesson.view].answer(answers.question(**lesson.controls, params=params, estimate=fit))
        cards = _cards(list(shown.props.values()) if isinstance(shown, Answer) else shown, lesson.charts)
        return by_screen(Answer({"handout-stage.children": thin_charts(cards, stretches=_STRETCHES)}))

    return {"slider": name, "values": values, "replies": [*map(frame, values)]}


def _graphs(node: Any) -> set[str]:
    if isinstance(node, dcc.Graph):
        return {getattr(node, "id", "").removeprefix("graph-")}
    nodes = (
        node if isinstance(node, list | tuple) else children_of(node) if isinstance(node, Component) else []
    )
    return {name for child in nodes for name in _graphs(child)}


def _cards(nodes: list[Any], charts: tuple[str, ...]) -> list[Any]:
    """Those with these charts, and any table that is paired with one."""
    found = []
    for node in (node for node in nodes if _graphs(node) & {*charts}):
        parts = children_of(node) if "pair" in getattr(node, "className", "") else [node]
        found += [part for part in parts if _graphs(part) <= {*charts}]
    return found
