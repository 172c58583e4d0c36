"""A guided lesson: it sets a scene, asks for a few steps, and says what to see. lessons.txt holds the built-in ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Move:
    """Drag a slider to `target`. It has arrived anywhere `within` that range."""

    name: str
    target: float
    within: tuple[float, float]


@dataclass(frozen=True)
class Choose:
    """Give a tab's control a value."""

    control: str
    value: str
    label: str


@dataclass(frozen=True)
class Fit:
    """Fit the data, then read each fit's interval for the parameter `read`."""

    read: str
    leave_out: str = ""
    """A year, a month or a day for it to leave out, such as "1987-10". """


Step = Move | Choose | Fit


@dataclass(frozen=True)
class Lesson:
    title: str
    idea: str
    equations: tuple[str, ...]
    attempt: str
    sight: str
    steps: tuple[Step, ...]
    charts: tuple[str, ...]
    """The charts that stand right under the lesson. A phone has room for the first."""
    view: str = "curves"
    params: dict[str, float] = field(default_factory=dict)
    """Changes from the paper's values."""
    controls: dict[str, str | list[str]] = field(default_factory=dict)
    pick: str = "paper"
    """Its series, by the key that links use."""
    span: tuple[str, str] | None = None
    """A part of that series."""
    fits: tuple[dict[str, str], ...] = ()
    """Forms to fit as it opens. The first is in force, and the others stand beside it."""
    questions: tuple[tuple[str, str], ...] = ()
    """Each with its answer."""


Lessons = Mapping[str, Lesson]
"""By the key that links use, in the order of the course."""
