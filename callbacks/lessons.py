"""The page of the course that is open: a guide or a lesson."""

from sv_core.checks import one_of
from sv_core.data.samples import load_sample
from sv_core.model.catalogue import PAPER_SPAN

from ..layouts.figures.screen import Screen
from ..layouts.guide import model_page, start_page
from ..layouts.lesson_card import COURSE, lesson_card
from .question import Answer, Question


def lesson(question: Question) -> Answer:
    if not question.request.get("lesson"):
        return Answer({"lesson.children": None})
    key = one_of("The lesson", question.request.get("lesson"), COURSE)
    if key == "start":
        page = question.remember(key, lambda: start_page(load_sample("sp500").between(*PAPER_SPAN).returns))
    else:
        page = model_page() if key == "model" else lesson_card(key, folded=Screen.of(question.request).narrow)
    return Answer({"lesson.children": page})
