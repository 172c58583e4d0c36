"""The Distribution tab: fat tails, their fading with the horizon, and the factors behind them."""

from typing import Any

import sv_core as sv

from ..question import Question
from ..tab import Tab


def _answer(question: Question) -> list[Any]:
    from ...layouts import distribution_tab

    series, model = question.series, question.sliders
    sv.sample_curves(series.returns, 1)  # refuses a constant series, which has no shape
    filtered = sv.filter_volatility(model.params, series.returns, periods_per_year=series.periods_per_year)
    return distribution_tab.content(series.values, series.periods_per_year, model, filtered)


TAB = Tab("distribution", "Distribution", _answer)
