"""A lesson file's text as fields, each of which knows its line."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from sv_core.checks import shown
from sv_core.errors import DataError, SVError

_ONCE = ("title", "name", "series", "dates", "tab", "charts", "sliders", "idea", "try", "see")
_NAMES = (*_ONCE, "set", "fit", "formula", "step", "question", "answer")
_MOST_BYTES = 500_000


class LessonError(DataError):
    """It names the file and the line."""


@dataclass(frozen=True)
class Field:
    name: str
    text: str
    place: str

    def mistake(self, words: str) -> LessonError:
        return LessonError(f"{self.place}: {words}")

    @contextmanager
    def blamed(self) -> Iterator[str]:
        """Gives its text, and puts its line before any refusal."""
        try:
            yield self.text
        except LessonError:
            raise
        except SVError as error:
            raise self.mistake(str(error)) from None


def _text(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise LessonError(
            f"Cannot read {path}: {error.strerror}. Check the name of the lessons' file."
        ) from None
    if len(content) > _MOST_BYTES:
        raise LessonError(f"{path} is too large for a file of lessons. Check that it is the right one.")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise LessonError(
            f"{path}, line {line}: This is not UTF-8. Save the file as plain text in UTF-8."
        ) from None


def fields_by_lesson(path: str | Path) -> list[list[Field]]:
    """Each lesson's first field is its title."""
    lessons: list[list[Field]] = []
    for number, line in enumerate(_text(path).replace("\r\n", "\n").replace("\r", "\n").split("\n"), start=1):
        if not line.strip() or line.startswith("#"):
            continue
        name, colon, text = line.partition(":")
        field = Field(name.strip().lower(), text.strip(), f"{path}, line {number}")
        if line[0].isspace() and lessons and not (colon and field.name in _NAMES):
            last = lessons[-1].pop()
            lessons[-1].append(replace(last, text=f"{last.text} {line.strip()}".strip()))
            continue
        if not (colon and field.name in _NAMES):
            meant = get_close_matches(field.name.split(" ")[0], _NAMES, 1)
            remedy = (
                f"Did you mean “{meant[0]}:”?"
                if meant
                else f"Start it with one of {', '.join(_NAMES)} and a colon."
            )
            raise field.mistake(
                f"{shown(name.strip())} is not a field. {remedy} To go on with the line above, indent it."
            )
        if field.name == "title":
            lessons.append([])
        if not lessons:
            raise field.mistake(
                "A lesson starts with its title. Put a line such as “title: Fat tails” above this one."
            )
        if field.name in _ONCE and any(other.name == field.name for other in lessons[-1]):
            raise field.mistake(
                f"This lesson has “{field.name}:” already. Join the two, or start a lesson with “title:”."
            )
        lessons[-1].append(field)
    if not lessons:
        raise LessonError(
            f"{path}, line 1: There is no lesson. Start one with a line such as “title: Fat tails”."
        )
    for field in (field for fields in lessons for field in fields if not field.text):
        raise field.mistake(f"Nothing follows “{field.name}:”. Fill it in, or delete the line.")
    return lessons
