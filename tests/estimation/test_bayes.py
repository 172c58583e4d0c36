from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats
from scipy.special import softmax

import sv_core as sv
from harness.bars import as_series, simulate_bars
from sv_core.data.intake import observe
from sv_core.estimation.likelihood import bayes, importance
from sv_core.estimation.likelihood.importance import Mixture, WeightedSample, importance_sample, pareto_shape
from sv_core.estimation.likelihood.search import maxima, maximise
from sv_core.estimation.likelihood.second_factor import second_factor_p
from sv_core.estimation.options import FITTED, FitOptions
from sv_core.estimation.support import prior_of
from sv_core.export.saved_fit import fit_from_json, fit_to_json
from sv_core.parallel import thread_share

INDEX = sv.Params(y_inf=0.08, z_inf=0.09, tau_y=0.08, tau_z=1.5, rho_xy=-0.85, nu=3, mu=0.05, shock_dof=8)
ONE_FACTOR = replace(INDEX, y_inf=0.17, z_inf=0)
RETURNS = sv.simulate(INDEX, 3000)["return"]


@pytest.fixture(scope="module")
def result():
    return sv.fit(RETURNS, "bayes")


def test_the_priors_are_the_stated_ones():
    draws = prior_of(FitOptions(method="bayes", free=("nu_z", "rho_xz")), volatility=0.2).draws(4000)

    def is_cut_from(values, law, lower, upper):
        shares = (law.cdf(values) - law.cdf(lower)) / (law.cdf(upper) - law.cdf(lower))
        return stats.kstest(shares, "uniform").pvalue > 0.001

    fast, slow = np.log(draws["tau_y"]), np.log(draws["tau_z"])
    assert is_cut_from(draws["mu"], stats.norm(0, 0.4), -np.inf, np.inf)
    assert is_cut_from(draws["y_inf"] + draws["z_inf"], stats.gamma(2, scale=0.1), 0.002, 0.6)
    assert is_cut_from(draws["y_inf"] / (draws["y_inf"] + draws["z_inf"]), stats.uniform(), 0, 1)
    assert is_cut_from(fast, stats.t(4, np.log(1 / 12), 1.5), np.log(0.004), np.log(10))
    assert is_cut_from(slow, stats.t(4, fast + np.log(10)), np.log(0.004), np.log(10))
    assert is_cut_from(draws["rho_xy"], stats.uniform(-1, 2), -1, 1)
    assert is_cut_from(draws["nu"] - 2, stats.lognorm(1, scale=2), 0.05, 48)
    assert is_cut_from(draws["nu_z"] - 2, stats.lognorm(1, scale=5), 0.05, 48)
    assert is_cut_from(draws["rho_xz"] / np.sqrt(1 - draws["rho_xy"] ** 2), stats.uniform(-1, 2), -1, 1)
    assert is_cut_from(1 / draws["shock_dof"], stats.uniform(), 1 / 200, 1 / 2.5)


@given(st.sets(st.sampled_from(FITTED), max_size=6), st.integers(0, 1000))
def test_the_priors_map_inverts_and_keeps_what_is_held(held, seed):
    fixed = {name: getattr(INDEX, name) for name in held}
    prior = prior_of(FitOptions(method="bayes", fixed=fixed, free=("nu_z", "rho_xz")), 0.2)
    normals = np.random.default_rng(seed).uniform(-1.3, 1.3, (5, 10 - len(held)))
    values = prior.values(normals)
    assert_allclose([*prior.normals(values).values()], normals.T, atol=1e-6)
    assert all((values[name] == value).all() for name, value in fixed.items())


def test_the_sampler_weighs_two_unequal_modes_and_a_curved_ridge():
    def log_target(points):
        x, y = points.T
        ridge = stats.norm.logpdf(x) + stats.norm.logpdf(y, x**2 / 2, 0.5)
        return np.logaddexp(
            np.log(0.8) + ridge, np.log(0.2) + stats.norm.logpdf(points, [8, -8], 0.5).sum(axis=1)
        )

    start = Mixture.of((0.5, np.zeros(2), np.diag([1, 0.1])), (0.5, np.array([8.0, -8]), np.eye(2)))
    sample = importance_sample(
        log_target, start, replace(bayes.THOROUGH_EFFORT, effective_size=2000), np.random.default_rng(0)
    )
    x, y = sample.points[sample.resampled(5000, np.random.default_rng(0))].T
    assert sample.effective_size > 2000
    assert np.mean(x > 5) == pytest.approx(0.2, abs=0.025)
    assert (x[x < 5].var(), y[x < 5].mean()) == pytest.approx((1, 0.5), abs=0.1)


@pytest.mark.slow
def test_the_draws_agree_with_the_posterior_on_a_grid():
    returns, truth = RETURNS[:1000], replace(INDEX, shock_dof=None)
    held = {name: getattr(truth, name) for name in FITTED if name not in ("tau_y", "nu")}
    draws = sv.fit(returns, "bayes", fixed=held, shock="normal").draws
    log_times, log_tails = np.linspace(-5, -0.5, 19), np.linspace(-2.9, 1.5, 15)
    log_posterior = np.array(
        [
            [
                sv.filter_volatility(replace(truth, tau_y=np.exp(a), nu=2 + np.exp(b)), returns)[
                    "log_density"
                ].sum()
                + stats.t(4, np.log(1 / 12), 1.5).logpdf(a)
                + stats.norm(np.log(2)).logpdf(b)
                for b in log_tails
            ]
            for a in log_times
        ]
    )
    weights = softmax(log_posterior)
    for grid, marginal, drawn in (
        (log_times, weights.sum(axis=1), np.log(draws["tau_y"])),
        (log_tails, weights.sum(axis=0), np.log(draws["nu"] - 2)),
    ):
        mean = marginal @ grid
        deviation = np.sqrt(marginal @ (grid - mean) ** 2)
        assert drawn.mean() == pytest.approx(mean, abs=0.15 * deviation)
        assert drawn.std() == pytest.approx(deviation, rel=0.12)


def test_the_table_and_the_correlations_come_from_the_draws(result):
    draws, table = result.draws, result.table
    assert list(draws) == [*FITTED, "shock_dof"]
    assert_allclose(table["estimate"][draws.columns], draws.median(), rtol=1e-4)
    assert_allclose(table["std_error"][draws.columns], draws.std())
    assert_allclose(table.loc[draws.columns, ["lower", "upper"]], draws.quantile([0.025, 0.975]).T)
    assert_allclose(result.correlation, draws[list(FITTED)].corr(), atol=1e-12)
    assert list(result.prior_draws()) == list(draws)
    log_density = sv.filter_volatility(result.params, RETURNS)["log_density"]
    assert result.details["log_likelihood"] == pytest.approx(log_density.sum(), abs=1e-5)


def test_a_sample_of_the_model_is_sound_and_its_truth_is_near(result):
    assert (result.grade, result.warnings) == ("sound", [])
    assert result.details["effective_draws"] >= bayes.USUAL_EFFORT.effective_size
    assert result.details["second_factor_p"] < 0.01
    for name, drawn in result.draws.items():
        assert drawn.min() < getattr(INDEX, name) < drawn.max()


def test_another_seed_gives_other_draws_and_the_same_answer(result):
    other = sv.fit(RETURNS, "bayes", seed=1)
    assert not other.draws.equals(result.draws)
    assert ((other.draws.median() - result.draws.median()).abs() < 0.3 * result.draws.std()).all()


@pytest.mark.slow
def test_without_a_second_factor_the_fit_converges_and_says_so():
    results = [sv.fit(sv.simulate(ONE_FACTOR, 2500, seed)["return"], "bayes") for seed in range(4)]
    assert all(result.converged for result in results)
    unmoved = [result for result in results if result.details["second_factor_p"] > 0.05]
    assert len(unmoved) >= 3
    for result in unmoved:
        assert "no clear second time scale" in result.findings[0]
        assert result.table["note"]["tau_z"] == "barely constrained"
        assert [answer.topic for answer in result.answers].count("slow_time") == 0


def test_the_mode_in_which_the_slow_factor_has_the_leverage_is_found():
    swapped = replace(INDEX, tau_y=0.6, tau_z=0.02, nu=4, shock_dof=None)
    result = sv.fit(sv.simulate(swapped, 6000)["return"], "bayes")
    assert (result.draws["tau_z"] < result.draws["tau_y"]).mean() > 0.95
    assert "swapped roles" in " ".join(result.warnings)
    assert "trading days" in result.findings[1]


def test_two_modes_that_the_data_cannot_tell_apart_are_weighed_by_the_prior():
    """Without leverage, exchanging the factors leaves the likelihood as it is."""
    twins = replace(INDEX, y_inf=0.085, z_inf=0.085, tau_y=0.03, tau_z=0.3, rho_xy=0)
    draws = sv.fit(sv.simulate(twins, 4000)["return"], "bayes", fixed={"rho_xy": 0}).draws
    fast, slow = np.log(np.sort(draws[["tau_y", "tau_z"]]).T)

    def prior(y, z):
        separation = stats.t(4, y + np.log(10))
        kept = separation.cdf(np.log(10)) - separation.cdf(np.log(0.004))
        return stats.t(4, np.log(1 / 12), 1.5).pdf(y) * separation.pdf(z) / kept

    expected = np.mean(prior(slow, fast) / (prior(slow, fast) + prior(fast, slow)))
    assert 0.4 * expected < np.mean(draws["tau_z"] < draws["tau_y"]) < 2.5 * expected


def test_a_sampler_that_falls_short_is_not_trusted(monkeypatch):
    monkeypatch.setattr(importance, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(importance, "_ROUND", 64)
    result = sv.fit(RETURNS, "bayes")
    assert (result.grade, result.converged) == ("unconverged", False)
    assert "independent ones, which is too few" in result.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("jump", [1.25, 1.5, 0.5])
def test_a_small_permanent_jump_is_not_sound(jump):
    noise = np.random.default_rng(0).normal(0, 0.01, 3000) * np.repeat([1, jump], 1500)
    assert sv.fit(noise, "bayes").grade != "sound"


def test_the_p_value_falls_as_the_gain_grows():
    values = [second_factor_p(gain, ONE_FACTOR, 12) for gain in np.linspace(-10, 2000, 500)]
    assert values[0] == 1
    assert (np.diff(values) <= 0).all()
    assert 0 <= values[-1] < 1e-50


@pytest.mark.parametrize("shape", [-0.2, 0.3, 0.9])
def test_the_pareto_shape_is_scipys(shape):
    excesses = np.sort(stats.genpareto(shape).rvs(2000, random_state=0))
    assert pareto_shape(excesses) == pytest.approx(stats.genpareto.fit(excesses, floc=0)[0], abs=0.01)


@pytest.mark.parametrize("rate", [0.8, 0.2])
def test_pareto_k_finds_the_known_tail_of_an_exponential_proposal(rate):
    """Proposing Exp(1) for Exp(rate) gives weights whose tail has the shape 1 − rate."""
    points = np.random.default_rng(0).exponential(size=400_000)
    sample = WeightedSample(points, -rate * points, softmax((1 - rate) * points))
    assert sample.pareto_k == pytest.approx(1 - rate, abs=0.1)


def test_the_fit_reports_its_pareto_k(result):
    assert result.details["pareto_k"] < 0.7
    assert f"Pareto k̂ = {result.details['pareto_k']:.2f}".replace("-", "−") in result.errors_in_words


def test_heavy_tailed_weights_get_more_draws_and_then_a_warning(monkeypatch):
    monkeypatch.setattr(importance, "_MOST_ROUNDS", 10)
    monkeypatch.setattr(importance, "pareto_shape", lambda excesses: 0.9)
    result = sv.fit(RETURNS[:100], "bayes")
    assert (result.grade, result.details["proposed_draws"]) == ("caution", 2560)
    assert "Pareto k̂ = 0.8" in result.warnings[0]


def test_the_number_of_threads_changes_nothing():
    data, results = as_series(simulate_bars(INDEX, 300, steps=13)), []
    for count in (1, 3):
        with thread_share(lambda count=count: count):
            results.append(sv.fit(data, "bayes"))
    assert results[0].draws.equals(results[1].draws)
    assert results[0].details == results[1].details


def in_double(posterior):
    return replace(posterior, objective=replace(posterior.objective, precision=np.float64))


def posterior_on(days, ranges=False):
    data = as_series(simulate_bars(INDEX, days, steps=13)) if ranges else sv.simulate(INDEX, days)["return"]
    return bayes.posterior_of(observe(data), FitOptions("bayes"))[1:]


@pytest.mark.parametrize(("days", "ranges"), [(250, True), (3000, True), (30_000, False)])
def test_scipy_in_double_precision_cannot_improve_on_the_highest_mode(days, ranges):
    posterior, start = posterior_on(days, ranges)
    mode, exact = posterior.modes(start)[0], in_double(posterior)

    def loss(normals):
        values = -exact.values(np.vstack([normals, normals + 1e-6 * np.eye(len(normals))]))
        return values[0], (values[1:] - values[0]) / 1e-6

    best = optimize.minimize(loss, posterior.normals(mode), jac=True, method="BFGS", options={"gtol": 0.01})
    assert mode.value == pytest.approx(-best.fun, abs=0.1)


def test_searches_in_step_end_where_each_would_alone():
    posterior, _ = posterior_on(1000)
    starts = [dict.fromkeys(posterior.box.free, normal) for normal in (-1.0, 0.0, 1.0)]
    alone = max(maximise(posterior, start, 0.001).value for start in starts)
    together = maxima(posterior, starts, 0.001)
    assert len(together) == len(starts)
    assert max(mode.value for mode in together) == pytest.approx(alone, abs=0.01)


@pytest.mark.parametrize("free", [(), ("nu_z", "rho_xz")])
def test_single_precision_gives_the_same_weights_all_over_the_prior(free):
    data = observe(as_series(simulate_bars(INDEX, 400, steps=13)))
    _, posterior, _ = bayes.posterior_of(data, FitOptions("bayes", free=free))
    normals = 1.5 * np.random.default_rng(0).standard_normal((1024, len(posterior.box.free)))
    double, single = in_double(posterior).values(normals), posterior.values(normals)
    relevant = np.maximum(double, single) > double.max() - 30
    assert relevant.sum() > 50
    assert_allclose(single[relevant], double[relevant], atol=0.02, rtol=0)


GENERAL = replace(INDEX, rho_xy=-0.7, tau_z=0.7, nu_z=8, rho_xz=-0.5)


@pytest.mark.parametrize(
    ("method", "options"), [("bayes", {}), ("likelihood", {"bootstrap": 0, "free_nu": True})]
)
def test_the_general_model_is_recovered_and_saved_whole(method, options):
    returns = sv.simulate(GENERAL, 12_000)["return"]
    result = sv.fit(returns, method, free=("rho_xz", "nu_z"), **options)
    names = [*FITTED, "nu_z", "rho_xz"]
    assert list(result.table.index[:9]) == list(result.correlation) == names
    for name in names:
        estimate, error = result.table.loc[name, ["estimate", "std_error"]]
        assert (
            getattr(result.params, name) == estimate == pytest.approx(getattr(GENERAL, name), abs=3 * error)
        )
    assert result.table["std_error"]["rho_xz"] < 0.2
    assert result.table["estimate"]["sigma_z2"] == pytest.approx(result.params.sigma_z**2)
    assert result.log_likelihood == pytest.approx(sv.filter_volatility(result, returns)["log_density"].sum())
    opened = fit_from_json(fit_to_json(result))
    assert (opened.summary(), opened.findings, opened.options) == (
        result.summary(),
        result.findings,
        result.options,
    )
    if result.draws is not None:
        assert opened.draws.equals(result.draws)
        assert list(result.prior_draws()) == list(result.draws) == [*names, "shock_dof"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "gmm", "free": ["nu_z"]}, "option of method 'likelihood' or 'bayes'"),
        ({"free": ["rho_yz"]}, "one of 'nu_z', 'rho_xz'"),
        ({"free": "nu_z", "fixed": {"z_inf": 0}}, "no slow factor"),
        ({"free": "rho_xz", "fixed": {"rho_xy": -1}}, "can only be 0"),
    ],
)
def test_a_parameter_that_cannot_be_freed_is_refused(options, words):
    with pytest.raises(sv.ParameterError, match=words):
        sv.fit(RETURNS, **{"method": "bayes"} | options)
