"""The charts for notebooks draw the core's own numbers, and refuse the wrong object in words."""

import doctest
from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.model.catalogue import TABLE_1
from svdash import charts

MARKUP = "<b>x</b>"


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq")


@pytest.fixture(scope="module")
def fit(data):
    return sv.fit(data, bootstrap=0)


def traces(figure):
    return {trace.name: trace for trace in figure.data}


@pytest.mark.slow
@pytest.mark.parametrize("examples", doctest.DocTestFinder().find(charts), ids=lambda found: found.name)
def test_the_examples_in_the_help_run(examples):
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize(
    ("chart", "column", "exact"),
    [(charts.leverage, "leverage", sv.leverage), (charts.autocorrelation, "acf", sv.volatility_acf)],
)
def test_the_curves_are_the_cores(data, chart, column, exact):
    drawn = traces(chart(data, TABLE_1, power=1, max_lag=40))
    assert drawn["Data"].y == pytest.approx(sv.sample_curves(data, 40, 1)[column].to_numpy(), rel=1e-4)
    assert drawn["Model"].y == pytest.approx(exact(TABLE_1, np.arange(1, 41) / 250, power=1), rel=1e-4)


def test_the_forecast_is_the_cores_in_percent(data, fit):
    expected = 100 * sv.forecast_volatility(fit, data, 30)["expected"].to_numpy()
    assert charts.forecast(data, fit, 30).data[-1].y == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "chart", [charts.leverage, charts.density, charts.tails, charts.volatility, charts.forecast]
)
def test_an_array_will_do_and_a_doubtful_fit_says_so(data, fit, chart):
    assert chart(data.returns.to_numpy(), fit.params).layout.title.subtitle.text is None
    assert "not" in chart(data, replace(fit, grade="misfit")).layout.title.subtitle.text


def test_intervals_skip_a_failed_series_and_keep_names_as_text(data):
    fits = sv.fit_many({"short": [0.01, -0.01], MARKUP: data}, bootstrap=0, processes=1)
    figure = charts.intervals(fits, "tau_y")
    assert figure.layout.yaxis.ticktext == ("&lt;b&gt;x&lt;/b&gt; ",)
    days = 250 * fits[MARKUP].table.loc["tau_y", ["lower", "upper"]].to_numpy(float)
    assert traces(figure)["95% interval"].x[:2] == pytest.approx(days, rel=1e-4)
    with pytest.raises(sv.ParameterError, match="not windows"):
        charts.through_time(fits)
    with pytest.raises(sv.ParameterError, match="rho_xy"):
        charts.intervals(fits, "rho")


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda data, fit: charts.posterior(fit), 'method="bayes"'),
        (lambda data, fit: charts.density(data, "gmm"), "result of sv.fit"),
        (lambda data, fit: charts.volatility(fit, data), "data come first"),
        (lambda data, fit: charts.leverage(fit), "data come first"),
        (lambda data, fit: charts.intervals(fit), "sv.fit_many"),
        (lambda data, fit: charts.lead(fit), "sv.backtest"),
        (lambda data, fit: charts.breaches(data), "sv.backtest"),
    ],
)
def test_the_wrong_object_is_refused_with_the_remedy(data, fit, call, remedy):
    with pytest.raises(sv.ParameterError, match=remedy):
        call(data, fit)


def test_the_sensitivity_charts_are_the_cores(data):
    table = sv.sensitivity(TABLE_1, data)
    assert charts.sensitivity(data, TABLE_1).data[0].text[-1][4] == f"{table['y_inf'].iloc[-1]:+.2f}"
    line = charts.sensitivity_profile(data, TABLE_1, "volatility_month", "y_inf").data[0]
    doubled = sv.volatility_outlook(replace(TABLE_1, y_inf=0.19), data)["median"]["month"]
    assert np.interp(0.19, line.x, line.y) == pytest.approx(100 * doubled, rel=0.03)
    with pytest.raises(sv.ParameterError, match="output"):
        charts.sensitivity_profile(None, TABLE_1, "volatility_month", "nu")


def test_the_datas_curve_drops_the_dates_that_the_fit_left_out(data):
    october = [("2008-10-01", "2008-10-31")]
    drawn = traces(charts.autocorrelation(data, sv.fit(data, bootstrap=0, leave_out=october), max_lag=40))
    expected = sv.sample_curves(data, 40, leave_out=october)["acf"].to_numpy()
    assert drawn["Data without October 2008"].y == pytest.approx(expected, rel=1e-4)


def test_the_profile_is_the_cores(data, fit):
    drawn, rows = traces(charts.profile(data, fit, "tau_z", [3, 1])), sv.profile(fit, data, "tau_z", [1, 3])
    assert drawn["Rise of the criterion"].y == pytest.approx(rows["rise"].to_numpy(), rel=1e-4)
    assert drawn["Slow level"].y == pytest.approx(rows["z_inf"].to_numpy(), rel=1e-4)
