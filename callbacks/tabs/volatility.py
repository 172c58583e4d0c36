"""The Volatility tab: what the volatility is, what it will be, and the risk that follows."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd
from dash import html

import sv_core as sv
from sv_core.calendars import labels_ahead, periods_in
from sv_core.data.plausibility import smoothing_doubts
from sv_core.errors import ParameterError
from sv_core.estimation.reading.comparison import fit_label
from sv_core.export.forecasts import forecasts_csv

from ...layouts import volatility_tab
from ...layouts.controls import NumberBox, NumbersBox, PeriodsBox, Segments, Switches
from ...layouts.parts import message
from ..question import Answer, Question
from ..tab import Download, Draft, Tab

if TYPE_CHECKING:
    from sv_core.filtering.inputs import Fitted, Inputs
    from sv_core.forecasting.scenario import Extent, Scenario

SOURCE = Switches("volatility-source", "Whose parameters", {"sliders": "Use the sliders' values"})
WHAT_IF = NumberBox(
    "what-if", "What if the next return is (%)", "such as −5", limits=(-99, 99), whole=False, unit="%"
)
HORIZON = PeriodsBox("risk-horizon", "Risk horizon", "10 periods", limits=(1, 250))
LEVEL = NumbersBox("risk-level", "Risk level (%)", "95, 99", limits=(50, 99.9), whole=False, unit="%")
HISTORY = Segments(
    "volatility-history", "The past", {"filtered": "As known then", "smoothed": "In hindsight"}
)
_FEWEST_PERIODS = 12
_AWAITED = "The forecast waits for a Bayesian fit to this series. If none is under way, press Fit."


class _Study:
    """The core's results for one question, each worked out when it is first needed."""

    def __init__(self, question: Question) -> None:
        self.question, self.on_sliders = question, bool(question[SOURCE])
        subject = question.subject if self.on_sliders else question.forecast
        if subject is None:
            raise ParameterError(_AWAITED)
        self.subject: sv.Params | Fitted = subject
        self.what_if = None if question[WHAT_IF] is None else question[WHAT_IF] / 100
        self.after = () if self.what_if is None else (self.what_if,)
        self.fit = question.fit if self.on_sliders else question.forecast
        """The one that the subject is, or was moved from."""

    def inputs_of(self, p: "sv.Params | Fitted", after: tuple[float, ...] = ()) -> "Inputs":
        from sv_core.filtering.inputs import Inputs

        return Inputs.of(p, self.question.series, after=after)

    @cached_property
    def extent(self) -> "Extent":
        from sv_core.forecasting.news import likely_moves
        from sv_core.forecasting.scenario import Extent

        question, series = self.question, self.question.series
        return Extent(
            max(periods_in("year", series.periods_per_year), _FEWEST_PERIODS),
            sorted({1, question[HORIZON] or 10}),
            [level / 100 for level in question[LEVEL]] or [0.95, 0.99],
            likely_moves(series.values, *self.after),
        )

    def scenario(self, p: "sv.Params | Fitted", after: tuple[float, ...]) -> "Scenario":
        """A fit's is remembered, since it stands beside every move of the sliders."""
        from sv_core.forecasting.scenario import Scenario

        def compute() -> Scenario:
            return Scenario.of(self.inputs_of(p, after), self.extent)

        if not isinstance(p, sv.FitResult):
            return compute()
        held = "fit" if p is self.question.fit else "forecast"
        asked = map(self.question.request.get, ("selection", held, WHAT_IF.id, HORIZON.id, LEVEL.id))
        return self.question.remember(["fit's scenario", after, *asked], compute)

    def sketch(self, p: "sv.Params | Fitted", after: tuple[float, ...]) -> "Scenario":
        """Anchored at the fit. Without one, any parameters serve, so it takes those of the drag's first step."""
        from sv_core.forecasting.scenario import Sketcher

        anchor = self.fit or p
        sketcher = self.question.once(
            f"sketcher {after}",
            lambda: Sketcher(self.inputs_of(anchor, after), self.scenario(anchor, after), self.extent),
        )
        return sketcher.exact if p is self.fit else sketcher.at(p if isinstance(p, sv.Params) else p.params)

    def forecasts(self, rough: bool = False) -> volatility_tab.Forecasts:
        question, find = self.question, self.sketch if rough else self.scenario
        beside = question.forecast if self.on_sliders else None
        return volatility_tab.Forecasts(
            series=question.series_name,
            last=question.once("last", lambda: question.series.returns.index[-1]),
            on_fit=not self.on_sliders,
            shown=find(self.subject, self.after),
            fitted=question.once("beside", lambda: self.scenario(beside, self.after)) if beside else None,
            what_if=self.what_if,
            before=find(self.subject, ()) if self.after else None,
        )

    @property
    def dates(self) -> pd.Index:
        """Of the periods ahead, a what-if's included."""

        def compute() -> pd.Index:
            series = self.question.series
            count = self.extent.periods + len(self.after)
            return labels_ahead(series.returns.index, series.periods_per_year, count)

        return self.question.once("dates", compute)

    def calibrated(self, risk: pd.DataFrame) -> pd.DataFrame:
        from sv_core.forecasting.calibration import calibrated

        return calibrated(risk, self.subject, self.inputs_of(self.subject, self.after).data)


def _sections(question: Question) -> list[list[Any]]:
    from sv_core.filtering.smoothing import smoothed_path
    from sv_core.filtering.volatility import filtered_path
    from sv_core.forecasting.diagnostics import MIN_RESIDUALS, residual_diagnostics

    study = _Study(question)
    view, inputs = study.forecasts(), study.inputs_of(study.subject)
    filtered, hindsight = filtered_path(inputs), question[HISTORY] == "smoothed"
    residuals = filtered["residual"][~inputs.data.left_out].dropna()
    checks = residual_diagnostics(residuals) if len(residuals) >= MIN_RESIDUALS else None
    calibrated = study.calibrated(view.shown.summary.risk)
    doubts = [*inputs.data.doubts, *smoothing_doubts(inputs.data.values)]
    return [
        volatility_tab.ahead(
            view, study.dates, filtered, calibrated, study.fit, question.series.measures, doubts
        ),
        volatility_tab.past(view, smoothed_path(inputs) if hindsight else filtered, hindsight, checks),
    ]


def _draft(question: Question) -> Draft:
    study = _Study(question)
    view = study.forecasts(rough=True)
    return Draft(
        volatility_tab.moving_traces(view, study.dates), [*volatility_tab.moving_parts(view).values()]
    )


def _place(index: pd.Index) -> str:
    return "date" if isinstance(index, pd.DatetimeIndex) else "return_number"


def _path_csv(question: Question) -> str:
    subject, series = _Study(question).subject, question.series
    table = sv.filter_volatility(subject, series).assign(**{"return": series.returns})
    table = pd.concat([table, sv.smooth_volatility(subject, series).add_prefix("smoothed_")], axis=1)
    return forecasts_csv(table.rename_axis(_place(table.index)).reset_index())


def _with_what_if(study: _Study, table: pd.DataFrame) -> str:
    return forecasts_csv(table.assign(after=study.what_if) if study.after else table)


def _forecast_csv(question: Question) -> str:
    study = _Study(question)
    table = study.scenario(study.subject, study.after).fan.reset_index()
    table.insert(0, _place(study.dates), study.dates[len(study.after) :])
    return _with_what_if(study, table)


def _risk_csv(question: Question) -> str:
    study = _Study(question)
    summary = study.scenario(study.subject, study.after).summary
    table = summary.risk
    if recent := summary.recent_break:
        table = pd.concat(
            [recent.risk_if_lasting.assign(move="lasting"), recent.risk_if_one_off.assign(move="one-off")]
        )
    calibrated = study.calibrated(summary.risk).drop(columns="factor").assign(calibrated=True)
    table = pd.concat([table.assign(calibrated=False), calibrated])
    return _with_what_if(study, table.assign(as_of=question.series.returns.index[-1])[["as_of", *table]])


def _whose(question: Question) -> str:
    study = _Study(question)
    return fit_label(study.fit) if study.fit and not study.on_sliders else "sliders"


DOWNLOADS = (
    Download("volatility", "Volatility CSV", "svdash-volatility.csv", _path_csv, _whose),
    Download("forecast", "Forecast CSV", "svdash-forecast.csv", _forecast_csv, _whose),
    Download("risk", "Risk CSV", "svdash-risk.csv", _risk_csv, _whose),
)


def _body() -> list[Any]:
    downloads = html.Div([file.component() for file in DOWNLOADS], className="actions downloads")
    return [
        html.Div(
            [box.component() for box in (WHAT_IF, HORIZON, LEVEL, SOURCE)], className="row tab-controls"
        ),
        html.Div(message("Working…", "empty"), id="volatility-content", className="stack content"),
        html.Div([HISTORY.component(), downloads], className="row tab-controls"),
        html.Div(id="volatility-past", className="stack content"),
    ]


def _answer(question: Question) -> Answer:
    ahead, past = (
        _sections(question) if question[SOURCE] or question.forecast else (message(_AWAITED, "empty"), None)
    )
    return Answer({"volatility-content.children": ahead, "volatility-past.children": past})


def _report(question: Question) -> list[Any]:
    """A report is of its fits, so the sliders play no part in it."""
    on_fit = Question(question.context, question.request | {SOURCE.id: []})
    return [part for section in _sections(on_fit) for part in section]


TAB = Tab(
    "volatility",
    "Volatility",
    _answer,
    reads=("selection", "forecast", "params", "fit"),
    controls=(SOURCE, WHAT_IF, HORIZON, LEVEL, HISTORY),
    room="forecast",
    draft=_draft,
    downloads=DOWNLOADS,
    report=_report,
    body=_body,
    charts=("forecast",),
)
