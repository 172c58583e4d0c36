import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import sv_core as sv
from support.models import as_vector
from sv_core.estimation.moments import gmm
from sv_core.estimation.options import FITTED, METHODS
from sv_core.model.catalogue import TABLE_1, TABLE_1_AS_PRINTED

NOISE = np.random.default_rng(0).normal(0, 0.01, 4000)


def said(result):
    return " ".join(result.warnings)


def test_the_papers_sample_gives_table_1(paper_returns):
    result = sv.fit(paper_returns, formula="published", bootstrap=0)
    assert result.data.count == 10_348
    for name in ("y_inf", "z_inf", "tau_y", "rho_xy"):
        value, error = TABLE_1_AS_PRINTED[name]
        assert abs(getattr(result.params, name) - value) < 2 * error
    assert result.table["note"]["nu"] == "at its lower bound"
    assert "1987-10-19" in said(result)


@pytest.mark.slow
def test_a_long_sample_gives_the_truth():
    truth = sv.Params(0.12, 0.08, 0.04, 0.6, -0.5, 9, mu=0.1)
    result = sv.fit(sv.simulate(truth, 2_000_000)["return"], bootstrap=0)
    assert_allclose(as_vector(result.params), as_vector(truth), rtol=0.12)
    assert result.grade == "sound"


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_the_result_is_whole_and_repeatable(simulated, method):
    result, again = (sv.fit(simulated, method, bootstrap=20) for _ in range(2))
    table = result.table
    assert list(table.index[:10]) == [*FITTED, "sigma_y2", "sigma_z2", "tau_leverage"]
    assert np.isfinite(table[["estimate", "std_error", "lower", "upper"]]).all().all()
    assert table["estimate"].between(table["lower"], table["upper"]).all()
    assert table["estimate"]["sigma_y2"] == pytest.approx(result.params.sigma_y**2)
    assert np.linalg.eigvalsh(result.correlation).min() > -1e-9
    assert result.uncertainty == {"paper": "asymptotic", "bayes": "posterior"}.get(method, "bootstrap")
    assert table.equals(again.table)
    assert all(warning in result.summary() for warning in result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_scaling_the_returns_scales_only_the_drift_and_the_levels(simulated, method):
    plain, scaled = (
        sv.fit(factor * simulated, method, bootstrap=20).table.iloc[:7, :4] for factor in (1, 100)
    )
    assert_allclose(scaled.div([100, 100, 100, 1, 1, 1, 1], axis=0), plain, rtol=5e-3, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "fixed", [{"nu": 4.15, "mu": 0.03}, {"z_inf": 0}, {n: getattr(TABLE_1, n) for n in FITTED}]
)
def test_fixed_parameters_stay_fixed(simulated, method, fixed):
    result = sv.fit(simulated, method, fixed=fixed, bootstrap=20)
    for name, value in fixed.items():
        assert result.table.loc[name].tolist()[:4] == [value, 0, value, value]
        assert result.table["note"][name] == "fixed"
        assert result.correlation[name].abs().sum() == 1


def test_the_estimate_comes_before_the_bootstrap(simulated):
    events = []
    result = sv.fit(
        simulated, bootstrap=30, progress=lambda done, _: events.append(done), on_estimate=events.append
    )
    early = events.pop(1)
    assert (early.uncertainty, early.params) == ("asymptotic", result.params)
    assert events == pytest.approx(np.arange(31) / 30)
    assert not result.table.equals(sv.fit(simulated, bootstrap=30, seed=1).table)


def test_k_prime_follows_its_rule_or_the_hand(simulated):
    held = {"tau_y": 0.0501, "nu": 5}

    def first_lag(**options):
        return sv.fit(simulated, fixed=held, bootstrap=0, **options).details["acf_first_lag"]

    assert first_lag() == math.floor(2 * 0.0501 * 250)
    assert first_lag(formula="published") == math.floor(2 * 0.0501 * 4 / 3 * 250)
    assert first_lag(acf_lags=(7, 100)) == 7


@pytest.mark.slow
def test_the_paper_method_reports_j_and_its_flaw(simulated):
    lags = {"method": "paper", "leverage_lags": (1, 40), "acf_lags": (11, 60)}
    result = sv.fit(simulated, **lags)
    assert result.details["j_degrees_of_freedom"] == 4 + 40 + 50 - 7
    assert result.details["j_p_value"] == pytest.approx(stats.chi2.sf(result.details["j_statistic"], 87))
    assert "far too small" in said(result)
    for option in ({"iterations": 3}, {"newey_west": 5}, {"smooth_lags": True}):
        other = sv.fit(simulated, **lags, **option)
        assert other.criterion != result.criterion
        assert other.params.y_inf + other.params.z_inf == pytest.approx(0.147, rel=0.25)


def test_the_frequency_comes_from_the_dates(simulated):
    weekly = simulated.set_axis(pd.date_range("1930-01-03", periods=len(simulated), freq="W-FRI"))
    result = sv.fit(weekly, bootstrap=0)
    assert result.options.periods_per_year == 52
    assert result.params.mu == pytest.approx(52 * simulated.mean())
    for use in (sv.filter_volatility, sv.forecast_volatility, sv.value_at_risk):
        assert use(result.params, weekly).equals(use(result.params, weekly, periods_per_year=52))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_white_noise_is_not_identified(method):
    result = sv.fit(NOISE, method, bootstrap=0)
    assert (result.grade, result.trustworthy) == ("unidentified", False)
    assert "white noise" in said(result)
    assert result.table.loc["tau_z", ["lower", "upper"]].tolist() == [0.004, 10]


@pytest.mark.slow
def test_a_seeded_fit_does_not_depend_on_the_fits_before_it():
    program = """import sv_core as sv
returns = sv.simulate(sv.Params(**{params}), 2000, 1)["return"]
{before}
print(sv.fit(returns, bootstrap=20).table.iloc[:, :4].to_numpy().tolist())"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program.format(params=TABLE_1.as_dict(), before=before)]
        )
        for before in ("", "sv.fit(returns, 'paper')")
    )
    assert first == second


@pytest.mark.slow
def test_one_factor_data_are_seldom_given_a_firm_second_factor():
    one_factor = replace(TABLE_1, y_inf=0.15, z_inf=0, nu=6)
    results = [sv.fit(sv.simulate(one_factor, 5000, seed)["return"], bootstrap=60) for seed in range(10)]
    doubts = ("second factor", "The interval of z∞ reaches 0")
    assert sum(any(doubt in said(result) for doubt in doubts) for result in results) >= 8


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("returns", "words"),
    [
        (NOISE * np.repeat([1, 3], 2000), "permanent jump"),
        (NOISE * np.repeat([1, 10], [3800, 200]), "permanent jump"),
        (np.convolve(NOISE, np.ones(3)), "Successive returns"),
        (NOISE * np.random.default_rng(1).integers(2, size=4000), "exactly zero"),
    ],
)
def test_a_plain_misfit_is_named(method, returns, words):
    result = sv.fit(returns, method, bootstrap=0)
    assert result.grade == "misfit"
    assert words in said(result)


def test_curves_that_miss_the_data_are_a_misfit(paper_returns):
    result = sv.fit(paper_returns, fixed={"rho_xy": 1, "z_inf": 0, "nu": 4.1, "tau_y": 1}, bootstrap=0)
    assert "misses the sample's" in said(result)


def test_a_mistyped_price_is_not_allowed_to_pass_for_leverage(paper_returns):
    returns = paper_returns.copy()
    returns.iloc[5000:5002] = [0.5, -0.5]
    assert sv.fit(returns, bootstrap=0).grade == "outliers"
    assert sv.fit(returns, "likelihood", bootstrap=0).params.rho_xy < -0.6


@pytest.mark.parametrize("method", METHODS)
def test_a_level_far_from_the_datas_is_a_misfit(simulated, method):
    result = sv.fit(simulated, method, fixed={"y_inf": 0.4, "z_inf": 0.2}, bootstrap=0)
    assert result.grade == "misfit"
    assert "long-run volatility" in said(result)


def test_an_ordinary_decade_is_not_a_misfit(paper_returns):
    assert all(sv.fit(paper_returns[f"{y}" : f"{y + 9}"], bootstrap=0).trustworthy for y in range(1988, 2002))


def test_short_memory_is_not_white_noise():
    quick = replace(TABLE_1, y_inf=0.147, z_inf=0, tau_y=0.004, nu=5)
    assert sv.fit(sv.simulate(quick, 10_000)["return"], bootstrap=0).grade != "unidentified"


def test_swapped_factors_are_named(simulated):
    assert "swapped roles" in said(
        sv.fit(simulated, fixed={"tau_y": 2, "tau_z": 0.1, "z_inf": 0.05}, bootstrap=0)
    )


def test_a_short_sample_is_called_short(simulated):
    assert "sample is short" in said(sv.fit(simulated[:500], bootstrap=0))
    assert "sample is short" not in said(sv.fit(simulated, bootstrap=0))


def test_no_convergence_and_failed_refits_are_told(simulated, monkeypatch):
    def refuse(rng):
        raise sv.DataError("no")

    estimate = gmm.estimate
    monkeypatch.setattr(gmm, "estimate", lambda *a: replace(estimate(*a), converged=False, resample=refuse))
    result = sv.fit(simulated, bootstrap=20)
    assert (result.grade, result.uncertainty) == ("unconverged", "asymptotic")
    assert "20 of the 20 bootstrap refits failed" in said(result)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "returns",
    [
        np.tile([0.01, -0.01], 400),
        np.r_[np.zeros(799), 0.1],
        np.r_[NOISE[:799], 50],
        np.random.default_rng(1).standard_cauchy(800),
    ],
    ids=["one size", "one move", "one outlier", "cauchy"],
)
def test_degenerate_series_are_refused_or_distrusted(method, returns):
    try:
        result = sv.fit(returns, method, bootstrap=20)
    except sv.DataError:
        return
    assert not result.trustworthy
    assert np.isfinite(result.table.iloc[:, :4]).all().all()
    assert np.isfinite(result.correlation).all().all()


@pytest.mark.parametrize(
    ("returns", "options", "words"),
    [
        (NOISE[:499], {}, "at least 500 returns, and this series has 499"),
        (np.full(600, 0.001), {}, "constant"),
        (np.r_[NOISE, np.nan], {}, "missing or infinite, the first at position 4000"),
        (100 + NOISE.cumsum(), {}, "look like prices"),
        (NOISE.reshape(-1, 2), {}, "one non-empty column"),
        (pd.Series(NOISE, pd.date_range("2000", periods=4000)[::-1]), {}, "oldest first"),
        (NOISE, {"method": "mle"}, "'gmm', 'paper', 'likelihood'"),
        (NOISE, {"fixed": {"sigma": 1}}, "fixed parameter must be one of"),
        (NOISE, {"fixed": {"nu": 3}}, "nu > 4"),
        (NOISE, {"fixed": {"rho_xy": 2}}, "between -1 and 1"),
        (NOISE, {"fixed": {"y_inf": 1e-200}}, "out of all proportion"),
        (NOISE, {"fixed": {"tau_y": 1e200}}, "out of all proportion"),
        ([10**400] * 600, {}, "must be numbers"),
        (NOISE, {"bootstrap": 5}, "at least 20"),
        (NOISE, {"newey_west": 5}, "option of method 'paper'"),
        (NOISE, {"lags": 5}, "fit option must be one of"),
        (NOISE, {"acf_lags": (200, 100)}, "at least 5 lags"),
        (NOISE[:600], {"acf_lags": (1, 400)}, "Lower the last lag"),
    ],
)
def test_refusals_say_why(returns, options, words):
    with pytest.raises(sv.SVError, match=words):
        sv.fit(returns, **options)
