"""The controls of a tab. Each builds its component, tells the scripts what a link may hold, and checks its value."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from sv_core.calendars import period_name
from sv_core.checks import number, one_of, typed_number, whole_number

from .parts import box, choice, field, switches

_A_YEAR = {"day": 250, "week": 50, "month": 12, "quarter": 4, "year": 1}


@dataclass(frozen=True)
class Menu:
    """One of several words. The `id` of any control is also its key in a link."""

    id: str
    label: str
    choices: Mapping[str, str]
    """Each value's label."""
    initial: str = ""
    """The first choice, unless given."""

    def component(self) -> Component:
        return field(self.label, choice(self.id, self.choices), "wide")

    def settings(self) -> dict[str, Any]:
        return {"initial": self.initial or next(iter(self.choices)), "allowed": list(self.choices)}

    def parse(self, value: Any) -> str:
        return one_of(self.label, self.settings()["initial"] if value is None else value, self.choices)


class Segments(Menu):
    """A menu whose few choices are all in view, as joined buttons."""

    def component(self) -> Component:
        return switches(self.id, self.choices, single=True, label=self.label)


@dataclass(frozen=True)
class Switches:
    """Any of several words."""

    id: str
    label: str
    choices: Mapping[str, str]
    initial: tuple[str, ...] = ()

    def component(self, choices: Mapping[str, str] | None = None) -> Component:
        return switches(self.id, choices or self.choices, label=self.label)

    def annex(self, name: str, choices: Mapping[str, str]) -> Component:
        """For those of its choices that stand elsewhere on the page."""
        part: dict[str, Any] = {"data-part-of": self.id}
        return switches(name.lower(), choices, label=name, **part)

    def settings(self) -> dict[str, Any]:
        return {"initial": list(self.initial), "allowed": list(self.choices)}

    def parse(self, value: Any) -> frozenset[str]:
        chosen = value if isinstance(value, list) else self.initial
        return frozenset(one_of(self.label, name, self.choices) for name in chosen)


@dataclass(frozen=True)
class TextBox:
    """A short text, such as a date. Its value is None while it is empty."""

    id: str
    label: str
    placeholder: str = ""

    def component(self) -> Component:
        return field(self.label, box(self.id, placeholder=self.placeholder))

    def settings(self) -> dict[str, Any]:
        return {"initial": "", "pattern": "^.{1,24}$"}

    def parse(self, value: Any) -> Any:
        return str(value or "").strip()[:24] or None


@dataclass(frozen=True)
class NumberBox(TextBox):
    """A number within limits. Its value is None while it is empty."""

    limits: tuple[float, float] = (0, 1e9)
    whole: bool = True
    unit: str = ""
    """What may be typed after the number, such as "%" or "year"."""

    def settings(self) -> dict[str, Any]:
        return {"initial": "", "pattern": r"^[-−+ ]*\.?\d[\w.,% ]{0,22}$"}

    def parse(self, value: Any) -> Any:
        text = re.sub(rf"{self.unit}s?\s*$", "", value) if self.unit and isinstance(value, str) else value
        typed = typed_number(self.label, text)
        check = whole_number if self.whole else number
        return None if typed is None else check(self.label, typed, *self.limits)


class NumbersBox(NumberBox):
    """Several numbers, between commas. Its value is their list."""

    def parse(self, value: Any) -> list[float]:
        return sorted({NumberBox.parse(self, text) for text in str(value or "")[:24].split(",")} - {None})


class PeriodsBox(NumberBox):
    """A number of the series' periods, or a time such as "10 days" or "2 weeks"."""

    def periods(self, value: Any, periods_per_year: float) -> Any:
        time = re.fullmatch(r"\s*(\d{1,9})\s*(?:trading )?([a-z]+?)s?\s*", str(value).lower())
        own = period_name(periods_per_year)
        if time and time[2] in ("period", own, own[0]):
            value = int(time[1])
        elif time and time[2] in _A_YEAR:
            value = round(int(time[1]) * periods_per_year / _A_YEAR[time[2]])
        return self.parse(value)


Control = Menu | Switches | TextBox
