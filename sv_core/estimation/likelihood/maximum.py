"""Maximum likelihood through the volatility filter. This method is not in the paper."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.linalg import eigh
from scipy.ndimage import minimum_filter1d

from ...arrays import Floats
from ...data.intake import Observations
from ...filtering.measurement import CONSTANTS, Measurement, kinds_in, measures_of
from ...filtering.periods import Periods, halted
from ...filtering.simulation import simulate_measured
from ...model.params import Params
from ...model.quantities import QUANTITIES
from ..coordinates import NU, Coordinates
from ..estimate import Estimate, SearchSpace, as_params, as_vector, search_space
from ..options import FitOptions
from .basins import highest_maximum, holding_constants
from .objective import OFFSET, TAIL, Objective, constants_point
from .search import Optimum, maximise

DOF_RANGE = QUANTITIES["shock_dof"].search
MEASURED_NU_FLOOR = 3.0
"""Ranges show how much the volatility itself moves, and above ν = 4 the model cannot move that much."""
MEASURE_WEIGHT = 0.35
"""Ranges have quirks of a few days that returns lack. At full weight these shorten τ_Y and thin the tails."""
FEWEST_MEASURES = 100
"""With fewer usable ranges or realized variances, a fit goes by the returns alone."""

_REFIT = 0.02
"""The gain in log likelihood at which a bootstrap refit stops."""
_NEW_SEARCH = 1.5
"""A series that has grown by this factor since its last full search may have its optimum elsewhere."""
_FLATTEST = 0.25
_TICK_WINDOW = 21
_MANY_ZEROS = 0.1


def estimate(data: Observations, options: FitOptions) -> Estimate:
    """The maximum of the filter's likelihood, with a weak prior on tau_z, and its sandwich errors."""
    coordinates, space = Coordinates(float(np.std(data.values)), options.dt), _space(data, options)
    objective, optimum = highest_maximum(standardised_objective(data, options), options.shock == "auto")
    point, params = optimum.point, partial(_params, coordinates, space)

    def refit(returns: Floats, measures: Floats = objective.measures) -> Params:
        """A simulated sample gets the data's own gaps."""
        other = replace(
            objective,
            returns=np.where(
                np.isnan(objective.returns), np.nan, _without_zeros(returns) / coordinates.scale
            ),
            measures=np.where(np.isnan(objective.measures), np.nan, measures - np.log(coordinates.scale)),
        )
        return params(maximise(other, point, _REFIT).point)

    def resample(rng: np.random.Generator) -> Params:
        assert measurement is not None
        return refit(*simulate_measured(params(point), measurement, len(data), options.dt, rng))

    measurement = objective.measurement(point)
    covariance, jacobian = _covariance(objective, optimum), coordinates.jacobian(point)
    criterion = -_in_own_units(objective, point, data)
    details = {"log_likelihood": float(objective.penalty(point)) - criterion}
    if point[TAIL]:
        details["shock_dof_std_error"] = float(np.sqrt(covariance[TAIL, TAIL]) / point[TAIL] ** 2)
    return Estimate(
        params=params(point),
        covariance=covariance[:TAIL, :TAIL] * np.outer(jacobian, jacobian),
        converged=optimum.converged,
        criterion=criterion,
        refit=refit,
        resample=resample if measurement else None,
        space=space,
        details=details | measurement_details(objective, point, data),
        warnings=(*_shock_warnings(params(point), options), *_zero_warnings(data.values)),
    )


def standardised_objective(data: Observations, options: FitOptions) -> Objective:
    """The log likelihood of the data in units of the returns' standard deviation, over the search space."""
    coordinates, space = Coordinates(float(np.std(data.values)), options.dt), _space(data, options)
    ends = [*zip(*coordinates.box(space.lower, space.upper), strict=True)]
    ends.append((0.0, 0.0) if options.shock == "normal" else (1 / DOF_RANGE[1], 1 / DOF_RANGE[0]))
    if kind := _kind_to_fit(data):
        least, most = (
            constants_point(Measurement(kind, *end)) for end in zip(*CONSTANTS.values(), strict=True)
        )
        ends += zip(least, most, strict=True)
    periods = Periods.of(data, kind)
    returns = np.where(periods.returns == 0, _without_zeros(data.values), periods.returns)
    lower, upper = np.array(ends).T.copy()
    measures = periods.measures - np.log(coordinates.scale)
    return Objective(
        returns / coordinates.scale, lower, upper, measures, kind, MEASURE_WEIGHT if kind else 1.0
    )


def measurement_details(objective: Objective, point: Floats, data: Observations) -> dict[str, float]:
    """What a fit with ranges or realized variances adds to its details.

    Its `log_likelihood` is that of the returns alone, each given the earlier periods, so that it can be
    compared with that of a fit without them.
    """
    if (measurement := objective.measurement(point)) is None:
        return {}
    return measurement.as_details() | {
        "measured_periods": float(np.isfinite(objective.measures).sum()),
        "log_likelihood": _in_own_units(replace(objective, measure_weight=0.0), point, data)
        + float(objective.penalty(point)),
    }


def _in_own_units(objective: Objective, point: Floats, data: Observations) -> float:
    """The objective for the returns as they came: not standardised, and with their zeros."""
    scale, returns = float(np.std(data.values)), Periods.of(data, None).returns
    value = replace(objective, returns=returns / scale).values(point[None])[0]
    return float(value - np.isfinite(returns).sum() * np.log(scale))


@dataclass(frozen=True)
class Refit:
    """A point estimate without errors, which the filter and the forecasts take as they take a fit."""

    params: Params
    details: dict[str, float]
    converged: bool
    warnings: tuple[str, ...]
    searched: int
    """How many periods the last full search had."""


def refit(data: Observations, options: FitOptions, previous: Refit | None = None) -> Refit:
    """The estimate alone. `previous`, from fewer of the same periods, saves most of the search."""
    coordinates, objective = (
        Coordinates(float(np.std(data.values)), options.dt),
        standardised_objective(data, options),
    )
    near, searched = None, len(data)
    if previous and len(data) < _NEW_SEARCH * previous.searched:
        known = Measurement.from_details(previous.details, objective.kind) if objective.kind else None
        if known or not objective.kind:
            tail = 1 / (previous.params.shock_dof or np.inf)
            near = np.r_[coordinates.point(as_vector(previous.params)), tail, constants_point(known)]
            searched = previous.searched
    objective, optimum = highest_maximum(objective, options.shock == "auto", near)
    p, measurement = (
        _params(coordinates, _space(data, options), optimum.point),
        objective.measurement(optimum.point),
    )
    warnings = (*_shock_warnings(p, options), *_zero_warnings(data.values))
    return Refit(p, measurement.as_details() if measurement else {}, optimum.converged, warnings, searched)


def _kind_to_fit(data: Observations) -> str | None:
    """The realized variance is the more precise measure, unless it covers far fewer periods than the range."""
    counts = {
        kind: int(np.isfinite(measures_of(data, kind))[~halted(data.values)].sum()) for kind in kinds_in(data)
    }
    enough = max(FEWEST_MEASURES, max(counts.values(), default=0) / 2)
    return next((kind for kind, count in counts.items() if count >= enough), None)


def _space(data: Observations, options: FitOptions) -> SearchSpace:
    space = search_space(data.values, options)
    if space.free[NU] and _kind_to_fit(data):
        space.lower[NU] = min(space.lower[NU], MEASURED_NU_FLOOR)
    return space


def _params(coordinates: Coordinates, space: SearchSpace, point: Floats) -> Params:
    values = np.clip(coordinates.vector(point), space.lower, space.upper)
    return as_params(values, 1 / point[TAIL] if point[TAIL] else None)


def _without_zeros(returns: Floats) -> Floats:
    """Exact zeros make the likelihood unbounded, so each becomes a move too small for the price to show.

    The smallest move nearby stands for one tick. A move between two prices that round alike has a root mean
    square of 1/√6 ticks.
    """
    zeros, moves = np.flatnonzero(returns == 0), np.flatnonzero(returns)
    ticks = minimum_filter1d(np.abs(returns[moves]), _TICK_WINDOW)
    filled = returns.copy()
    filled[zeros] = np.interp(zeros, moves, ticks) / np.sqrt(6) * (-1.0) ** np.arange(len(zeros))
    return filled


def _covariance(objective: Objective, optimum: Optimum) -> Floats:
    """The sandwich H⁻¹ J H⁻¹, which holds when the model's density is not quite the data's.

    The information H is kept below the scores' outer product J, so that no error is smaller than a correct
    model would give, and above a share of it, since the objective need not be concave at a bound. The ridge
    gives a huge variance to a direction that the data do not see. The measurement's constants take their rows of
    H from J, which halves the passes over the data.
    """
    covariance, free = np.zeros((len(optimum.point),) * 2), objective.free
    if free.size:
        outer = optimum.scores.T @ optimum.scores
        ridge = np.diag(1e-6 + 1e-12 * np.diag(outer))
        information, own = outer.copy(), np.flatnonzero(free < OFFSET)
        if own.size:
            information[np.ix_(own, own)] = holding_constants(objective, optimum.point).information(
                optimum.point
            )
        ratios, directions = eigh(information + ridge, outer + ridge)
        root = directions / np.clip(ratios, _FLATTEST, 1)
        covariance[np.ix_(free, free)] = root @ root.T
    return covariance


def _shock_warnings(p: Params, options: FitOptions) -> list[str]:
    warnings = []
    if p.shock_dof is not None:
        why = (
            "The returns have more one-day jumps than the model allows, so this"
            if options.shock == "auto"
            else "This"
        )
        warnings.append(
            f"{why} fit uses a Student-t return shock with {p.shock_dof:.1f} degrees of freedom. That is an "
            "addition to the paper's model; a fit with the normal shock keeps to the published one."
        )
        if p.shock_dof < 1.01 * DOF_RANGE[0]:
            warnings.append(
                "The shock's degrees of freedom are at their lower bound, so the fitted variance is "
                "unreliable. Look for stale prices, unadjusted splits or other errors in the data."
            )
    return warnings


def _zero_warnings(returns: Floats) -> list[str]:
    stale = halted(returns)
    warnings = []
    if stale.any():
        warnings.append(
            f"{stale.sum():,} returns lie in runs of exact zeros. They count as periods without an observation, "
            "and the move that ends such a run counts as spread over it."
        )
    if (share := np.mean(returns[~stale] == 0)) >= _MANY_ZEROS:
        warnings.append(
            f"{share:.1%} of the returns are exactly zero, one or two at a time. The model reads these as very "
            "low volatility. Remove days without trading, or fit a later period."
        )
    return warnings
