"""The readout under the sliders: how much worse they explain the data than the fit does."""

from functools import partial

from dash import Dash

from ..layouts.fit_outline import FitOutline
from ..layouts.sliders import shortfall_in_words
from ..service import turns
from ..service.inputs import mapping
from .context import Context
from .question import Question
from .wiring import Answer, Request, answer


def register(app: Dash, context: Context) -> None:
    answer(app, "shortfall", [], partial(_shortfall, context))


def _shortfall(context: Context, request: Request) -> Answer:
    from sv_core.exploration.shortfall import shortfall
    from sv_core.filtering.nudge import Nudged

    question, sent = Question(context, request), mapping("fit", request.get("outline"))
    outline = FitOutline.from_page(sent)
    fit = Nudged(outline.params, mapping("fit", sent.get("details")), outline.options, None)
    with turns.slow_tabs:
        found = shortfall(fit, question.sliders.params, question.series)
    text, tone = shortfall_in_words(found.log_likelihood, found.p_value)
    return Answer(reply={"text": text, "tone": tone})
