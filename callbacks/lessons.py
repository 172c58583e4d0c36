"""The card of the lesson that is open."""

from dash import Dash

from sv_core.checks import one_of

from ..layouts.lessons import LESSONS, lesson_card
from .wiring import Answer, Request, answer


def register(app: Dash) -> None:
    answer(app, "lesson", ["lesson.children"], _lesson)


def _lesson(request: Request) -> Answer:
    key = request.get("lesson")
    return Answer([lesson_card(one_of("The lesson", key, LESSONS)) if key else None])
