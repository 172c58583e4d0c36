"""The page of the course that is open: a guide or a lesson."""

from functools import cache

import pandas as pd
from dash.development.base_component import Component

from sv_core.checks import one_of
from sv_core.model.catalogue import PAPER_SPAN

from ..layouts.figures.screen import Screen
from ..layouts.guide import model_page, start_page
from ..layouts.lesson_card import GUIDES, lesson_card
from ..layouts.lessons import Lessons
from ..service.series import sample_data
from .question import Answer, Question


@cache
def _papers_returns() -> pd.Series:
    return sample_data("sp500").between(*PAPER_SPAN).returns


def course_page(key: str, lessons: Lessons, screen: Screen) -> Component:
    if key == "start":
        return start_page(_papers_returns(), lessons)
    return model_page(lessons) if key == "model" else lesson_card(key, lessons, folded=screen.narrow)


def lesson(lessons: Lessons, question: Question) -> Answer:
    if not question.request.get("lesson"):
        return Answer({"lesson.children": None})
    key = one_of("The lesson", question.request.get("lesson"), [*GUIDES, *lessons])
    return Answer({"lesson.children": course_page(key, lessons, Screen.of(question.request))})
