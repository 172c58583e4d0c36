"""A short series gets the answers that it can give, and is told which it cannot."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from harness.bars import as_series, simulate_bars
from harness.monte_carlo import SETTINGS
from sv_core.data.intake import Observations, observe
from sv_core.estimation.series_checks import largest_shift, shows_clustering
from sv_core.exploration.stability import intervals_of
from sv_core.export.saved_fit import fit_from_json, fit_to_json
from sv_core.phrases import between

INDEX = SETTINGS["index-like"]
NOISE = np.random.default_rng(0).normal(0, 0.01, 1500)


def by_topic(result):
    return {answer.topic: answer for answer in result.answers}


@pytest.mark.parametrize("count", [60, 250, 500])
@pytest.mark.parametrize("ranges", [False, True])
def test_a_short_series_settles_today_and_not_the_slow_factor(count, ranges):
    data = as_series(simulate_bars(INDEX, count, seed=count, steps=13))
    result = sv.fit(data if ranges else data.closes_only(), "bayes")
    answers = by_topic(result)
    assert (result.grade, result.second_factor_p) == ("sound", None)
    assert answers["volatility_now"].support == "data"
    assert (
        answers["slow_time"].support == answers["second_factor"].support == result.support["tau_z"] == "prior"
    )
    for answer in answers.values():
        assert (answer.support == "prior") == (answer.headline == "Too short to tell")
        if answer.support == "prior":
            assert re.fullmatch(
                r"\D+too short to tell \D+; about \d+ years of data would tell\.", answer.sentence
            )
    assert answers["leverage"].support == result.support["rho_xy"]
    assert fit_from_json(fit_to_json(result)).answers == result.answers


def test_a_long_series_rests_on_its_data():
    result = sv.fit(sv.simulate(INDEX, 10_000)["return"], "bayes")
    assert {answer.support for answer in result.answers} == {"data"}


def test_support_follows_the_share_of_the_priors_interval_that_is_left():
    result = sv.fit(sv.simulate(INDEX, 300)["return"], "bayes")
    lower, upper = np.log(result.prior_draws()["nu"].quantile([0.025, 0.975]) - 2)
    for share, support in ((0.45, "data"), (0.6, "partly"), (0.8, "prior")):
        table = result.table.copy()
        table.loc["nu", ["lower", "upper", "note"]] = 2.3, 2 + 0.3 * np.exp(share * (upper - lower)), ""
        assert by_topic(replace(result, table=table))["tails"].support == support


def test_five_years_of_months_can_be_fitted():
    months = sv.simulate(INDEX, 60, periods_per_year=12)["return"]
    result = sv.fit(months.set_axis(pd.date_range("2015", periods=60, freq="ME")), "bayes")
    assert result.trustworthy
    assert by_topic(result)["slow_time"].detail == "daily prices might tell"


def test_each_method_names_its_least_length():
    with pytest.raises(sv.DataError, match="at least 60 returns, and this series has 59"):
        sv.fit(NOISE[:59], "bayes")
    with pytest.raises(sv.DataError, match=r"at least 500 returns.*'bayes', which takes 60"):
        sv.fit(NOISE[:499], "likelihood")


@pytest.mark.parametrize("method", ["gmm", "bayes"])
def test_only_a_sample_that_could_have_shown_clustering_is_called_white_noise(method):
    short, long = (sv.fit(NOISE[:count], method, bootstrap=0) for count in (500, 1500))
    assert "white noise" not in " ".join(short.warnings + short.findings)
    assert by_topic(short)["second_factor"].support == "prior"
    assert (long.grade, by_topic(long)["second_factor"].detail) == ("unidentified", "no clustering")


def test_ranges_show_clustering_that_the_closes_hide():
    samples = [observe(as_series(simulate_bars(INDEX, 120, seed, steps=13))) for seed in range(20)]
    with_ranges, without = (
        sum(map(shows_clustering, each)) for each in (samples, map(Observations.closes_only, samples))
    )
    assert with_ranges >= without + 5


@pytest.mark.parametrize("count", [60, 250, 1250, 5000])
def test_about_one_sample_of_the_model_in_twenty_at_most_is_told_of_a_jump(count):
    slow = replace(INDEX, tau_z=4)
    samples = (sv.simulate(slow, count, seed)["return"].to_numpy() for seed in range(1000, 1200))
    assert np.mean([largest_shift(sample).significant for sample in samples]) < 0.08


def test_only_what_was_fixed_is_called_fixed():
    result = sv.fit(sv.load_sample("nasdaq").returns, bootstrap=0)
    table = result.table.copy()
    table.loc["nu", ["estimate", "lower", "upper", "note"]] = 2.08, 2.06, 2.14, ""
    table.loc["rho_xy", ["estimate", "lower", "upper", "note"]] = -1, -1, -1, "at its lower bound"
    answers = by_topic(replace(result, table=table))
    assert answers["tails"].detail == "ν = 2.1 (2.06 to 2.14)"
    assert answers["leverage"].detail == "ρ = −1.00 (at its lower bound)"
    assert between(17.2, 28.4) == "17 to 28"


def test_the_time_scales_are_told_though_the_factors_may_be_either_way_round():
    result = sv.fit(sv.simulate(replace(INDEX, tau_y=0.015, tau_z=2), 8000)["return"], "bayes")
    before, draws, table = by_topic(result), result.draws.copy(), result.table.copy()
    times = ["tau_y", "tau_z"]
    draws.loc[:299, times] = draws.loc[:299, times[::-1]].to_numpy()
    table.loc[times, ["lower", "upper"]] = draws[times].quantile([0.025, 0.975]).T.to_numpy()
    switched = replace(result, draws=draws, table=table)
    assert switched.support["tau_y"] == switched.support["tau_z"] == "prior"
    for topic in ("fast_time", "slow_time"):
        answer = by_topic(switched)[topic]
        assert (answer.headline, answer.detail) == (before[topic].headline, before[topic].detail)
        assert "leave open whether this is τ_Y or τ_Z" in answer.sentence
        refit, unswitched = intervals_of(switched)[topic], intervals_of(result)[topic]
        assert (refit.lower, refit.upper) == pytest.approx((unswitched.lower, unswitched.upper), rel=0.01)
