"""What a page offers its users: the series and the lessons, with a lecturer's own before the built-in ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

from sv_core.data.series import SeriesData

from ..layouts.lessons import Lesson, Lessons
from ..layouts.toolbar import PICKS
from ..service.own_series import LESSONS as LESSON_FILES
from ..service.own_series import listed_files, own_series
from ..service.series import pack_series
from .lesson_files.reading import Picks, read_lessons

_SAMPLES = {key: pick | {"source": {"sample": pick["sample"]}} for key, pick in PICKS.items()}
LESSONS = read_lessons(Path(__file__).parents[1] / "layouts/lessons.txt", _SAMPLES, {})


@dataclass(frozen=True)
class Material:
    own: Picks
    lessons: Lessons

    @classmethod
    def read(cls, series: Mapping[str, SeriesData], lesson_files: Sequence[str]) -> Self:
        """A lesson with the name of a built-in one takes its place."""
        own = {
            key: {
                "label": data.name,
                "sample": key,
                "span": ("", ""),
                "source": {"packed": pack_series(data)},
            }
            for key, data in series.items()
        }
        lessons: dict[str, Lesson] = {}
        for file in lesson_files:
            lessons |= read_lessons(file, own | _SAMPLES, lessons)
        return cls(own, {key: one for key, one in lessons.items() if key not in LESSONS} | LESSONS | lessons)

    @property
    def picks(self) -> Picks:
        """The page opens on the first."""
        return {**self.own, **_SAMPLES}


def picks_settings(picks: Picks) -> dict[str, Any]:
    """For the scripts, without the series' values. JavaScript would sort keys that are numbers, so one is named."""
    offered = {key: {name: pick[name] for name in ("label", "sample", "span")} for key, pick in picks.items()}
    return {"picks": offered, "firstPick": next(iter(picks))}


@cache
def served_material() -> Material:
    return Material.read(own_series(), listed_files(LESSON_FILES))
