"""An option declared once, and what follows from it: its check, its flag, its form controls and its help.

A field of a frozen dataclass becomes an option by taking `option(...)` as its default.
"""

import argparse
import math
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal

import numpy as np

from .checks import flag, iso_dates, number, one_of, shown, typed_number, whole_number
from .errors import ParameterError


@dataclass(frozen=True)
class Control:
    """One input of a form. A `box` holds text, a `select` a key of `choices`, and a `switch` is on or off."""

    field: str
    label: str
    widget: Literal["box", "select", "switch"] = "box"
    placeholder: str = ""
    choices: Mapping[str, str] | None = None
    quantity: str | None = None
    """The parameter whose symbol the label is, if it is one."""


class Kind:
    """A kind of value. This one is free text; the others override what differs."""

    def checked(self, name: str, value: Any) -> Any:
        if not isinstance(value, str):
            raise ParameterError(f"{name} must be text; got {shown(value)}.")
        return value

    def flag_settings(self) -> dict[str, Any]:
        """Arguments of argparse's `add_argument`."""
        return {}

    def from_flag(self, value: Any) -> Any:
        return value

    def controls(self, option: "Option") -> list[Control]:
        return [Control(option.name, option.label)]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> Any:
        """None leaves the option at its default."""
        return form.get(option.name) or None


@dataclass(frozen=True)
class Choice(Kind):
    labels: Mapping[Any, str]
    """Each allowed value, a word or a whole number, with what a form calls it."""

    def checked(self, name: str, value: Any) -> Any:
        if all(isinstance(allowed, str) for allowed in self.labels):
            return one_of(name, value, self.labels)
        if whole_number(name, value) not in self.labels:
            raise ParameterError(f"{name} must be {' or '.join(map(str, self.labels))}; got {shown(value)}.")
        return int(value)

    def from_flag(self, value: Any) -> Any:
        return next((allowed for allowed in self.labels if str(allowed) == value), value)

    def controls(self, option: "Option") -> list[Control]:
        choices = {str(value): label for value, label in self.labels.items()}
        return [Control(option.name, option.label, "select", choices=choices)]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> Any:
        return self.from_flag(form.get(option.name))


class Switch(Kind):
    def checked(self, name: str, value: Any) -> bool:
        return flag(name, value)

    def flag_settings(self) -> dict[str, Any]:
        return {"action": "store_true", "default": None}

    def controls(self, option: "Option") -> list[Control]:
        return [Control(option.name, option.label, "switch")]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> bool:
        return bool(form.get(option.name))


@dataclass(frozen=True)
class Number(Kind):
    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    def checked(self, name: str, value: Any) -> float:
        return (whole_number if self.whole else number)(name, value, self.low, self.high)

    def flag_settings(self) -> dict[str, Any]:
        return {"type": int if self.whole else float}

    def controls(self, option: "Option") -> list[Control]:
        placeholder = "" if option.default is None else f"{option.default:g}"
        return [Control(option.name, option.label, placeholder=placeholder)]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> Any:
        return typed_number(option.name, form.get(option.name))


@dataclass(frozen=True)
class LagRange(Kind):
    """A pair (first, last) of lags in periods. An end that is None is chosen from the data."""

    longest: int
    first_by_default: int | None = None

    def checked(self, name: str, value: Any) -> tuple[int | None, int | None]:
        pair = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise ParameterError(f"{name} must be a pair (first, last); got {shown(value)}.")
        first, last = (
            None if lag is None else whole_number(f"A lag in {name}", lag, 1, self.longest) for lag in pair
        )
        return first or self.first_by_default, last

    def flag_settings(self) -> dict[str, Any]:
        return {"type": self._parsed, "metavar": "FIRST:LAST"}

    @staticmethod
    def _parsed(text: str) -> tuple[int | None, int | None]:
        try:
            first, last = (int(end) if end else None for end in text.split(":"))
        except ValueError:
            raise argparse.ArgumentTypeError(f"write lags as 50:250, 50: or :250, not {text!r}") from None
        return first, last

    def controls(self, option: "Option") -> list[Control]:
        curve = option.name.removesuffix("_lags")
        return [
            Control(f"{curve}_first", option.label, placeholder=str(self.first_by_default or "automatic")),
            Control(f"{curve}_last", "to lag", placeholder="a year"),
        ]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> Any:
        return [typed_number("A lag", form.get(control.field)) for control in self.controls(option)]


@dataclass(frozen=True)
class NamedValues(Kind):
    """Numbers for some of the parameters."""

    symbols: Mapping[str, str]

    def checked(self, name: str, value: Any) -> dict[str, float]:
        if not hasattr(value, "items"):
            raise ParameterError(
                f"{name} must map names to values, as in {{'nu': 4.15}}; got {shown(value)}."
            )
        given = {one_of(f"A {name} parameter", key, self.symbols): number(key, v) for key, v in value.items()}
        return {key: given[key] for key in self.symbols if key in given}

    def flag_settings(self) -> dict[str, Any]:
        return {"action": "append", "metavar": "NAME=VALUE"}

    def from_flag(self, value: list[str]) -> dict[str, float]:
        try:
            return {name.strip(): float(text) for name, text in (pair.split("=") for pair in value)}
        except ValueError:
            raise ParameterError(
                f"--fix takes NAME=VALUE, as in --fix nu=4.15; got {' '.join(value)!r}."
            ) from None

    def controls(self, option: "Option") -> list[Control]:
        return [
            Control(f"{option.name}_{name}", symbol, placeholder="free", quantity=name)
            for name, symbol in self.symbols.items()
        ]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> dict[str, float]:
        typed = {
            str(control.quantity): typed_number(f"The {option.name} {control.label}", form.get(control.field))
            for control in self.controls(option)
        }
        return {name: value for name, value in typed.items() if value is not None}


@dataclass(frozen=True)
class Subset(Kind):
    """Any of some words, kept in their declared order."""

    labels: Mapping[str, str]

    def checked(self, name: str, value: Any) -> tuple[str, ...]:
        words = (
            value if isinstance(value, list | tuple | set | frozenset) else [] if value is None else [value]
        )
        given = {one_of(f"Each of {name}", word, self.labels) for word in words}
        return tuple(word for word in self.labels if word in given)

    def flag_settings(self) -> dict[str, Any]:
        return {"action": "append", "metavar": "NAME"}

    def from_flag(self, value: list[str]) -> list[str]:
        return [word.strip() for words in value for word in words.split(",")]

    def controls(self, option: "Option") -> list[Control]:
        return [Control(f"{option.name}_{word}", label, "switch") for word, label in self.labels.items()]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> list[str]:
        return [word for word in self.labels if form.get(f"{option.name}_{word}")]


class DateRanges(Kind):
    """Pairs (first, last) of days, kept as ISO text. A year or a month stands for its first or its last day."""

    def checked(self, name: str, value: Any) -> tuple[tuple[str, str], ...]:
        pairs = () if value is None else value
        if not isinstance(pairs, list | tuple) or not all(
            isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
        ):
            raise ParameterError(
                f"{name} must be a list of pairs of dates, as in [('1987-10-14', '1987-10-30')]; got {shown(value)}."
            )
        ranges = {(self._days(first)[0], self._days(last)[1]) for first, last in pairs}
        for first, last in ranges:
            if first > last:
                raise ParameterError(
                    f"The range {first} to {last} ends before it begins. Put the earlier date first."
                )
        return tuple(sorted(ranges))

    @staticmethod
    def _days(value: Any) -> tuple[str, str]:
        text = str(value)[:10] if isinstance(value, date | np.datetime64) else iso_dates(str(value).strip())
        try:
            if not re.fullmatch(r"\d{4}(-\d\d){0,2}", text):
                raise ValueError
            start = np.datetime64(text)
        except ValueError:
            raise ParameterError(
                f"{shown(value)} is not a date. Write it as year-month-day, like 1987-10-19."
            ) from None
        return str(start.astype("M8[D]")), str((start + 1).astype("M8[D]") - 1)

    def flag_settings(self) -> dict[str, Any]:
        return {"action": "append", "metavar": "FIRST:LAST"}

    def from_flag(self, value: list[str]) -> list[list[str]]:
        """Ranges stand between commas. One date alone is a range too."""
        ranges = (part for text in value for part in re.split("[,;]", iso_dates(text)) if part.strip())
        return [(re.split(r":|\bto\b|–", part, maxsplit=1) * 2)[:2] for part in ranges]

    def controls(self, option: "Option") -> list[Control]:
        return [Control(option.name, option.label, placeholder="YYYY-MM-DD to YYYY-MM-DD")]

    def from_form(self, option: "Option", form: Mapping[str, Any]) -> list[list[str]]:
        return self.from_flag([str(form.get(option.name) or "")])


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    kind: Kind
    label: str
    """What a form calls it."""
    help: str
    """A full sentence or two, for `help()`, `--help` and the form."""
    group: str | None = None
    """The heading that it stands under in a form. Without one, the form leaves it to be set elsewhere."""
    methods: tuple[str, ...] | None = None
    """The methods that use it; None for all."""
    flag: str | None = None
    """Its command-line flag, where that is not its name."""

    def checked(self, value: Any) -> Any:
        return None if value is None and self.default is None else self.kind.checked(self.name, value)

    def applies(self, method: str) -> bool:
        return self.methods is None or method in self.methods

    @property
    def controls(self) -> list[Control]:
        return self.kind.controls(self)

    def from_form(self, form: Mapping[str, Any]) -> Any:
        return self.kind.from_form(self, form)

    @property
    def description(self) -> str:
        only = f" For method {' or '.join(self.methods)}." if self.methods else ""
        return f"{self.help}{only}"


def option(default: Any, kind: Kind, label: str, help: str, **more: Any) -> Any:
    """A dataclass field that declares an option. `more` are the further fields of `Option`."""
    metadata = {"option": {"default": default, "kind": kind, "label": label, "help": help, **more}}
    if isinstance(default, dict):
        return field(default_factory=default.copy, metadata=metadata)
    return field(default=default, metadata=metadata)


def options_of(holder: Any) -> dict[str, Option]:
    """The options that a dataclass declares, by name."""
    return {entry.name: Option(entry.name, **entry.metadata["option"]) for entry in fields(holder)}


def add_flags(parser: Any, options: Mapping[str, Option]) -> None:
    """Give an argparse parser or group a flag for each option."""
    for name, declared in options.items():
        parser.add_argument(
            declared.flag or f"--{name.replace('_', '-')}",
            dest=name,
            help=declared.description.replace("%", "%%"),
            **declared.kind.flag_settings(),
        )


def from_flags(arguments: argparse.Namespace, options: Mapping[str, Option]) -> dict[str, Any]:
    """The options that were given on the command line."""
    given = {name: value for name in options if (value := getattr(arguments, name)) is not None}
    return {name: options[name].kind.from_flag(value) for name, value in given.items()}


def documented(options: Mapping[str, Option]) -> str:
    """The options as entries of a docstring."""

    def entries() -> Iterator[str]:
        for name, declared in options.items():
            yield f"    {name}, default {declared.default!r}"
            yield textwrap.indent(textwrap.fill(declared.description, 100), " " * 8)

    return "\n".join(entries())
