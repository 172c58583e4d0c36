"""The controls of a tab. Each builds its component, tells the scripts what a link may hold, and checks its value."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dash.development.base_component import Component

from sv_core.checks import number, one_of, typed_number, whole_number

from .parts import box, choice, field, switches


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

    def component(self) -> Component:
        return switches(self.id, self.choices, label=self.label)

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

    def settings(self) -> dict[str, Any]:
        return {"initial": "", "pattern": r"^\d{1,9}$" if self.whole else r"^-?\d{0,9}\.?\d{1,9}$"}

    def parse(self, value: Any) -> Any:
        typed = typed_number(self.label, value)
        check = whole_number if self.whole else number
        return None if typed is None else check(self.label, typed, *self.limits)


Control = Menu | Switches | TextBox
