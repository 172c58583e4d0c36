"""The Volatility tab: what the volatility was, what it will be, and the risk that follows."""

from typing import Any

import sv_core as sv

from ...layouts import volatility_tab
from ...layouts.controls import source_menu
from ...layouts.figures.style import FIT, MODEL
from ...layouts.units import period_name
from ..question import Question
from ..tab import Tab

SOURCE = source_menu("volatility-source")
_FORECAST_PERIODS = 250


def _answer(question: Question) -> list[Any]:
    from sv_core.forecasting.diagnostics import residual_diagnostics

    subject = question.subject(SOURCE)
    fit, p = (None, subject) if isinstance(subject, sv.Params) else (subject, subject.params)
    returns, frequency = question.series.returns, question.series.periods_per_year
    filtered = sv.filter_volatility(p, returns, periods_per_year=frequency)
    charts = volatility_tab.content(
        filtered,
        sv.forecast_volatility(
            p, returns, min(_FORECAST_PERIODS, max(round(frequency), 12)), periods_per_year=frequency
        ),
        sv.value_at_risk(p, returns, periods_per_year=frequency),
        residual_diagnostics(filtered["residual"]),
        FIT if fit else MODEL,
        period_name(frequency),
    )
    return [volatility_tab.provenance(fit), *charts]


TAB = Tab("volatility", "Volatility", _answer, reads=("selection",), controls=(SOURCE,), source=SOURCE)
