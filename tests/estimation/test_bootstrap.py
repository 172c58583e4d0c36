"""The summary of the bootstrap's refits is about their bulk."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import sv_core as sv
from sv_core.data.intake import observe
from sv_core.estimation.options import FitOptions
from sv_core.estimation.uncertainty import bootstrapped, corrected_interval, refits, trimmed_error
from sv_core.export.saved_fit import fit_from_dict, fit_to_dict
from sv_core.model.quantities import FITTED

NORMAL = stats.norm.ppf(np.arange(1, 2000) / 2000)
OPTIONS = FitOptions()


@pytest.fixture(scope="module")
def bootstrap(simulated):
    estimate = OPTIONS.estimator.estimate(observe(simulated), OPTIONS)
    return estimate, list(refits(estimate, OPTIONS))


def test_a_normal_law_gets_its_own_error_and_interval_and_a_bias_is_leant_against():
    assert trimmed_error(3 * NORMAL + 1) == pytest.approx(3, rel=0.01)
    assert corrected_interval("rho_xy", 0, NORMAL) == pytest.approx((-1.96, 1.96), abs=0.01)
    assert corrected_interval("mu", -0.5, NORMAL) == pytest.approx((-2.46, 1.46), abs=0.01)
    assert corrected_interval("tau_y", 1, np.exp(NORMAL)) == pytest.approx(np.exp([-1.96, 1.96]), rel=0.01)


def test_refits_that_nearly_all_rest_on_a_bound_do_not_pass_for_a_held_parameter():
    sample = np.r_[np.full(195, -1.0), -0.9, -0.8, -0.8, -0.7, -0.6]
    lower, upper = corrected_interval("rho_xy", -1, sample)
    assert lower == -1 < upper and trimmed_error(sample) > 0


def test_the_correlations_are_spearmans_and_positive_semi_definite(bootstrap):
    estimate, refitted = bootstrap
    matrix = bootstrapped(estimate, refitted, OPTIONS).correlation
    columns = [[getattr(p, name) for name in FITTED] for p in refitted]
    assert np.allclose(matrix, stats.spearmanr(columns).statistic)
    assert np.linalg.eigvalsh(matrix).min() > -1e-12


@given(st.lists(st.integers(0, 199), min_size=1, max_size=2), st.floats(1, 10), st.floats(0, 1))
def test_two_runaway_refits_decide_nothing(bootstrap, places, tau_y, rho_xy):
    estimate, refitted = bootstrap
    spoilt = [replace(p, tau_y=tau_y, rho_xy=rho_xy) if at in places else p for at, p in enumerate(refitted)]
    before, after = (bootstrapped(estimate, each, OPTIONS) for each in (refitted, spoilt))
    assert (after.correlation - before.correlation).abs().max(axis=None) < 0.1
    assert np.allclose(after.table.loc["tau_y"], before.table.loc["tau_y"], rtol=0.3)


def test_a_saved_fit_says_which_summary_it_holds_and_keeps_its_numbers(simulated):
    fit = sv.fit(simulated, bootstrap=50)
    saved = fit_to_dict(fit)
    assert saved["details"]["rank_summary"] == 1 and "ranks" in fit_from_dict(saved).errors_in_words
    earlier = fit_from_dict(saved | {"details": {"refits": 50.0}})
    assert "mean squares" in earlier.errors_in_words and earlier.correlation.equals(fit.correlation)


def test_the_noise_level_of_a_correlation_is_passed_by_chance_one_time_in_twenty(simulated):
    limit, rng = sv.fit(simulated, bootstrap=50).correlation_noise, np.random.default_rng(0)
    unrelated = stats.spearmanr(rng.standard_normal((50, 80))).statistic[np.triu_indices(80, 1)]
    assert np.mean(np.abs(unrelated) > limit) == pytest.approx(0.05, abs=0.015)
