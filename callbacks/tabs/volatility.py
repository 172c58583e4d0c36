"""The Volatility tab: what the volatility is, what it will be, and the risk that follows."""

from typing import Any

import pandas as pd

import sv_core as sv
from sv_core.calendars import labels_ahead, periods_in
from sv_core.export.forecasts import forecasts_csv

from ...layouts import volatility_tab
from ...layouts.controls import NumberBox, source_menu
from ..question import Question
from ..tab import Download, Tab

SOURCE = source_menu("volatility-source")
HORIZON = NumberBox("risk-horizon", "Risk horizon", "10 periods", limits=(1, 250))
LEVEL = NumberBox("risk-level", "Risk level (%)", "95, 99", limits=(50, 99.9), whole=False)
_FEWEST_PERIODS = 12


def _outlook(question: Question) -> volatility_tab.Results:
    from sv_core.forecasting.diagnostics import residual_diagnostics
    from sv_core.forecasting.summary import summarise_volatility

    subject, series = question.subject(SOURCE), question.series
    horizons = sorted({1, question[HORIZON] or 10})
    levels = [question[LEVEL] / 100] if question[LEVEL] else [0.95, 0.99]
    ahead = max(periods_in("year", series.periods_per_year), _FEWEST_PERIODS)
    filtered = sv.filter_volatility(subject, series)
    return volatility_tab.Results(
        fit=question.fit if subject is question.fit else None,
        measures=series.measures,
        periods_per_year=series.periods_per_year,
        summary=summarise_volatility(subject, series),
        filtered=filtered,
        forecast=sv.forecast_volatility(subject, series, ahead),
        risk=sv.value_at_risk(subject, series, horizons, levels),
        calibrated=sv.calibrated_risk(subject, series, levels),
        checks=residual_diagnostics(filtered["residual"].dropna()),
    )


def _answer(question: Question) -> list[Any]:
    return volatility_tab.content(_outlook(question))


def _place(index: pd.Index) -> str:
    return "date" if isinstance(index, pd.DatetimeIndex) else "return_number"


def _path_csv(question: Question) -> str:
    filtered = _outlook(question).filtered.assign(**{"return": question.series.returns})
    return forecasts_csv(filtered.rename_axis(_place(filtered.index)).reset_index())


def _forecast_csv(question: Question) -> str:
    outlook = _outlook(question)
    table = outlook.forecast.reset_index()
    labels = labels_ahead(outlook.filtered.index, outlook.periods_per_year, len(table))
    table.insert(0, _place(labels), labels)
    return forecasts_csv(table)


def _risk_csv(question: Question) -> str:
    outlook = _outlook(question)
    table = outlook.risk
    if recent := outlook.summary.recent_break:
        lasting, one_off = (
            (table, recent.risk_if_one_off) if recent.adapted else (recent.risk_if_lasting, table)
        )
        table = pd.concat([lasting.assign(move="lasting"), one_off.assign(move="one-off")])
    calibrated = outlook.calibrated.drop(columns="factor").assign(calibrated=True)
    table = pd.concat([table.assign(calibrated=False), calibrated])
    return forecasts_csv(table.assign(as_of=outlook.filtered.index[-1])[["as_of", *table]])


TAB = Tab(
    "volatility",
    "Volatility",
    _answer,
    reads=("selection",),
    controls=(SOURCE, HORIZON, LEVEL),
    source=SOURCE,
    downloads=[
        Download("volatility", "Volatility CSV", "svdash-volatility.csv", _path_csv),
        Download("forecast", "Forecast CSV", "svdash-forecast.csv", _forecast_csv),
        Download("risk", "Risk CSV", "svdash-risk.csv", _risk_csv),
    ],
    report=_answer,
)
