"""The readout under the sliders: how much worse they explain the data than a likelihood or Bayesian fit does."""

from ..layouts.point_estimate import PointEstimate
from ..layouts.sliders import shortfall_in_words
from ..service import turns
from .question import Answer, Question


def readout(question: Question) -> Answer:
    from sv_core.exploration.shortfall import shortfall

    with turns.slow_tabs:
        found = shortfall(
            PointEstimate.from_page(question.request.get("estimate")),
            question.sliders.params,
            question.series,
        )
    text, tone = shortfall_in_words(found.log_likelihood, found.p_value)
    return Answer(reply={"text": text, "tone": tone})
