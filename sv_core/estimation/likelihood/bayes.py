"""The posterior of the filter's likelihood under weak priors. This method is not in the paper."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import softmax

from ...arrays import Floats
from ...data.intake import Observations
from ...model.params import Params
from ...model.quantities import FITTED
from ..coordinates import RHO, TAU_Y, TAU_Z, Y_INF, Z_INF, Coordinates
from ..estimate import Estimate, as_params, search_space
from ..options import FitOptions
from .basins import with_fitted_constants
from .importance import Component, Effort, WeightedSample, importance_sample
from .maximum import measurement_details, standardised_objective
from .objective import OFFSET, TAIL, Objective
from .posterior import Mode, Posterior
from .priors import Prior
from .second_factor import second_factor_p

DRAWS = 1000
ENOUGH_DRAWS = 200
"""The effective sample size below which the sampler has not converged."""
USUAL_EFFORT = Effort(400, (0.85, 0.85, 0.9))
THOROUGH_EFFORT = Effort(600, (0.4, 0.4, 0.4, 0.5, 0.65, 0.7))

RANGE_WEIGHT = 0.15
"""Less than the likelihood's. With more, the ranges' quirks take over the slow factor of many stocks."""
_FIRM_GAIN = 8.0
"""With less gain from the second factor, the posterior has weight where either factor all but vanishes."""
_FAST_SHARES = (-1.3, 0.0, 1.3)
"""In normal coordinates: Y carries about a tenth, a half or nine tenths of the level."""
_RELEVANT = 8.0
"""A mode is sampled if its mass seems within a factor exp(this) of the largest."""
_VALLEY = 6.0
"""Medians whose log density lies this far below the median draw's fall between two modes."""


@dataclass(frozen=True)
class _Unpenalised(Objective):
    def penalty(self, points: Floats) -> Floats:
        return np.zeros(points.shape[:-1])


def estimate(
    data: Observations, options: FitOptions, progress: Callable[[float], None] = lambda done: None
) -> Estimate:
    """The posterior medians, with the draws."""
    posterior, start = posterior_of(data, options)
    modes = posterior.modes(start)
    rng = np.random.default_rng(options.seed)
    gain = None
    if {Y_INF, Z_INF} <= set(posterior.prior.free):
        gain, one_factor = against_one_factor(posterior, modes[0])
    sample = _sample(posterior, modes, gain, rng, progress)
    rows = sample.resampled(DRAWS, rng)
    vectors = _rounded(posterior.prior.vectors(sample.points[rows]), posterior.prior)
    centre, warnings = _centre(posterior, vectors, sample.log_target[rows])
    in_units = np.isfinite(posterior.objective.returns).sum() * float(np.log(posterior.coordinates.scale))
    log_likelihood = float(posterior.objective.values(posterior.points(centre[None]))[0]) - in_units
    details = {
        "log_likelihood": log_likelihood,
        "effective_draws": sample.effective_size,
        "proposed_draws": len(sample.points),
        "largest_weight": sample.weights.max(),
        "sample_volatility": posterior.prior.volatility,
    }
    details |= measurement_details(posterior.objective, centre, data)
    if gain is not None:
        details |= {
            "second_factor_gain": gain,
            "second_factor_p": second_factor_p(gain, one_factor, len(data) * options.dt),
        }
    draws = pd.DataFrame(vectors[:, :TAIL], columns=list(FITTED))
    if centre[TAIL]:
        draws["shock_dof"] = _significant(1 / vectors[:, TAIL])
    return Estimate(
        params=_params(centre),
        covariance=np.cov((vectors - vectors[0])[:, :TAIL].T),
        converged=sample.effective_size >= ENOUGH_DRAWS or not posterior.prior.free.size,
        criterion=-log_likelihood,
        details=details,
        warnings=warnings,
        draws=draws,
    )


def posterior_of(data: Observations, options: FitOptions) -> tuple[Posterior, Floats]:
    """The posterior, and a vector from which to look for its modes."""
    objective = _Unpenalised(**vars(with_fitted_constants(standardised_objective(data, options))))
    if objective.kind == "range":
        objective = replace(objective, measure_weight=RANGE_WEIGHT)
    space, scale = search_space(data.values, options), float(np.std(data.values))
    volatility = scale / np.sqrt(options.dt)
    prior = Prior(
        np.r_[space.lower, objective.lower[TAIL:]], np.r_[space.upper, objective.upper[TAIL:]], volatility
    )
    level = np.abs(data.values - data.values.mean()).mean() * np.sqrt(np.pi / 2 / options.dt)
    start = np.array([data.values.mean() / options.dt, level, 0, 1, 1, 0, 4, 0.08, *objective.lower[OFFSET:]])
    return Posterior(objective, Coordinates(scale, options.dt), prior), start


def against_one_factor(posterior: Posterior, mode: Mode) -> tuple[float, Params]:
    """The log likelihood at a mode less that at the one-factor model's mode, and the latter's parameters."""
    one_factor = posterior.holding(Z_INF, 0.0).holding(TAU_Z, posterior.prior.upper[TAU_Z])
    rival = one_factor.modes(posterior.vector(mode))[0]
    return mode.log_likelihood - rival.log_likelihood, _params(one_factor.vector(rival))


def _params(vector: Floats) -> Params:
    return as_params(vector[:TAIL], 1 / vector[TAIL] if vector[TAIL] else None)


def _sample(
    posterior: Posterior,
    modes: list[Mode],
    gain: float | None,
    rng: np.random.Generator,
    progress: Callable[[float], None],
) -> WeightedSample:
    if not posterior.prior.free.size:
        return WeightedSample(np.empty((1, 0)), np.array([modes[0].log_density]), np.ones(1))
    masses = np.array([mode.log_mass for mode in modes])
    mixture = [
        Component(share, mode.normals, np.linalg.inv(mode.information).astype(np.float64))
        for mode, mass, share in zip(modes, masses, softmax(masses / 2), strict=True)
        if mass > masses.max() - _RELEVANT
    ]
    if gain is not None and gain < _FIRM_GAIN:
        mixture += _broad_components(posterior.prior, mixture[0])
        return importance_sample(posterior.log_density, mixture, THOROUGH_EFFORT, rng, progress)
    return importance_sample(posterior.log_density, mixture, USUAL_EFFORT, rng, progress)


def _broad_components(prior: Prior, main: Component) -> list[Component]:
    """A factor that all but vanishes leaves its time scale and leverage to the prior, far from any mode."""
    loose, split = np.isin(prior.free, (TAU_Y, TAU_Z, RHO)), prior.free == Z_INF
    scale = np.diag(np.select([loose, split], [1.0, 0.4], np.diag(main.scale)))
    return [
        Component(0.4, np.select([loose, split], [0.0, share], main.centre), scale) for share in _FAST_SHARES
    ]


def _significant(values: Floats) -> Floats:
    """Six digits are far more than the sampler's error, and keep a saved fit small."""
    return np.array([float(f"{value:.6g}") for value in values.flat]).reshape(values.shape)


def _rounded(vectors: Floats, prior: Prior) -> Floats:
    return np.where(prior.lower < prior.upper, _significant(vectors), vectors)


def _centre(posterior: Posterior, vectors: Floats, log_densities: Floats) -> tuple[Floats, tuple[str, ...]]:
    """Each parameter's median, unless together they make a model that the data reject."""
    medians = np.median(vectors, axis=0)
    if posterior.log_density(posterior.prior.normals(medians[None]))[0] > np.median(log_densities) - _VALLEY:
        return medians, ()
    return vectors[log_densities.argmax()], (
        "The data allow two quite different readings, and the intervals span both. The estimate is the most "
        "probable draw, since the medians would mix the two. Look at the posterior of each parameter.",
    )
