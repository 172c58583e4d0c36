"""Where to look for the likelihood's highest maximum, and whether it needs the Student-t shock."""

from dataclasses import replace
from itertools import product

import numpy as np

from ...arrays import Floats
from ..coordinates import MU, RHO, TAU_Y, TAU_Z, Y_INF, Z_INF
from .objective import OFFSET, TAIL, Objective, constants_start
from .search import Optimum, maximise

STUDENT_EVIDENCE = 1.92
"""The gain in log likelihood at which "auto" takes the Student-t shock. Chance gives it 1 time in 40."""

_FINE, _ROUGH = 0.01, 0.3
"""Gains in log likelihood at which a search stops. Its last step then takes most of what is left."""
_ORDER_PREFERENCE = 3.0
"""The log likelihood by which an optimum with Y as the slower factor must beat one in the usual order."""
_MIRROR_LEVERAGES = np.linspace(0.05, 0.9, 8)
_T_RATIOS = (1.0, 4.0)
"""Outside this range of 1/shock_dof over its error, the likelihood-ratio test is a foregone conclusion."""


def highest_maximum(
    objective: Objective, test_shock: bool, near: Floats | None = None
) -> tuple[Objective, Optimum]:
    """The optimum, and its objective, which holds the normal shock if `test_shock` finds no need of another.

    Given a point `near` the optimum, the search looks nowhere else.
    """
    rough = None
    if near is None:
        # The drift hardly bears on the early choices, and with it held a gradient takes one pass of the filter.
        drift = np.clip(np.nanmean(objective.returns), objective.lower[MU], objective.upper[MU])
        searched = objective.holding(MU, drift)
        rough = _best_basin(searched)
        near = rough.point
    if rough is None or objective.kind:
        searched, rough = objective, maximise(objective, near, _FINE)
    if test_shock and not _needs_student(searched, rough):
        objective = objective.holding(TAIL, 0.0)
    return objective, rough if searched is objective else maximise(objective, rough.point, _FINE)


def with_fitted_constants(objective: Objective) -> Objective:
    """The objective with the measurement's constants, if it has any, held at their estimates.

    Every basin agrees on them, the data fix them closely, and with them held a gradient takes one pass.
    """
    if objective.kind is None:
        return objective
    return holding_constants(objective, maximise(objective, _usual_start(objective), _ROUGH).point)


def holding_constants(objective: Objective, point: Floats) -> Objective:
    lower, upper = (np.r_[bound[:OFFSET], point[OFFSET:]] for bound in (objective.lower, objective.upper))
    return replace(objective, lower=lower, upper=upper)


def _start(objective: Objective, share: float, tau_y: float, tau_z: float, rho: float) -> Floats:
    level = np.nanmean(np.abs(objective.returns - np.nanmean(objective.returns))) * np.sqrt(np.pi / 2)
    fast = share if objective.upper[Z_INF] else 1.0
    own = 0, fast * level, (1 - fast) * level, np.log(tau_y), np.log(tau_z), rho, 0.28, 0.08
    return objective.clipped(np.r_[own, constants_start(objective)])


def _usual_start(objective: Objective) -> Floats:
    return _start(objective, 0.5, 25, 400, -0.5)


def _best_basin(objective: Objective) -> Optimum:
    """The best of rough searches from a usual start, the likeliest of eight others, and the mirror image."""
    first = maximise(objective, _usual_start(objective), _ROUGH)
    if objective.kind:
        first = replace(first, scores=first.scores[:, objective.free < OFFSET])
        objective = holding_constants(objective, first.point)
    scales = ((3, 40), (10, 100), (60, 150), (100, 2000))
    others = np.array(
        [_start(objective, share, *taus, first.point[RHO]) for share, taus in product((0.3, 0.7), scales)]
    )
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
    tail = np.searchsorted(objective.free, TAIL)
    error = np.sqrt(np.linalg.pinv(student.scores.T @ student.scores, hermitian=True)[tail, tail])
    doubtful, obvious = _T_RATIOS
    if not doubtful * error < student.point[TAIL] < obvious * error:
        return bool(student.point[TAIL] > max(doubtful * error, 2 * objective.lower[TAIL]))
    normal = maximise(objective.holding(TAIL, 0.0), student.point, _ROUGH)
    return student.value > normal.value + STUDENT_EVIDENCE
