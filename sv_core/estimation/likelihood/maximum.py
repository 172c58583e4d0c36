"""Maximum likelihood through the volatility filter. This method is not in the paper."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh

from ...arrays import Floats
from ...data.intake import Observations
from ...filtering.measurement import Measurement
from ...filtering.simulation import simulate_measured
from ...model.params import Params
from ...model.simulation import simulate_path
from ..coordinates import propagated
from ..estimate import Estimate, Progress
from ..options import FitOptions
from ..record import DataStamp
from ..space import Named
from .basins import highest_maximum
from .objective import Objective, constants_of
from .problem import Problem, without_zeros
from .search import Optimum, maximise

MEASURE_WEIGHT = 0.35
"""Ranges have quirks of a few days that returns lack. At full weight these shorten τ_Y and thin the tails."""

_REFIT = 0.02
"""The gain in log likelihood at which a bootstrap refit stops."""
_NEW_SEARCH = 1.5
"""A series that has grown by this factor since its last full search may have its optimum elsewhere."""
_LEAST_CURVATURE = 0.25


def estimate(data: Observations, options: FitOptions, progress: Progress | None = None) -> Estimate:
    """The maximum of the filter's likelihood, with a weak prior on tau_z, and its sandwich errors."""
    problem, optimum = _solved(Problem.of(data, options, MEASURE_WEIGHT), options)
    objective, point, scale = problem.objective, optimum.point, problem.coordinates.scale
    p, measurement = problem.params(point), objective.measurement(point)

    def resample(rng: np.random.Generator) -> Params:
        """A simulated sample gets the data's own gaps."""
        if measurement:
            returns, measures = simulate_measured(p, measurement, len(data), options.dt, rng)
        else:
            returns, measures = simulate_path(p, len(data), options.dt, rng)[0], objective.measures
        other = replace(
            objective,
            returns=np.where(np.isnan(objective.returns), np.nan, without_zeros(returns) / scale),
            measures=np.where(np.isnan(objective.measures), np.nan, measures - np.log(scale)),
        )
        return problem.params(maximise(other, point, _REFIT).point)

    own = {name: point[name] for name in problem.space.bounds}
    covariance = _covariance(objective, optimum)[: len(own), : len(own)]
    covariance = propagated(problem.coordinates.values, own, [*own], covariance)
    variances = problem.space.named(covariance.diagonal())
    dof_error = np.sqrt(variances["shock_dof"]) if p.shock_dof else None
    return Estimate(
        params=p,
        space=problem.space,
        covariance=covariance,
        converged=optimum.converged,
        criterion=-problem.value(point),
        facts=(replace(problem.likelihood(point), shock_dof_std_error=dof_error), measurement),
        resample=resample,
    )


@dataclass(frozen=True)
class Refit:
    """A point estimate without errors, which the filter and the forecasts take as they take a fit."""

    params: Params
    details: dict[str, float]
    converged: bool
    searched: int
    """How many periods the last full search had."""
    options: FitOptions
    data: DataStamp


def refit(data: Observations, options: FitOptions, previous: Refit | None = None) -> Refit:
    """The estimate alone. `previous`, from fewer of the same periods, saves most of the search."""
    problem, near, searched = Problem.of(data, options, MEASURE_WEIGHT), None, len(data)
    if previous and len(data) < _NEW_SEARCH * previous.searched:
        kind = problem.objective.kind
        known = Measurement.from_details(previous.details, kind) if kind else None
        if known or not kind:
            values = previous.params.as_dict() | {"shock_dof": previous.params.shock_dof or np.inf}
            near = problem.coordinates.point({name: values[name] for name in problem.space.bounds})
            near, searched = near | constants_of(known), previous.searched
    problem, optimum = _solved(problem, options, near)
    measurement = problem.objective.measurement(optimum.point)
    details = measurement.as_details() if measurement else {}
    return Refit(
        problem.params(optimum.point), details, optimum.converged, searched, options, DataStamp("", len(data))
    )


def _solved(problem: Problem, options: FitOptions, near: Named | None = None) -> tuple[Problem, Optimum]:
    optimum = highest_maximum(problem.objective, options.shock == "auto", near)
    return problem if "shock_dof" in optimum.point else problem.with_normal_shock(), optimum


def _covariance(objective: Objective, optimum: Optimum) -> Floats:
    """The sandwich H⁻¹ J H⁻¹, which holds when the model's density is not quite the data's.

    The information H is kept below the scores' outer product J, so that no error is smaller than a correct
    model would give, and above a share of it, since the objective need not be concave at a bound. The ridge
    gives a huge variance to a direction that the data do not see. The measurement's constants take their rows of
    H from J, which halves the passes over the data.
    """
    box, held = objective.box, objective.holding_constants(optimum.point)
    covariance, free = np.zeros((len(box.bounds),) * 2), box.lower < box.upper
    if free.any():
        outer = optimum.scores.T @ optimum.scores
        ridge = np.diag(1e-6 + 1e-12 * np.diag(outer))
        information, own = outer.copy(), len(held.box.free)
        if own:
            information[:own, :own] = held.information(box.array(optimum.point))
        ratios, directions = eigh(information + ridge, outer + ridge)
        root = directions / np.clip(ratios, _LEAST_CURVATURE, 1)
        covariance[np.ix_(free, free)] = root @ root.T
    return covariance
