from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import integrate, stats

from support.forecast_cases import PAPER, simulated
from support.tools import real_series
from sv_core.data.intake import Observations
from sv_core.evaluation.rivals import mf2, rivals_for

AUTHORS_ESTIMATE = np.array([0.0032236, 0.16169, 0.83956, 0.017512, 0.11183, 0.87014])


def with_measures(returns, seed=0):
    """Bars and realized variance that hold each return, and know a little of the volatility around it."""
    rng = np.random.default_rng(seed)
    size = np.sqrt(pd.Series(returns**2).ewm(alpha=0.3).mean().to_numpy())
    above, below = rng.exponential(0.3 * size, (2, len(returns)))
    high, low = np.maximum(returns, 0) + above, np.minimum(returns, 0) - below
    high[::37] = low[::37] = np.nan
    return replace(Observations.of(returns), high=high, low=low, realized_variance=(high - low) ** 2 / 4)


DATA = with_measures(simulated(PAPER, 1500))
RIVALS = rivals_for(DATA)


@pytest.fixture(scope="module")
def fits():
    return {name: rival(DATA.rows(slice(1000))) for name, rival in RIVALS.items()}


def test_the_rivals_follow_what_the_data_hold():
    bare = set(rivals_for(DATA.closes_only()))
    assert bare == {"GARCH", "GJR-t", "EGARCH-t", "TARCH-skew-t", "EWMA", "MF2-GARCH-t"}
    assert set(rivals_for(replace(DATA, realized_variance=None))) - bare == {"Range GJR-t", "Range EGARCH-t"}
    assert set(rivals_for(replace(DATA, high=None, low=None))) - bare == {"HAR-t"}


def test_gjr_matches_its_recursion_written_out(fits):
    returns = DATA.values
    mu, omega, alpha, gamma, beta, dof = (
        arch_model(100 * returns[:1000], o=1, dist="t").fit(disp="off").params
    )
    errors, variances = returns - mu / 100, [returns.var()]
    for error in errors[:-1]:
        variances.append(omega / 1e4 + (alpha + gamma * (error < 0)) * error**2 + beta * variances[-1])
    law = stats.t(dof, scale=np.sqrt(np.array(variances[1000:]) * (dof - 2) / dof))
    forecasts = fits["GJR-t"].forecast(DATA, 1000)
    np.testing.assert_allclose(forecasts.variance[:, 0], variances[1000:], rtol=0.01)
    np.testing.assert_allclose(forecasts.log_density, law.logpdf(errors[1000:]), atol=0.02)
    np.testing.assert_allclose(forecasts.value_at_risk[:, 1], -mu / 100 - law.ppf(0.01), rtol=0.01)


def test_ewma_is_the_published_average(fits):
    wanted = pd.Series(DATA.values**2).ewm(alpha=0.06, adjust=False).mean().to_numpy()[999:-1]
    forecasts = fits["EWMA"].forecast(DATA, 1000, (1, 10))
    np.testing.assert_allclose(forecasts.variance, np.outer(wanted, [1, 10]))
    np.testing.assert_allclose(forecasts.value_at_risk[:, 0], 1.645 * np.sqrt(wanted), rtol=1e-3)


@pytest.mark.parametrize("name", ["GARCH", "GJR-t", "TARCH-skew-t"])
def test_the_risk_figures_are_those_of_the_density(fits, name):
    short = DATA.closes_only().rows(slice(1001))
    forecast = fits[name].forecast(short, 1000)

    def density(value):
        other = replace(short, values=np.r_[short.values[:-1], value])
        return np.exp(fits[name].forecast(other, 1000).log_density[0])

    losses = forecast.value_at_risk[0, 1] * np.geomspace(1, 12, 65)
    densities = np.array([density(-loss) for loss in losses])
    assert integrate.simpson(densities, x=losses) == pytest.approx(0.01, rel=2e-3)
    assert integrate.simpson(losses * densities, x=losses) / 0.01 == pytest.approx(
        forecast.expected_shortfall[0, 1], rel=2e-3
    )


@pytest.mark.parametrize("name", ["GARCH", "GJR-t", "EGARCH-t", "TARCH-skew-t"])
def test_long_forecasts_match_archs_simulation(fits, name):
    fit = fits[name]
    model = arch_model(DATA.values[:-1] * fit.scale, rescale=False, **fit.SPECIFICATION)
    draws = type(fit.law)(seed=0).simulate(fit.shape)
    if name == "EGARCH-t":
        draws = lambda size: np.random.default_rng(0).choice(fit.shocks, size)  # noqa: E731
    paths = model.fix(fit.estimate).forecast(horizon=21, method="simulation", simulations=20_000, rng=draws)
    wanted = paths.variance.to_numpy()[-1].cumsum()[[0, 4, 20]] / fit.scale**2
    np.testing.assert_allclose(fit.forecast(DATA, len(DATA) - 1, (1, 5, 21)).variance[0], wanted, rtol=0.01)


def test_mf2_gives_its_authors_likelihood_and_nearly_their_estimate():
    returns = pd.read_csv(real_series("mf2-sample.csv"))["ret_pct"].to_numpy()
    errors = returns - 0.030395
    short, long = mf2.components(AUTHORS_ESTIMATE, errors, np.mean(returns**2))
    assert stats.norm.logpdf(errors, scale=np.sqrt(short * long))[504:].sum() == pytest.approx(
        -16678.611, abs=1e-3
    )
    # Theirs has a normal shock, and this one a Student-t.
    np.testing.assert_allclose(
        mf2.Mf2Garch(Observations.of(returns)).coefficients, AUTHORS_ESTIMATE, atol=0.04
    )


def mf2_paths(coefficients, history, shocks):
    """The model's equations on many paths at once, after the given errors. Returns the errors and variances."""
    alpha, gamma, beta, constant, weight, decay = coefficients
    h, tau, seen = 1.0, 1.0, [np.ones(shocks.shape[1])] * 63
    errors, variances = [], []
    for t in range(len(history) + len(shocks)):
        error = (
            np.full(shocks.shape[1], history[t])
            if t < len(history)
            else np.sqrt(h * tau) * shocks[t - len(history)]
        )
        errors.append(error)
        variances.append(h * tau * np.ones_like(error))
        seen = [*seen[1:], error**2 / h]
        h = 1 - alpha - gamma / 2 - beta + (alpha + gamma * (error < 0)) * error**2 / tau + beta * h
        tau = constant + weight * sum(seen) / 63 + decay * tau
    return np.array(errors), np.array(variances)


def test_mf2_forecasts_match_simulated_paths(fits):
    fit = fits["MF2-GARCH-t"]
    coefficients = np.array([0.05, 0.2, 0.7, 0.05, 0.6, 0.35])
    given = object.__new__(type(fit))
    vars(given).update(vars(fit), coefficients=coefficients, scale=1.0, mean=0.0, kurtosis=3.0)
    history = np.r_[np.random.default_rng(0).standard_normal(70), -4, 3]
    shocks = np.random.default_rng(1).standard_normal((80, 20_000))
    wanted = (
        mf2_paths(coefficients, history, np.hstack([shocks, -shocks]))[1][len(history) :]
        .mean(axis=1)
        .cumsum()
    )
    forecast = given.forecast(Observations.of(np.r_[history, 0]), len(history), (1, 5, 80)).variance[0]
    assert forecast[0] == pytest.approx(wanted[0])
    np.testing.assert_allclose(forecast[1:], wanted[[4, 79]], rtol=0.015)


def test_mf2_recovers_its_own_coefficients():
    shocks = np.random.default_rng(0).standard_t(8, (12_000, 1)) * np.sqrt(6 / 8)
    errors, variances = (part[:, 0] for part in mf2_paths(AUTHORS_ESTIMATE, [], shocks))
    fit = mf2.Mf2Garch(Observations.of(errors))
    np.testing.assert_allclose(fit.coefficients[:3], AUTHORS_ESTIMATE[:3], atol=0.03)
    assert fit.log_likelihood > stats.t.logpdf(errors, 8, scale=np.sqrt(variances * 6 / 8)).sum()


@pytest.fixture(scope="module")
def intraday():
    """Days of 50 steps each, so that the range and the realized variance know more than the return."""
    rng = np.random.default_rng(0)
    logs = np.zeros(3000)
    for t in range(1, len(logs)):
        logs[t] = 0.97 * logs[t - 1] + 0.12 * rng.standard_normal()
    steps = 0.01 * np.exp(logs)[:, None] * rng.standard_normal((len(logs), 50)) / np.sqrt(50)
    path = steps.cumsum(axis=1)
    measures = {
        "high": path.max(axis=1),
        "low": path.min(axis=1),
        "realized_variance": (steps**2).sum(axis=1) / 2,
    }
    return replace(Observations.of(path[:, -1].copy()), **measures), 1e-4 * np.exp(2 * logs)


@pytest.mark.parametrize("name", ["Range GJR-t", "Range EGARCH-t", "HAR-t"])
def test_a_rival_that_reads_more_tracks_the_variance_better(intraday, name):
    data, truth = intraday
    ours, plain = (
        RIVALS[n](data.rows(slice(2000))).forecast(data, 2000, (1, 21)).variance for n in (name, "GJR-t")
    )
    misses = [np.mean(np.log(variance[:, 0] / truth[2000:]) ** 2) for variance in (ours, plain)]
    assert misses[0] < 0.75 * misses[1]
    month = pd.Series(truth[2000:]).rolling(21).sum().to_numpy()[20:]
    assert np.mean(month / ours[:-20, 1]) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("name", ["Range GJR-t", "Range EGARCH-t", "HAR-t"])
def test_measures_that_begin_after_the_fit_are_left_alone(name):
    late = {
        n: np.r_[np.full(1000, np.nan), getattr(DATA, n)[1000:]] for n in ("high", "low", "realized_variance")
    }
    data = replace(DATA, **late)
    fit = RIVALS[name](data.rows(slice(1000)))
    never = replace(data, **{n: np.full(len(data), np.nan) for n in late})
    assert fit.forecast(data, 1000).usable
    np.testing.assert_array_equal(fit.forecast(data, 1000).variance, fit.forecast(never, 1000).variance)


@pytest.mark.parametrize("name", RIVALS)
def test_a_warm_refit_forecasts_like_a_cold_one(fits, name):
    train = DATA.rows(slice(1250))
    warm, cold = (RIVALS[name](train, previous).forecast(DATA, 1250) for previous in (fits[name], None))
    assert warm.converged
    assert warm.log_density.mean() == pytest.approx(cold.log_density.mean(), abs=0.005)
