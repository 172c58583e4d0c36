"""The posterior of the filter's likelihood under weak priors. This method is not in the paper."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import softmax

from ...arrays import Floats
from ...data.intake import Observations
from ...model.params import Params
from ..estimate import Estimate, Progress
from ..facts import Sampling, SecondFactorTest
from ..options import FitOptions
from ..space import Named
from .basins import first_optimum
from .importance import Effort, Mixture, WeightedSample, importance_sample
from .posterior import Posterior
from .priors import Prior
from .problem import Problem
from .search import Optimum
from .second_factor import FEWEST_RETURNS, second_factor_p

DRAWS = 1000
ENOUGH_DRAWS = 200
"""The effective sample size below which the sampler has not converged."""
USUAL_EFFORT = Effort(400, (0.85, 0.85, 0.9))
THOROUGH_EFFORT = Effort(600, (0.5, 0.8, 1.0))

RANGE_WEIGHT, REALIZED_WEIGHT = 0.15, 0.35
"""With more than the first, the ranges' quirks take over the slow factor of many stocks."""
_FIRM_GAIN = 8.0
"""With less gain from the second factor, the posterior has weight where either factor all but vanishes."""
_FAST_SHARES = (-1.3, 0.0, 1.3)
"""In normal coordinates: Y carries about a tenth, a half or nine tenths of the level."""
_LEAST_LOG_MASS = -8.0
"""A mode is sampled if its mass seems to be at least exp(this) times the largest."""
_BIMODAL_DROP = 6.0
"""Medians whose log density lies this far below the median draw's fall between two modes."""


def estimate(data: Observations, options: FitOptions, progress: Progress = lambda done: None) -> Estimate:
    """The posterior medians, with the draws."""
    problem, posterior, start = posterior_of(data, options)
    modes, space = posterior.modes(start), problem.space
    rng, test = np.random.default_rng(options.seed), None
    two_factors = {"y_inf", "z_inf"} <= set(space.free)
    if two_factors and len(data.kept) >= FEWEST_RETURNS:
        gain, one_factor = against_one_factor(posterior, modes[0])
        test = SecondFactorTest(gain, second_factor_p(gain, one_factor, len(data.kept) * options.dt))
    thorough = two_factors and not (test and test.second_factor_gain >= _FIRM_GAIN)
    sample = _sample(posterior, modes, thorough, rng, progress)
    rows = sample.resampled(DRAWS, rng)
    drawn = posterior.prior.values(sample.points[rows])
    draws = pd.DataFrame(drawn | {name: _significant(drawn[name]) for name in space.free})

    centre = dict(draws.median())
    centre |= {name: _significant(centre[name]) for name in space.free}
    at_medians = posterior.values(np.array([[*posterior.prior.normals(centre).values()]]))[0]
    if bimodal := at_medians <= np.median(sample.log_target[rows]) - _BIMODAL_DROP:
        centre = dict(draws.iloc[sample.log_target[rows].argmax()])
    point = posterior.objective.box.named(posterior.points(centre))
    sampling = Sampling(
        sample.effective_size, len(sample.points), sample.weights.max(), data.volatility, sample.pareto_k
    )
    return Estimate(
        params=Params(**centre),
        space=space,
        covariance=draws.cov().to_numpy(),
        converged=sample.effective_size >= ENOUGH_DRAWS or not space.free,
        criterion=-problem.value(point),
        facts=(problem.likelihood(point), problem.objective.measurement(point), sampling, test),
        draws=draws,
        bimodal=bool(bimodal),
    )


def posterior_of(data: Observations, options: FitOptions) -> tuple[Problem, Posterior, Named]:
    """The posterior, and parameters from which to look for its modes."""
    problem = Problem.of(data, options, REALIZED_WEIGHT)
    objective, returns = replace(problem.objective, precision=np.float32), data.kept
    level = np.abs(returns - returns.mean()).mean() * np.sqrt(np.pi / 2 / options.dt)
    start = {"y_inf": level, "z_inf": 0, "rho_xy": -0.5, "rho_xz": 0, "nu": 4, "nu_z": 7, "shock_dof": 12.5}
    if objective.kind:  # the data fix the constants closely, and with them held a gradient takes one pass
        first = first_optimum(objective).point
        objective, start = objective.holding_constants(first), problem.coordinates.values(first)
    weight = RANGE_WEIGHT if objective.kind == "range" else objective.measure_weight
    objective = replace(objective, measure_weight=weight, penalised=False)
    posterior = Posterior(objective, problem.coordinates, Prior(problem.space, data.volatility))
    exact = replace(problem, objective=replace(objective, precision=np.float64))
    return exact, posterior, start | {"mu": returns.mean() / options.dt}


def against_one_factor(posterior: Posterior, mode: Optimum) -> tuple[float, Params]:
    """The log likelihood at a mode less that at the one-factor model's mode, and the latter's parameters."""
    one_factor = posterior.holding(z_inf=0.0, tau_z=posterior.prior.space.bounds["tau_z"][1])
    rival = one_factor.modes(posterior.parameters(mode))[0]
    gain = posterior.log_likelihood(mode) - one_factor.log_likelihood(rival)
    return gain, Params(**one_factor.parameters(rival))


def _sample(
    posterior: Posterior,
    modes: list[Optimum],
    thorough: bool,
    rng: np.random.Generator,
    progress: Progress,
) -> WeightedSample:
    if not posterior.box.free:
        return WeightedSample(np.empty((1, 0)), np.array([modes[0].value]), np.ones(1))
    masses = np.array(
        [mode.value - np.linalg.slogdet(mode.information)[1] / 2 for mode in modes]
    )  # Laplace's
    mixture = [
        (share, posterior.normals(mode), np.linalg.inv(mode.information).astype(np.float64))
        for mode, mass, share in zip(modes, masses, softmax(masses / 2), strict=True)
        if mass > masses.max() + _LEAST_LOG_MASS
    ]
    if thorough:
        mixture += _broad_components(posterior.box.free, *mixture[0][1:])
    effort = THOROUGH_EFFORT if thorough else USUAL_EFFORT
    return importance_sample(posterior.values, Mixture.of(*mixture), effort, rng, progress)


def _broad_components(names: list[str], centre: Floats, scale: Floats) -> list[tuple[float, Floats, Floats]]:
    """A factor that all but vanishes leaves its time scale and leverage to the prior, far from any mode."""
    loose, split = np.isin(names, ("tau_y", "tau_z", "rho_xy", "rho_xz", "nu_z")), np.isin(names, "z_inf")
    scale = np.diag(np.select([loose, split], [1.0, 0.4], np.diag(scale)))
    return [(0.4, np.select([loose, split], [0.0, share], centre), scale) for share in _FAST_SHARES]


def _significant(values: Floats) -> Floats:
    """Six digits are far more than the sampler's error, and keep a saved fit small."""
    scales = 10.0 ** (5 - np.floor(np.log10(np.maximum(np.abs(values), 1e-300))))
    return np.round(values * scales) / scales
