"""The file itself: Plotly in one compressed block, and the styles, the scripts and all the answers in another."""

import json
import posixpath
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from plotly.offline import get_plotlyjs

from sv_core.errors import DataError, SVError
from sv_core.progress import Progress

from ...layouts import handout
from ...layouts.lesson_card import GUIDES
from ...layouts.lessons import Lessons
from ...layouts.scales import MAIN
from ...layouts.standalone import ASSETS, style_sheets
from ...service.inputs import mapping
from ...service.tasks import Report, ordered_series, progress_to
from ..lesson_files.reading import Picks
from ..lessons import course_page
from ..material import Material, served_material
from ..question import Answer
from ..tabs import TABS
from ..whole_page import page_settings, whole_page
from .answers import SCREENS, Answers, Json, by_screen
from .packing import compressed, packed
from .scenes import lesson_scene, series_scene, why_left_out

_POLICY = "default-src 'none'; script-src 'unsafe-inline' data: blob:; style-src 'unsafe-inline'; img-src data: blob:"
_MAIN = "handout/main.js"
_STAND_INS = {"core/dash.js": "handout/dash.js", "core/request.js": "handout/request.js"}
"""The only two modules that know of a server."""
_IMPORT = re.compile(r'^(import (?:[^"\n]* from )?)"(\.[^"]*)"', re.MULTILINE)


def handout_page(
    material: Material, progress: Progress, tell: Callable[[str], object] = lambda words: None
) -> str:
    """`tell` hears of each lesson that is left out."""
    picks = {**material.own, "paper": material.picks["paper"]}
    reasons = {
        key: why_left_out(one, "packed" in material.picks[one.pick]["source"])
        for key, one in material.lessons.items()
    }
    lessons = {key: one for key, one in material.lessons.items() if not reasons[key]}
    for key in filter(reasons.get, reasons):
        tell(f"The lesson “{material.lessons[key].title}” is left out, since {reasons[key]}.")
    picks |= {one.pick: material.picks[one.pick] for one in lessons.values()}
    settings = _settings(picks, lessons)
    held = {
        "settings": settings,
        "page": handout.trees(whole_page(lessons, settings), SCREENS["usual"]),
        "course": {key: _course_page(key, lessons) for key in [*GUIDES, *lessons]},
        "words": {"noSquares": handout.NO_SQUARES, "notHeld": handout.NOT_HELD},
        **_scenes(picks, lessons, progress),
    }
    content = f"[{json.dumps(style_sheets())},{json.dumps(_modules())},{packed(held)}]"
    icon = "data:image/svg+xml," + quote((ASSETS / "icon.svg").read_text())
    return f"""<!DOCTYPE html>
<html lang="en" class="handout"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>svdash: two-factor stochastic volatility</title><link rel="icon" href="{icon}"></head>
<body><p>Opening svdash… If this stays, save the file and open it in a browser with JavaScript.</p>
{compressed("plotly", get_plotlyjs())}
{compressed("content", content)}
<script>{_script(Path("handout/loader.js"))}</script></body></html>
"""


def _script(path: Path) -> str:
    return (ASSETS / path).read_text(encoding="utf-8")


def _modules() -> dict[str, str]:
    """By the name that the import map gives each: those that the main one needs."""
    found: dict[str, str] = {}

    def named(path: str) -> str:
        path = _STAND_INS.get(path, path)
        if path not in found:
            found[path] = ""
            beside = posixpath.dirname(path)
            found[path] = _IMPORT.sub(
                lambda line: f'{line[1]}"{named(posixpath.normpath(posixpath.join(beside, line[2])))}"',
                _script(Path(path)),
            )
        return path

    named(_MAIN)
    return found


def _settings(picks: Picks, lessons: Lessons) -> Json:
    """With the six sliders alone, and the controls that the file can answer."""
    settings = page_settings(picks, lessons)
    controls = {name: settings["controls"][name] for name in ("power", "overlays", "follow")}
    controls["overlays"] = controls["overlays"] | {"allowed": [*handout.OVERLAYS, "one_factor"]}
    tabs = {key: settings["tabs"][key] for key in TABS}
    return settings | {
        **{part: {name: settings[part][name] for name in MAIN} for part in ("sliders", "defaults")},
        "advanced": [],
        "controls": controls,
        "tabs": {
            key: tab
            | {
                "reads": ["params", "estimate", *["pinned", "zoomEpoch"] * (key == "curves")],
                "controls": ["power", "overlays"] * (key == "curves"),
            }
            for key, tab in tabs.items()
        },
    }


def _course_page(key: str, lessons: Lessons) -> Json:
    return {
        name: by_screen(Answer({"lesson.children": course_page(key, lessons, screen)}), handout.STEP_ACTIONS)[
            name
        ]
        for name, screen in SCREENS.items()
    }


def _scenes(picks: Picks, lessons: Lessons, progress: Progress) -> Json:
    @cache
    def answers(pick: str, span: tuple[str, ...] | None = None) -> Answers:
        return Answers(picks[pick], span or picks[pick]["span"])

    scenes: dict[str, Json] = {"series": {}, "lessons": {}}
    work = [("series", key, pick["label"]) for key, pick in picks.items()]
    work += [("lessons", key, f"the lesson “{one.title}”") for key, one in lessons.items()]
    for done, (kind, key, subject) in enumerate(work):
        progress(done / len(work), f"Preparing {subject}")
        try:
            if kind == "series":
                scenes[kind][key] = series_scene(answers(key, None))
            else:
                scenes[kind][key] = lesson_scene(lessons[key], answers(lessons[key].pick, lessons[key].span))
        except SVError as error:
            raise DataError(f"Cannot prepare {subject}. {error}") from None
    return scenes


def handout_job(report: Report, order: Any) -> Json:
    """With the server's own series and lessons, and first the series that the user has on show."""
    material, name = served_material(), str(mapping("job", order).get("name"))[:120]
    ordered_series(order)  # refuses a damaged one
    usual = material.picks.get(order["source"].get("sample") and str(order.get("pick")))
    if usual and list(usual["span"]) == order["span"]:
        shown = {order["pick"]: usual}
    else:
        shown = {
            "upload": {"label": name, "sample": "upload", "span": order["span"], "source": order["source"]}
        }
    own = {**shown, **material.own}
    return {"html": handout_page(Material(own, material.lessons), progress_to(report))}
