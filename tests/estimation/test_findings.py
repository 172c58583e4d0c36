from dataclasses import replace

import numpy as np
import pytest

import sv_core as sv
from sv_core.estimation.answer import best_fit, fit_with_posterior
from sv_core.estimation.reading.comparison import why_they_differ
from sv_core.export.saved_fit import fit_from_dict, fit_from_json, fit_to_dict, fit_to_json
from sv_core.phrases import percent, rounded, time_span

RETURNS = sv.load_sample("sp500").returns["2000":]


@pytest.fixture(scope="module")
def fits():
    return fit_with_posterior(RETURNS, bootstrap=20, seed=3)


def by_topic(result):
    return {answer.topic: answer for answer in result.answers}


def test_one_press_gives_the_gmm_and_then_the_posterior(fits):
    assert [(result.options.method, result.options.seed) for result in fits] == [("gmm", 3), ("bayes", 3)]
    assert best_fit(fits) is fits[1]
    assert best_fit([fits[0], replace(fits[1], grade="unconverged")]) is fits[0]
    assert "matches the two curves of squared returns" in why_they_differ(fits[::-1])
    assert "agree" in why_they_differ([fits[1], replace(fits[0], table=fits[1].table)])


def test_the_findings_answer_each_question_with_the_tables_figures(fits):
    result = fits[1]
    answers, table, draws = by_topic(result), result.table, result.draws
    assert answers["second_factor"].headline == "Yes"
    assert answers["fast_time"].headline == f"{250 * table['estimate']['tau_y']:.0f} trading days"
    assert answers["slow_time"].headline == f"{table['estimate']['tau_z']:.2g} years"
    assert answers["slow_time"].detail.startswith(f"{table['lower']['tau_z']:.2g} to")
    assert answers["leverage"].headline == "Yes, strongly"
    assert f"ν is {table['estimate']['nu']:.2g}" in answers["tails"].sentence
    assert answers["long_run"].detail.endswith(
        f"{100 * (draws['y_inf'] + draws['z_inf']).quantile(0.975):.0f}%"
    )
    deviation = np.sqrt(sv.return_moment(result.params, 2, 1))
    assert f"standard deviation to {100 * deviation:.3g}%" in answers["long_run"].sentence
    assert f"it was {100 * RETURNS.std() * np.sqrt(250):.3g}%" in answers["long_run"].sentence
    tomorrow = sv.forecast_volatility(result, RETURNS, 1)["expected"].iloc[0]
    assert f"now, after 2015-12-31, is {100 * tomorrow:.3g}% a year" in answers["volatility_now"].sentence
    assert result.findings == [answer.sentence for answer in result.answers]
    assert not set(result.findings) & set(result.warnings)


def test_rises_that_raise_volatility_are_not_called_leverage():
    assert by_topic(sv.fit(-RETURNS, bootstrap=0))["leverage"].headline == "No, rises do"


def test_held_parameters_are_not_presented_as_findings():
    answers = by_topic(sv.fit(RETURNS, fixed={"z_inf": 0, "rho_xy": -0.5, "tau_y": 0.1}, bootstrap=0))
    assert (answers["second_factor"].headline, answers["leverage"].headline) == ("Not asked", "Assumed")
    assert (answers["fast_time"].headline, answers["fast_time"].detail) == ("Assumed", "25 trading days")
    assert "slow_time" not in answers


def test_white_noise_has_no_time_scales_to_report():
    result = sv.fit(np.random.default_rng(0).normal(0, 0.01, 1000), bootstrap=0)
    assert set(by_topic(result)) == {"second_factor", "long_run"}
    assert "white noise" in result.findings[0]


@pytest.mark.parametrize(
    ("years", "frequency", "words"),
    [
        (0.08, 250, "20 trading days"),
        (0.08, 365, "29 days"),
        (0.08, 24 * 365, "29 days"),
        (0.08, 52, "4.2 weeks"),
        (0.5, 250, "6 months"),
        (1.0, 12, "1 year"),
    ],
)
def test_times_are_worded_in_a_unit_that_suits_them(years, frequency, words):
    assert time_span(years, years, years, frequency)[0] == words


def test_numbers_have_no_exponent():
    assert (percent(16.234), rounded(-0.000123), rounded(12345)) == ("1,620%", "−0.00012", "12,000")


def test_a_saved_posterior_opens_whole(fits):
    opened = fit_from_json(fit_to_json(fits[1]))
    assert opened.draws.equals(fits[1].draws)
    assert (opened.findings, opened.summary()) == (fits[1].findings, fits[1].summary())


@pytest.mark.parametrize(
    "damage", [{"nu": [1.5] * 1000}, {"tau_y": [0.1]}, {"mu": ["x"] * 1000}, {"y_inf": [None] * 1000}]
)
def test_damaged_draws_are_refused(fits, damage):
    saved = fit_to_dict(fits[1])
    with pytest.raises(sv.DataError, match="damaged"):
        fit_from_dict(saved | {"draws": saved["draws"] | damage})


def test_a_notebook_shows_the_verdict_and_keeps_a_name_as_text(fits):
    html = replace(fits[1], data=replace(fits[1].data, name="<b>x</b>"))._repr_html_()
    assert "&lt;b&gt;x" in html
    assert fits[1].verdict in html
    assert "<table" in html
