"""The page of the course that is open: a guide or a lesson."""

from functools import partial

from dash import Dash

from sv_core.checks import one_of
from sv_core.data.samples import load_sample
from sv_core.model.catalogue import PAPER_SPAN

from ..layouts.figures.screen import Screen
from ..layouts.guide import model_page, start_page
from ..layouts.lesson_card import COURSE, lesson_card
from .context import Context
from .wiring import Answer, Request, answer


def register(app: Dash, context: Context) -> None:
    answer(app, "lesson", ["lesson.children"], partial(_lesson, context))


def _lesson(context: Context, request: Request) -> Answer:
    if not request.get("lesson"):
        return Answer([None])
    key = one_of("The lesson", request["lesson"], COURSE)
    if key == "start":
        page = context.remember(key, lambda: start_page(load_sample("sp500").between(*PAPER_SPAN).returns))
    else:
        page = model_page() if key == "model" else lesson_card(key, folded=Screen.of(request).narrow)
    return Answer([page], {"lesson": key})
