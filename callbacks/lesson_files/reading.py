"""A lesson file's fields as a `Lesson`, checked against the sliders, the tabs and the series on offer."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from pathlib import Path
from typing import Any

from sv_core.checks import number, one_of, shown, typed_number
from sv_core.data.intake import observe_without
from sv_core.errors import ParameterError
from sv_core.estimation.options import FitOptions
from sv_core.model.quantities import QUANTITIES

from ...layouts.controls import Menu, Switches
from ...layouts.formulas import formula, with_formulas
from ...layouts.lesson_card import GUIDES
from ...layouts.lessons import Choose, Fit, Lesson, Move, Step
from ...layouts.scales import MAIN, Scale
from ...layouts.share import fit_fields
from ...service.limits import PARAMETER_LIMITS
from ...service.own_series import key_of
from ...service.series import Series, series_from
from ..tabs import CONTROLS, TABS
from .fields import Field, fields_by_lesson

Picks = Mapping[str, Mapping[str, Any]]
"""The series on offer, by key: each one's `label`, `source` and usual `span`."""

_NEAR = 0.05
"""A drag has arrived within this share of its slider's length, unless the step gives a range."""
_DRAG = re.compile(r"drag (\S+) to (\S+?)(?: ?\((\S+) to (\S+)\))?", re.IGNORECASE)
_FIT = re.compile(r"fit(?: without ([^\s,]+))?(?:,? and read (\S+))?", re.IGNORECASE)
_STEPS = "A step reads “drag tau_z to 1.5”, “set power = 1”, “fit” or “fit without 1987-10”."


def read_lessons(path: str | Path, picks: Picks, taken: Mapping[str, Lesson]) -> dict[str, Lesson]:
    """By key. A lesson that names no series has the first of `picks`."""
    lessons: dict[str, Lesson] = {}
    for fields in fields_by_lesson(path):
        named = next((field for field in fields if field.name == "name"), fields[0])
        key = "_".join(map(key_of, named.text.split("_")))[:60]
        if not key or key in (*GUIDES, *taken, *lessons):
            raise named.mistake(
                "A link could not tell this lesson from another. Give it a “name:” of its own."
            )
        lessons[key] = _lesson(fields, picks)
    return lessons


def _lesson(fields: list[Field], picks: Picks) -> Lesson:
    lesson = Lesson(fields[0].text, "", (), "", "", (), (), pick=next(iter(picks)))
    # The charts depend on the tab, and the dates on the series.
    for field in sorted(
        fields[1:], key=lambda field: (field.name not in ("series", "tab"), field.name != "dates")
    ):
        with field.blamed():
            lesson = replace(lesson, **_changes(field, lesson, picks))
    return replace(lesson, charts=lesson.charts or TABS[lesson.view].charts[:2], questions=_questions(fields))


def _changes(field: Field, lesson: Lesson, picks: Picks) -> dict[str, Any]:
    text = field.text
    match field.name:
        case "series":
            return {"pick": _pick(text, picks)}
        case "dates":
            if len(ends := re.split(r"\s+to\s+", text)) != 2:
                raise ParameterError("Write the dates as in “dates: 2004 to 2008-10-28”.")
            series_from(picks[lesson.pick]["source"], ends)
            return {"span": tuple(ends)}
        case "tab":
            tabs = {tab.title.split()[0].lower(): key for key, tab in TABS.items() if tab.charts}
            return {"view": tabs[one_of("The tab", text.split()[0].lower(), tabs)]}
        case "charts":
            return {
                "charts": tuple(
                    one_of("A chart of this tab", name, TABS[lesson.view].charts) for name in _listed(text)
                )
            }
        case "sliders":
            return {
                "params": {_slider(name): _value(_slider(name), value) for name, value in _assignments(text)}
            }
        case "set":
            return {"controls": lesson.controls | dict([_setting(text)])}
        case "fit":
            return {"fits": (*lesson.fits, _form(dict(_assignments(text)), _series(lesson, picks)))}
        case "step":
            return {"steps": (*lesson.steps, _step(" ".join(text.split()).removesuffix("."), lesson, picks))}
        case "formula":
            formula(latex := text.strip("$ "), display=True)
            return {"equations": (*lesson.equations, latex)}
    with_formulas(text)
    texts = {"idea": "idea", "try": "attempt", "see": "sight"}
    return {texts[field.name]: text} if field.name in texts else {}


def _questions(fields: list[Field]) -> tuple[tuple[str, str], ...]:
    pairs = list(pairwise([*fields, fields[0]]))
    for field, following in pairs:
        if field.name == "question" and following.name != "answer":
            raise field.mistake("This question has no answer. Put a line “answer:” right after it.")
        if field.name != "question" and following.name == "answer":
            raise following.mistake("This answer has no question. Put a line “question:” right before it.")
    return tuple((field.text, following.text) for field, following in pairs if field.name == "question")


def _pick(name: str, picks: Picks) -> str:
    """By its file's name, or by its key."""
    for key, pick in picks.items():
        if key_of(pick["label"]) in (key_of(name), key_of(Path(name).stem)) or key == name.lower():
            return key
    raise ParameterError(
        f"There is no series {shown(name)}. Name one of {', '.join(picks)}, or give its file to the command too."
    )


def _series(lesson: Lesson, picks: Picks) -> Series:
    return series_from(picks[lesson.pick]["source"], list(lesson.span or picks[lesson.pick]["span"]))


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.lower().split(",") if part.strip()]


def _assignments(text: str) -> list[tuple[str, str]]:
    pairs = [part.partition("=") for part in _listed(text)]
    for name, _, value in pairs:
        if not value.strip():
            raise ParameterError(
                f"{shown(name)} has no value. Write “NAME = VALUE”, with a point in a number and commas between."
            )
    return [(name.strip(), value.strip()) for name, _, value in pairs]


def _slider(name: str) -> str:
    symbols = {QUANTITIES[each].symbol.lower(): each for each in MAIN}
    return one_of("A slider", symbols.get(name.lower(), name.lower()), MAIN)


def _value(name: str, text: str, limits: tuple[float, float] | None = None) -> float:
    return number(name, typed_number(name, text), *limits or PARAMETER_LIMITS[name])


def _setting(text: str) -> tuple[str, Any]:
    name, _, value = (part.strip() for part in text.lower().partition("="))
    control = CONTROLS[one_of("What to set", name, CONTROLS)]
    if not value:
        raise ParameterError(f"{name} has no value. Write it as in “power = 1”.")
    chosen = _listed(value) if isinstance(control, Switches) else value
    control.parse(chosen)
    return name, chosen


def _form(typed: dict[str, str], series: Series) -> dict[str, str]:
    """As `formOfFit` in assets/fit/fits.js gives it for the fit, so that the page knows the fit when it has it."""
    fields = fit_fields()
    for name, value in typed.items():
        if allowed := fields[one_of("An option of a fit", name, fields)]["allowed"]:
            one_of(name, value, allowed)
        if not FitOptions.applies(fields[name]["path"][0], typed.get("method", FitOptions.method)):
            raise ParameterError(f"This method has no option {name}. Leave it out, or change the method.")
    options = FitOptions.from_form(typed, series.periods_per_year)
    observe_without(series, options.leave_out)
    form = {"method": options.method}
    for name in typed.keys() - {"method"}:
        held: Any = reduce(lambda holder, key: holder[key], fields[name]["path"], options.as_dict())
        if name == "leave_out":
            form[name] = ", ".join(map(" to ".join, held))
        elif held != fields[name]["usual"]:
            form[name] = typed[name] if fields[name]["allowed"] else repr(held).removesuffix(".0")
    return form


def _step(text: str, lesson: Lesson, picks: Picks) -> Step:
    if drag := _DRAG.fullmatch(text):
        scale = Scale(name := _slider(drag[1]))
        target = _value(name, drag[2], scale.span)
        if not drag[3]:
            return Move(name, target, scale.near(target, _NEAR))
        low, high = sorted(_value(name, end, scale.span) for end in drag.groups()[2:])
        if not low <= target <= high:
            raise ParameterError(f"The range in brackets must hold {target:g}. Widen it, or leave it out.")
        return Move(name, target, (low, high))
    if fit := _FIT.fullmatch(text):
        if fit[1]:
            _form({"leave_out": fit[1]}, _series(lesson, picks))
        return Fit(_slider(fit[2] or "tau_z"), fit[1] or "")
    if not text.lower().startswith("set "):
        raise ParameterError(f"{shown(text)} is not a step. {_STEPS}")
    name, value = _setting(text[4:])
    control, (first, *more) = CONTROLS[name], value if isinstance(value, list) else [value]
    if more:
        raise ParameterError("A step sets one thing. Give each its own step.")
    return Choose(
        name,
        first,
        control.choices[first] if isinstance(control, Menu | Switches) else f"{control.label}: {first}",
    )
