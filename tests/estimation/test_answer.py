"""One press of Fit, and `svdash report`, which gives the same."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from sv_core.estimation.answer import best_first, best_fit, fit_with_posterior
from sv_core.estimation.reading.comparison import fit_label, why_they_differ
from sv_core.export.report_text import report_to_dict, report_to_text
from sv_core.export.saved_fit import fit_from_json, fit_to_json
from sv_core.forecasting.conclusion import conclude
from sv_core.phrases import percent

RETURNS = sv.load_sample("sp500").returns["2012":]


@pytest.fixture(scope="module")
def fits():
    return fit_with_posterior(RETURNS, bootstrap=0)


@pytest.mark.parametrize("method", ["gmm", "likelihood", "bayes"])
def test_a_short_series_gets_the_posterior_alone_and_is_told_why(method):
    short = RETURNS[-60:]
    (only,) = fit_with_posterior(short, method=method)
    text = report_to_text([only], conclude(only, short))
    assert only.options.method == "bayes"
    assert "need 500 returns, and this series has 60" in text
    assert "too short to tell (" in next(line for line in text.splitlines() if line.startswith("τ_Z"))


def test_under_sixty_returns_the_error_names_sixty():
    with pytest.raises(sv.DataError, match="at least 60 returns"):
        fit_with_posterior(RETURNS[-59:])


def test_each_fit_takes_the_options_that_it_reads():
    crash = [("2015-08-20", "2015-08-31")]
    gmm, bayes = fit_with_posterior(RETURNS[-600:], bootstrap=0, power=1, free=("nu_z",), leave_out=crash)
    assert fit_label(gmm) == "GMM, absolute returns, without 2015-08-20 to 2015-08-31"
    assert fit_label(bayes) == "Bayesian, ν_Z freed, without 2015-08-20 to 2015-08-31"
    with pytest.raises(sv.ParameterError, match="iterations is an option"):
        fit_with_posterior(RETURNS, iterations=3)


def test_the_reports_outlook_and_risk_are_the_librarys(fits):
    report = report_to_dict(fits, conclude(best_fit(fits), RETURNS))
    outlook = pd.DataFrame.from_dict(report["outlook"], orient="index")
    assert np.allclose(outlook, sv.volatility_outlook(fits[1], RETURNS))
    assert np.allclose(pd.DataFrame(report["risk"]), sv.value_at_risk(fits[1], RETURNS))


def test_a_doubtful_second_opinion_casts_no_doubt_on_the_answer(fits):
    pair = [replace(fits[0], grade="unidentified"), fits[1]]
    text = report_to_text(pair, conclude(best_fit(pair), RETURNS))
    assert "do not rely" not in text and "the answer does not use it" in text


def test_of_equal_fits_the_later_is_the_best(fits):
    again = replace(fits[1])
    assert best_first([fits[1], fits[0], again]) == [again, fits[1], fits[0]]


def test_a_gap_between_two_fits_is_named_and_blamed_on_nothing(fits):
    best, other = (fits[1].table.assign(note="") for _ in range(2))
    best.loc["rho_xy", ["estimate", "lower", "upper"]] = -0.9, -0.95, -0.85
    other.loc["rho_xy", ["estimate", "lower", "upper"]] = -0.5, -0.8, -0.2
    words = why_they_differ([replace(fits[1], table=best), replace(fits[0], table=other, grade="sound")])
    assert "differ on ρ_XY." in words and "because" not in words


def test_a_miss_is_checked_on_request_and_reaches_the_grade_the_file_and_the_report():
    lasting = sv.Params(y_inf=0.02, z_inf=0.15, tau_y=0.05, tau_z=4, rho_xy=-0.5, nu=3)
    returns = sv.simulate(lasting, 8000, 1)["return"]
    assert sv.fit(returns, "bayes", check_curves=True).misses == []
    forgetful = {"method": "bayes", "fixed": {"tau_y": 0.02, "tau_z": 0.05}}
    unchecked, fit = (sv.fit(returns, **forgetful, check_curves=check) for check in (False, True))
    assert unchecked.misses == [] and unchecked.params == fit.params
    assert fit.grade != "sound" and len(fit.warnings) == len(unchecked.warnings) + len(fit.misses)
    assert fit_from_json(fit_to_json(fit)).misses == fit.misses
    conclusion = conclude(fit, returns)
    misses = report_to_dict([fit], conclusion)["misses"]
    assert ("acf", 1, True) in [(miss["curve"], miss["power"], miss["is_stronger"]) for miss in misses]
    assert "misses the autocorrelation of absolute returns" in " ".join(
        report_to_text([fit], conclusion).split()
    )


def test_a_report_and_a_batch_give_the_grade_of_a_checked_fit():
    data = sv.load_sample("nasdaq")  # the years around 2000 lift its autocorrelation out of the band
    alone = sv.fit(data, "bayes", check_curves=True)
    (reported,) = fit_with_posterior(data, method="bayes")
    batched = sv.fit_many([data], "bayes", check_curves=True, processes=1).table.iloc[0]
    assert alone.misses and alone.grade == reported.grade == batched["grade"] == "caution"
    assert alone.warnings == reported.warnings and alone.warnings[-1] in batched["warnings"]


def test_the_typical_standard_deviation_stands_beside_the_long_run_one(fits):
    fit = fits[1]
    shown = [sv.simulate(fit.params, len(RETURNS), seed)["return"].std() * 250**0.5 for seed in range(400)]
    assert fit.details["typical_volatility"] == pytest.approx(np.median(shown), rel=0.08)
    assert f"typically shows {percent(fit.details['typical_volatility'])}" in fit.findings[-1]
