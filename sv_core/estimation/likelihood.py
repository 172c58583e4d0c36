"""Maximum likelihood through the volatility filter. This method is not in the paper."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.linalg import eigh
from scipy.ndimage import minimum_filter1d

from ..arrays import Floats
from ..data.intake import Observations
from ..model.params import Params
from ..model.quantities import QUANTITIES
from .coordinates import MU, RHO, TAU_Y, TAU_Z, Y_INF, Z_INF, Coordinates
from .estimate import Estimate, SearchSpace, as_params, search_space
from .likelihood_objective import TAIL, Objective
from .likelihood_search import Optimum, maximise
from .options import FitOptions

DOF_RANGE = QUANTITIES["shock_dof"].search
STUDENT_EVIDENCE = 1.92
"""The gain in log likelihood at which "auto" takes the Student-t shock. Chance gives it 1 time in 40."""

_FINE, _REFIT, _ROUGH = 0.01, 0.02, 0.3
"""Gains in log likelihood at which a search stops. Its last step then takes most of what is left."""
_ORDER_PREFERENCE = 3.0
"""The log likelihood by which an optimum with Y as the slower factor must beat one in the usual order."""
_MIRROR_LEVERAGES = np.linspace(0.05, 0.9, 8)
_T_RATIOS = (1.0, 4.0)
"""Outside this range of 1/shock_dof over its error, the likelihood-ratio test is a foregone conclusion."""
_FLATTEST = 0.25
_TICK_WINDOW = 21
_MANY_ZEROS = 0.1
_LONG_STANDSTILL = 10


def estimate(data: Observations, options: FitOptions) -> Estimate:
    """The maximum of the filter's likelihood, with a weak prior on tau_z, and its sandwich errors."""
    returns = data.values
    coordinates = Coordinates(float(np.std(returns)), options.dt)
    space = search_space(returns, options)
    objective = _bounded_objective(
        _without_zeros(returns) / coordinates.scale, coordinates, space, options.shock != "normal"
    )
    # The drift hardly bears on the early choices, and with it held a gradient takes one pass of the filter.
    driftless = objective.holding(
        MU, np.clip(objective.returns.mean(), objective.lower[MU], objective.upper[MU])
    )
    rough = _best_basin(driftless)
    if options.shock == "auto" and not _needs_student(driftless, rough):
        objective = objective.holding(TAIL, 0.0)
    optimum = maximise(objective, rough.point, _FINE)
    point = optimum.point

    def params(at: Floats) -> Params:
        values = np.clip(coordinates.vector(at), space.lower, space.upper)
        return as_params(values, 1 / at[TAIL] if at[TAIL] else None)

    def refit(other: Floats) -> Params:
        moved = replace(objective, returns=_without_zeros(other) / coordinates.scale)
        return params(maximise(moved, point, _REFIT).point)

    covariance, jacobian = _covariance(objective, optimum), coordinates.jacobian(point)
    value = replace(objective, returns=returns / coordinates.scale).values(point[None])[0]
    criterion = float(len(returns) * np.log(coordinates.scale) - value)
    details = {"log_likelihood": float(objective.penalty(point)) - criterion}
    if point[TAIL]:
        details["shock_dof_std_error"] = float(np.sqrt(covariance[TAIL, TAIL]) / point[TAIL] ** 2)
    return Estimate(
        params=params(point),
        covariance=covariance[:TAIL, :TAIL] * np.outer(jacobian, jacobian),
        converged=optimum.converged,
        criterion=criterion,
        refit=refit,
        details=details,
        warnings=(
            *_shock_warnings(params(point), options),
            *_zero_warnings(returns),
        ),
    )


def standardised_objective(data: Observations, options: FitOptions) -> Objective:
    """The log likelihood of the returns in units of their standard deviation, over the search space."""
    coordinates = Coordinates(float(np.std(data.values)), options.dt)
    returns = _without_zeros(data.values) / coordinates.scale
    return _bounded_objective(
        returns, coordinates, search_space(data.values, options), options.shock != "normal"
    )


def _bounded_objective(
    returns: Floats, coordinates: Coordinates, space: SearchSpace, student: bool
) -> Objective:
    ends = coordinates.box(space.lower, space.upper)
    tail = 1 / np.array(DOF_RANGE[::-1]) if student else np.zeros(2)
    lower, upper = np.column_stack([ends, tail])
    return Objective(returns, lower, upper)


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


def _best_basin(objective: Objective) -> Optimum:
    """The best of rough searches from a usual start, the likeliest of eight others, and the mirror image."""
    level = np.abs(objective.returns - objective.returns.mean()).mean() * np.sqrt(np.pi / 2)

    def start(share: float, tau_y: float, tau_z: float, rho: float) -> Floats:
        fast = share if objective.upper[Z_INF] else 1.0
        levels = fast * level, (1 - fast) * level
        return objective.clipped(np.array([0, *levels, np.log(tau_y), np.log(tau_z), rho, 0.28, 0.08]))

    first = maximise(objective, start(0.5, 25, 400, -0.5), _ROUGH)
    scales = ((3, 40), (10, 100), (60, 150), (100, 2000))
    others = np.array([start(share, *taus, first.point[RHO]) for share, taus in product((0.3, 0.7), scales)])
    second = maximise(objective, others[objective.values(others).argmax()], _ROUGH, known=first)
    best = max(first, second, key=_preference)

    # Only the leverage tells the factors apart, so exchanging them can lead to another optimum.
    mirrors = np.tile(best.point, (len(_MIRROR_LEVERAGES), 1))
    mirrors[:, [Y_INF, Z_INF, TAU_Y, TAU_Z]] = best.point[[Z_INF, Y_INF, TAU_Z, TAU_Y]]
    mirrors[:, RHO] = np.copysign(_MIRROR_LEVERAGES, best.point[RHO])
    mirrors = objective.clipped(mirrors)
    values = objective.values(mirrors)
    if values.max() > best.value or not _in_order(best.point):
        return max(best, maximise(objective, mirrors[values.argmax()], _ROUGH, known=best), key=_preference)
    return best


def _preference(optimum: Optimum) -> float:
    return optimum.value + _ORDER_PREFERENCE * _in_order(optimum.point)


def _in_order(point: Floats) -> bool:
    return bool(point[TAU_Y] <= point[TAU_Z] or point[Z_INF] == 0)


def _needs_student(objective: Objective, student: Optimum) -> bool:
    """A likelihood-ratio test against the paper's normal shock, unless the t ratio settles the matter."""
    error = np.sqrt(np.linalg.pinv(student.scores.T @ student.scores, hermitian=True)[-1, -1])
    doubtful, obvious = _T_RATIOS
    if not doubtful * error < student.point[TAIL] < obvious * error:
        return bool(student.point[TAIL] > max(doubtful * error, 2 * objective.lower[TAIL]))
    normal = maximise(objective.holding(TAIL, 0.0), student.point, _ROUGH)
    return student.value > normal.value + STUDENT_EVIDENCE


def _covariance(objective: Objective, optimum: Optimum) -> Floats:
    """The sandwich H⁻¹ J H⁻¹, which holds when the model's density is not quite the data's.

    The information H is kept below the scores' outer product J, so that no error is smaller than a correct
    model would give, and above a share of it, since the objective need not be concave at a bound. The ridge
    gives a huge variance to a direction that the data do not see.
    """
    covariance, free = np.zeros((len(optimum.point),) * 2), objective.free
    if free.size:
        outer = optimum.scores.T @ optimum.scores
        ridge = np.diag(1e-6 + 1e-12 * np.diag(outer))
        ratios, directions = eigh(objective.information(optimum.point) + ridge, outer + ridge)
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
            "addition to the paper's model; a fit with the normal shock keeps to the published one. The "
            "analytic curves and moments leave it out, so they overstate this fit's autocorrelation."
        )
        if p.shock_dof < 1.01 * DOF_RANGE[0]:
            warnings.append(
                "The shock's degrees of freedom are at their lower bound, so the fitted variance is "
                "unreliable. Look for stale prices, unadjusted splits or other errors in the data."
            )
    return warnings


def _zero_warnings(returns: Floats) -> list[str]:
    share = np.mean(returns == 0)
    longest = int(np.diff(np.flatnonzero(np.r_[1, returns, 1])).max()) - 1
    if share < _MANY_ZEROS and longest < _LONG_STANDSTILL:
        return []
    return [
        f"{share:.1%} of the returns are exactly zero, up to {longest:,} in a row. The model has no stale "
        "prices and reads them as very low volatility. Remove days without trading, or fit a later period."
    ]
