"""The page's charts as Plotly figures, for a notebook or a script. No server is started.

Wherever `data` is taken, it is a `SeriesData`, or log returns as a pandas Series or an array. Wherever `fit` is
taken, it is the result of `sv_core.fit`, or `Params`. Each function returns a `plotly.graph_objects.Figure`, which
a notebook shows by itself; elsewhere use its `show()` or `write_html(path)`.

>>> import sv_core as sv
>>> from svdash import charts
>>> data = sv.load_sample("nasdaq")
>>> figure = charts.leverage(data, sv.fit(data, bootstrap=0))
>>> [trace.name for trace in figure.data]
['Data', 'Fit (GMM)']
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

import sv_core as sv
from sv_core.calendars import period_name
from sv_core.checks import one_of, shown, whole_number
from sv_core.data.intake import observe
from sv_core.errors import ParameterError, warn
from sv_core.evaluation.backtest_result import Backtest
from sv_core.exploration.elasticities import PARAMETERS, frequency_of
from sv_core.exploration.outputs import Stationary
from sv_core.exploration.robustness import Robustness
from sv_core.export.fit_table import FAILED
from sv_core.model.densities import ReturnLaw
from sv_core.model.powers import POWERS, checked_power
from sv_core.model.quantities import QUANTITIES
from sv_core.model.start import Model
from sv_core.phrases import days_a_year

from .callbacks.context import Context
from .callbacks.curve_charts import fitted_charts, series_view, typical_of
from .layouts.curves_tab import TITLES
from .layouts.figures import backtest, distribution, many, series, style
from .layouts.figures import volatility as volatility_figures
from .layouts.figures.curves import curve_figure, printed_names
from .layouts.figures.lines import lines_of
from .layouts.figures.posterior import prior_and_posterior
from .layouts.figures.refits import intervals_figure
from .layouts.figures.sensitivity import elasticity_figure, profile_figure, profile_traces
from .layouts.many_measures import Measure, measures_in
from .layouts.point_estimate import PointEstimate
from .layouts.refit_cards import VERDICTS
from .layouts.scales import MAIN
from .service.limits import CHART_LAGS
from .service.series import Series

__all__ = [
    "autocorrelation",
    "breaches",
    "density",
    "forecast",
    "hindsight",
    "intervals",
    "lead",
    "leverage",
    "news_impact",
    "posterior",
    "price",
    "profile",
    "returns",
    "robustness",
    "sensitivity",
    "sensitivity_profile",
    "tails",
    "through_time",
    "volatility",
]

Fit = sv.FitResult | sv.Params
Fits = Fit | Sequence[Fit] | None


def price(data: Any) -> go.Figure:
    """The price that the returns of `data` add up to, from 100, on a logarithmic axis.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> charts.price(sv.load_sample("nasdaq")).layout.yaxis.type
    'log'
    """
    return _plotly("Price", series.price_figure(_series(data).returns, style.DATA))


def returns(data: Any) -> go.Figure:
    """Every log return of `data`, in percent.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> len(charts.returns(sv.load_sample("nasdaq")).data[0].y)
    5030
    """
    return _plotly("Returns", series.returns_figure(_series(data).returns, style.DATA))


def leverage(data: Any, fit: Fits = None, *, power: int = 2, max_lag: int | None = None) -> go.Figure:
    """Whether a return foretells the volatility of later periods: the data's curve, and a fit's.

    Parameters
    ----------
    data
        The series.
    fit
        `Params`, and a fit that matched these curves, show their exact curve if it exists. Any other shows what a
        sample of this length from it typically looks like, in a 90% band. A list draws several fits, each
        named by its method and options, and may hold one `Params`. The lags that its first fit left out are shaded.
    power
        2 measures volatility by squared returns, as the paper does, and 1 by absolute returns.
    max_lag
        The last lag, in periods, from 10 to 1,000. A year by default.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> len(charts.leverage(sv.load_sample("nasdaq"), power=1, max_lag=60).data[0].x)
    60
    """
    return _curve("leverage", data, fit, power, max_lag)


def autocorrelation(data: Any, fit: Fits = None, *, power: int = 2, max_lag: int | None = None) -> go.Figure:
    """How long volatility lasts: the autocorrelation of squared or absolute returns, in `data` and under `fit`.

    As in `leverage`, `fit` may be a list, `power` is 2 for squared returns or 1 for absolute ones, and `max_lag` is
    the last lag.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> charts.autocorrelation(sv.load_sample("nasdaq")).layout.xaxis.title.text
    'Lag (days)'
    """
    return _curve("acf", data, fit, power, max_lag)


def density(data: Any, fit: Fit | None = None) -> go.Figure:
    """The density of one return of `data`, beside a Gaussian and the exact stationary law of `fit`.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> [trace.name for trace in charts.density(sv.load_sample("nasdaq")).data]
    ['Data', 'Gaussian']
    """
    return _plotly("Density of one return", distribution.density_figure(*_laws(data, fit)), fit)


def tails(data: Any, fit: Fit | None = None) -> go.Figure:
    """The chance of a return beyond each size, on logarithmic axes, in `data` and under `fit`.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> charts.tails(sv.load_sample("nasdaq")).layout.yaxis.title.text
    'Chance of a larger one'
    """
    return _plotly("The tails", distribution.tail_figure(*_laws(data, fit)), fit)


def sensitivity(data: Any, fit: Fit, *, power: int = 2) -> go.Figure:
    """The table of `sv_core.sensitivity` for `fit` as a heat map. With `data` None it has no forecasts.

    `power` is 2 for the curves of squared returns, or 1 for those of absolute returns.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=6)
    >>> charts.sensitivity(None, p).data[0].y[:2]
    ('Standard deviation', 'Kurtosis')
    """
    _check_order(data, fit)
    drawn = elasticity_figure(sv.sensitivity(fit, data, power=power), frequency_of(fit, data))
    return _plotly("Percent of change for each percent in a parameter", drawn, fit)


def sensitivity_profile(data: Any, fit: Fit, output: str, name: str, *, power: int = 2) -> go.Figure:
    """One `output`, a row of `sv_core.sensitivity`, across the range of the parameter `name`.

    The other parameters stay as in `fit`. Only the two forecasts need `data`. `power` is as in `sensitivity`.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=6)
    >>> charts.sensitivity_profile(None, p, "acf_20", "tau_y").layout.yaxis.title.text
    'Autocorrelation, 20 days'
    """
    _check_order(data, fit)
    values = sv.sensitivity(fit, data, power=power)["value"]
    output, name = one_of("The output", output, values.index), one_of("The parameter", name, PARAMETERS)
    outputs = Stationary(power=power, periods_per_year=frequency_of(fit, data))
    line, here = profile_traces(fit, data, outputs, output, name, values[output])
    coloured = [line | {"line": {"color": _colour(fit), "width": 3}}, here | {"showlegend": False}]
    drawn = profile_figure(name, output, outputs.periods_per_year, coloured)
    return _plotly(f"Across the {QUANTITIES[name].title.lower()}", drawn, fit)


def profile(
    data: Any, fit: sv.FitResult, name: str, values: Any = None, *, calibrate: bool = False
) -> go.Figure:
    """How far GMM's criterion rises with the parameter `name` held, and how the others make up for it.

    `data`, `fit`, `values` and `calibrate` are as in `sv_core.profile`. The last shades the 95% allowed range.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("nasdaq")
    >>> [trace.name for trace in charts.profile(data, sv.fit(data, bootstrap=0), "tau_z").data[:2]]
    ['Rise of the criterion', 'Fast level']
    """
    _check_order(data, fit)
    rows = sv.profile(fit, data, name, values, calibrate=calibrate).sort_index()
    titles = {"rise": "Rise of the criterion"} | {
        other: QUANTITIES[other].title for other in MAIN if other != name
    }
    grid = make_subplots(2, 3, subplot_titles=list(titles.values()), vertical_spacing=0.22)
    for place, (column, title) in enumerate(titles.items()):
        cell = {"row": place // 3 + 1, "col": place % 3 + 1}
        grid.add_trace(style.line(title, rows[name], rows[column], style.FIT, mode="lines+markers"), **cell)
        if calibrate:
            grid.add_vrect(*rows.attrs["allowed"], fillcolor=style.faint(style.FIT), line_width=0, **cell)
    unit = f" ({QUANTITIES[name].shown_unit})" * bool(QUANTITIES[name].unit)
    grid.update_xaxes(
        style.axis(style.symbol(name) + unit, QUANTITIES[name].log_from is not None, dtick=None)
    )
    title = f"The best fit with {style.symbol(name)} held" + ", shaded where allowed at 95%" * calibrate
    return _plotly(title, grid, fit).update_layout(showlegend=False, height=560, margin={"t": 100})


def posterior(fit: sv.FitResult) -> go.Figure:
    """Each free parameter's posterior beside its prior, both drawn to one height. `fit` is by method "bayes".

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> figure = charts.posterior(sv.fit(sv.load_sample("nasdaq").between("2015"), "bayes"))
    >>> [trace.name for trace in figure.data if trace.showlegend]
    ['Prior', 'Posterior']
    """
    if not isinstance(fit, sv.FitResult) or fit.draws is None or (prior := fit.prior_draws()) is None:
        raise ParameterError('Only a Bayesian fit has a posterior. Use sv.fit(data, method="bayes").')
    names = [
        name for name in QUANTITIES if name in fit.draws and name in prior and fit.draws[name].nunique() > 1
    ]
    titles = [" ".join([style.symbol(name), QUANTITIES[name].unit]) for name in names]
    grid = make_subplots(-(-len(names) // 4), 4, subplot_titles=titles, vertical_spacing=0.22)
    for place, name in enumerate(names):
        panel = prior_and_posterior(name, prior[name].to_numpy(), fit.draws[name].to_numpy())
        cell = {"row": place // 4 + 1, "col": place % 4 + 1}
        for trace in panel["data"]:
            grid.add_trace(trace | {"showlegend": place == 0, "legendgroup": trace["name"]}, **cell)
        grid.update_xaxes(panel["layout"]["xaxis"], **cell).update_yaxes(panel["layout"]["yaxis"], **cell)
    return _plotly("What the data added", grid, fit)


def volatility(data: Any, fit: Fit) -> go.Figure:
    """The volatility of `data` through time as `fit` filters it, in percent a year, with its band and factors.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("nasdaq")
    >>> charts.volatility(data, sv.fit(data, bootstrap=0)).data[-1].name
    'Volatility, Y + Z'
    """
    _check_order(data, fit)
    drawn = volatility_figures.path_figure(sv.filter_volatility(fit, data), _colour(fit))
    return _plotly("Volatility through time", drawn, fit)


def forecast(data: Any, fit: Fit, horizon: int | None = None) -> go.Figure:
    """The recent volatility of `data`, and its forecast under `fit` with 50% and 90% bands, in percent a year.

    `horizon` is the number of periods ahead, a year's by default.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("nasdaq")
    >>> len(charts.forecast(data, sv.fit(data, bootstrap=0), horizon=63).data[-1].y)
    63
    """
    frequency = _series(data, fit).periods_per_year
    ahead = sv.forecast_volatility(fit, data, max(round(frequency), 12) if horizon is None else horizon)
    drawn = volatility_figures.forecast_figure(
        sv.filter_volatility(fit, data), ahead, frequency, _colour(fit)
    )
    return _plotly("Volatility forecast", drawn, fit)


def hindsight(data: Any, fit: Fit) -> go.Figure:
    """The volatility of `data` under `fit`, judged from every period, as by `sv_core.smooth_volatility`.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("nasdaq")
    >>> [trace.name for trace in charts.hindsight(data, sv.fit(data, bootstrap=0)).data[2:]]
    ['Fast, Y', 'Slow, Z', 'Volatility, Y + Z']
    """
    _check_order(data, fit)
    drawn = volatility_figures.path_figure(sv.smooth_volatility(fit, data), _colour(fit))
    return _plotly("Volatility in hindsight", drawn, fit)


def news_impact(data: Any, fit: Fit) -> go.Figure:
    """The volatility under `fit` once one more return has followed `data`, against that return, in percent.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("nasdaq")
    >>> curve = charts.news_impact(data, sv.fit(data, bootstrap=0)).data[0].y
    >>> curve[0] > curve[-1]  # a fall does more than a rise
    True
    """
    from sv_core.filtering.inputs import Inputs
    from sv_core.filtering.volatility import volatility_in
    from sv_core.forecasting import news
    from sv_core.forecasting.future import Future

    _check_order(data, fit)
    seen = (inputs := Inputs.of(fit, data)).data
    future = Future.after(inputs)
    curve = news.news_impact(future, news.likely_moves(seen.values))
    now = volatility_in(future.model, future.states, future.dt).value
    traces = volatility_figures.news_traces(curve, now, _colour(fit))
    return _plotly(
        "News impact", volatility_figures.news_chart(traces, period_name(seen.periods_per_year)), fit
    )


def robustness(checked: Robustness) -> go.Figure:
    """Each answer's 95% interval under a fit and its refits. `checked` is a result of `sv_core.robustness`.

    The dotted line is the fit's estimate. A diamond has moved, and a hollow dot is too unsure to judge by.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> data = sv.load_sample("wti").between("2018")
    >>> charts.robustness(sv.robustness(sv.fit(data, "bayes"), data)).layout.xaxis3.title.text
    'ρ<sub>XY</sub>'
    """
    if not isinstance(checked, Robustness):
        raise ParameterError(f"This chart takes a result of sv.robustness; got {shown(checked)}.")
    answers = checked.as_dict()["answers"]
    titles = [f"{answer['title']}<br><i>{VERDICTS[answer['verdict']]}</i>" for answer in answers]
    grid = make_subplots(2, 3, shared_yaxes=True, subplot_titles=titles, vertical_spacing=0.26)
    for place, answer in enumerate(answers):
        panel, cell = intervals_figure(answer), {"row": place // 3 + 1, "col": place % 3 + 1}
        for trace in panel["data"]:
            grid.add_trace(trace, **cell)
        grid.update_xaxes(panel["layout"]["xaxis"], **cell).update_yaxes(panel["layout"]["yaxis"], **cell)
    drawn = _plotly("The answers under other assumptions", grid, checked.fits["fit"])
    return drawn.update_layout(showlegend=False, height=620, margin={"t": 120})


def lead(test: Backtest, horizon: int = 1, score: str = "qlike") -> go.Figure:
    """The two-factor model's running lead over each rival in `test`, a result of `sv_core.backtest`.

    `score` is "qlike", at any `horizon` of the test in periods, or "log_score" at a horizon of 1.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> test = sv.backtest(sv.load_sample("wti").between("2016"), horizons=(1, 5))
    >>> charts.lead(test, horizon=5).layout.yaxis.title.text
    'Cumulative lead in QLIKE'
    """
    leads = _tested(test).lead(horizon, score)
    index = leads.index.astype(str) if isinstance(leads.index, pd.DatetimeIndex) else leads.index
    title = f"Cumulative lead in {'QLIKE' if score == 'qlike' else 'log score'}"
    drawn = backtest.lead_figure({"index": index, "columns": leads.to_dict("list")}, title)
    beside = {
        "orientation": "v",
        "x": 1.01,
        "xanchor": "left",
        "y": 1,
        "yanchor": "top",
    }  # above, it meets the title
    return _plotly("The two-factor model's running lead", drawn).update_layout(legend=beside)


def breaches(test: Backtest, level: int = 99) -> go.Figure:
    """Each return of `test`, a result of `sv_core.backtest`, against its value at risk at `level`, 95 or 99.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> test = sv.backtest(sv.load_sample("wti").between("2016"), horizons=(1,))
    >>> charts.breaches(test, level=95).layout.title.text
    'Returns against the 95% value at risk'
    """
    one_of("The level", str(level), ("95", "99"))
    return _plotly(
        f"Returns against the {level}% value at risk", backtest.breach_figure(_tested(test).as_dict(), level)
    )


def intervals(fits: sv.ManyFits, name: str = "tau_y") -> go.Figure:
    """One quantity's 95% interval in each series of `fits`, a result of `sv_core.fit_many`.

    `name` is a parameter's, or "volatility" for y∞ + z∞. A hollow dot is an estimate not to rely on.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> fits = sv.fit_many({name: sv.load_sample(name) for name in ("nasdaq", "wti")}, bootstrap=0, processes=1)
    >>> charts.intervals(fits, "rho_xy").layout.yaxis.ticktext
    ('nasdaq ', 'wti ')
    """
    measure, table = _measured(fits, name)
    return _plotly(measure.title, many.across_series(measure, table))


def through_time(fits: sv.ManyFits, name: str = "tau_y") -> go.Figure:
    """One quantity and its 95% band over the windows of `fits`, from `sv_core.fit_windows`.

    `name` is a parameter's, or "volatility" for y∞ + z∞. A hollow dot is an estimate not to rely on.

    >>> import sv_core as sv
    >>> from svdash import charts
    >>> fits = sv.fit_windows(sv.load_sample("nasdaq"), years=10, bootstrap=0, processes=1)
    >>> charts.through_time(fits, "rho_xy").layout.title.text
    'Leverage'
    """
    measure, table = _measured(fits, name)
    try:
        first, last = many.window_ends(table)
    except ValueError:
        raise ParameterError("These fits are not windows. Use sv.fit_windows, or charts.intervals.") from None
    return _plotly(measure.title, many.through_time(measure, table, bool((first[1:] < last[:-1]).any())))


def _plotly(title: str, drawn: Any, fit: Fit | None = None) -> go.Figure:
    """On white, since a notebook's theme cannot recolour the text. A doubtful fit says so on its chart."""
    doubt = escape(fit.verdict) if isinstance(fit, sv.FitResult) and not fit.trustworthy else None
    return go.Figure(drawn).update_layout(
        template="none",
        title={
            "text": title,
            "subtitle": {"text": doubt},
            "x": 0.01,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 14},
        },
        paper_bgcolor="white",
        plot_bgcolor="white",
        margin={"t": 96 if doubt else 72, "b": 50},
    )


def _colour(fit: Fit) -> str:
    return style.MODEL if isinstance(fit, sv.Params) else style.FIT


def _check_order(data: Any, fit: Fit | None) -> None:
    if isinstance(data, Fit):
        raise ParameterError("In a chart the data come first, and then the fit: charts.forecast(data, fit).")
    if fit is not None and not isinstance(fit, Fit):
        raise ParameterError(f"The fit must be a result of sv.fit, or sv.Params; got {shown(fit)}.")


def _tested(test: Backtest) -> Backtest:
    if not isinstance(test, Backtest):
        raise ParameterError(f"This chart takes a result of sv.backtest; got {shown(test)}.")
    return test


def _series(data: Any, fit: Fit | None = None) -> Series:
    _check_order(data, fit)
    seen = (
        observe(data, undated=fit.options.periods_per_year)
        if isinstance(fit, sv.FitResult)
        else observe(data)
    )
    return Series(pd.Series(seen.values, seen.labels), "", seen.periods_per_year)


def _curve(curve: str, data: Any, fit: Fits, power: int, max_lag: int | None) -> go.Figure:
    given = list(fit) if isinstance(fit, Sequence) and not isinstance(fit, str) else [fit]
    for one in given:
        _check_order(data, one)
    results = [one for one in given if isinstance(one, sv.FitResult)]
    models = [Model(one) for one in given if isinstance(one, sv.Params)]
    if len(models) > 1:
        raise ParameterError(
            "A chart takes several results of sv.fit, but only one Params. Draw each on its own."
        )
    held, power = _series(data, next(iter(results), None)), checked_power(power)
    last = None if max_lag is None else whole_number("max_lag", max_lag, *CHART_LAGS)
    context, view = Context(held), series_view(held, last, power=power)
    drawn, problems = fitted_charts(context, held, view, [*map(PointEstimate.of, results)])
    for problem in problems:
        warn(problem)
    for model in models:
        drawn = replace(
            drawn, sliders=lines_of(model, view, partial(typical_of, context, len(held.returns), view))
        )
    title = f"{TITLES[curve]} ({POWERS[power]} returns)"
    figure = _plotly(title, curve_figure(curve, drawn), results[0] if len(results) == 1 else None)
    names = {"Model (sliders)": "Model", "Sliders, typical": "Model, typical"}
    if results[1:]:
        names = {name: full for name, full in printed_names(curve, drawn).items() if full} | names
        figure.update_layout(
            legend={"orientation": "v", "x": 1, "xanchor": "right", "y": -0.16, "yanchor": "top"}
        )
    return figure.for_each_trace(lambda trace: trace.update(name=names.get(trace.name, trace.name)))


def _laws(data: Any, fit: Fit | None) -> tuple[Any, distribution.Laws]:
    held = _series(data, fit)
    sv.sample_curves(held, 1)  # refuses a constant series, which has no shape
    if fit is None:
        return held.values, []
    name, p = ("Model", fit) if isinstance(fit, sv.Params) else (PointEstimate.of(fit).name, fit.params)
    drawn = distribution.Drawn(name, Model(p), _colour(fit), 3)
    return held.values, [(drawn, ReturnLaw.of(p, 1 / held.periods_per_year))]


def _measured(fits: sv.ManyFits, name: str) -> tuple[Measure, pd.DataFrame]:
    if not isinstance(fits, sv.ManyFits):
        raise ParameterError(
            f"This chart takes a result of sv.fit_many or sv.fit_windows; got {shown(fits)}."
        )
    days = {name: days_a_year(fit.options.periods_per_year) for name, fit in fits.results.items()}
    table = fits.table.assign(
        row=range(len(fits.table)), days_a_year=[days.get(name, 0) for name in fits.table.index]
    ).rename(index=str)
    if (table := table[table["grade"] != FAILED]).empty:
        raise ParameterError("None of these series was fitted. Their `reasons` say why.")
    measures = {measure.name: measure for measure in measures_in(table)}
    return measures[one_of("The quantity", name, measures)], table
