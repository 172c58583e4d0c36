"""Where to look for the likelihood's highest maximum, and whether it needs the Student-t shock."""

from dataclasses import replace
from itertools import product

import numpy as np

from ...filtering.measurement import Measurement
from ..space import Named
from .objective import Objective, constants_of
from .search import Optimum, maximise

STUDENT_EVIDENCE = 1.92
"""The gain in log likelihood at which "auto" takes the Student-t shock. Chance gives it 1 time in 40."""

_FINE, _ROUGH = 0.01, 0.3
"""Gains in log likelihood at which a search stops. Its last step then takes most of what is left."""
_ORDER_PREFERENCE = 3.0
"""The log likelihood by which an optimum with Y as the slower factor must beat one in the usual order."""
_MIRROR_LEVERAGES = np.linspace(0.05, 0.9, 8)
_OTHER_FACTOR = {"y_inf": "z_inf", "z_inf": "y_inf", "tau_y": "tau_z", "tau_z": "tau_y"}
_T_RATIOS = (1.0, 4.0)
"""Outside this range of 1/shock_dof over its error, the likelihood-ratio test is a foregone conclusion."""


def highest_maximum(objective: Objective, test_shock: bool, near: Named | None = None) -> Optimum:
    """Its point lacks `shock_dof` if `test_shock` finds no need of more than the normal shock.

    Given a point `near` the optimum, the search looks nowhere else.
    """
    rough = None
    if near is None:
        # The drift hardly bears on the early choices, and with it held a gradient takes one pass of the filter.
        searched = objective.holding(mu=np.clip(np.nanmean(objective.returns), *objective.box.bounds["mu"]))
        rough = _best_basin(searched)
        near = rough.point
    if rough is None or objective.kind:
        searched, rough = objective, maximise(objective, near, _FINE)
    if test_shock and not _needs_student(searched, rough):
        objective = objective.with_normal_shock()
    return rough if searched is objective else maximise(objective, rough.point, _FINE)


def first_optimum(objective: Objective) -> Optimum:
    """A rough search from a usual start. Every basin agrees on its measurement's constants."""
    return maximise(objective, start(objective, 0.5, 25, 400, -0.5), _ROUGH)


def start(objective: Objective, share: float, tau_y: float, tau_z: float, rho: float) -> dict[str, float]:
    """A point with Y's share of the level, the time scales in periods and rho_xy as given, and the rest typical."""
    level = np.nanmean(np.abs(objective.returns - np.nanmean(objective.returns))) * np.sqrt(np.pi / 2)
    fast = share if objective.box.bounds["z_inf"][1] else 1.0
    return {
        "y_inf": fast * level,
        "z_inf": (1 - fast) * level,
        "tau_y": np.log(tau_y),
        "tau_z": np.log(tau_z),
        "mu": 0,
        "rho_xy": rho,
        "rho_xz": 0,
        "nu": 0.28,
        "nu_z": 0.2,
        "shock_dof": 0.08,
        **constants_of(_first_measurement(objective)),
    }


def _first_measurement(objective: Objective) -> Measurement | None:
    """Typical constants, with the offset that these measures and returns suggest."""
    if objective.kind is None:
        return None
    typical, seen = Measurement.typical(objective.kind), np.isfinite(objective.measures)
    level = np.abs(objective.returns[seen]).mean() * np.sqrt(np.pi / 2)
    offset = np.log(np.exp(objective.measures[seen]).mean() / level) - 0.5 * typical.size - 0.07
    return replace(typical, offset=offset)


def _best_basin(objective: Objective) -> Optimum:
    """The best of rough searches from a usual start, the likeliest of eight others, and the mirror image."""
    first = first_optimum(objective)
    objective = objective.holding_constants(first.point)
    box, own = objective.box, slice(len(objective.box.free))
    first = replace(first, scores=first.scores[:, own], information=first.information[own, own])
    designs = product((0.3, 0.7), ((3, 40), (10, 100), (60, 150), (100, 2000)))
    others = np.array(
        [box.array(start(objective, share, *taus, first.point["rho_xy"])) for share, taus in designs]
    )
    second = maximise(objective, box.named(others[objective.values(others).argmax()]), _ROUGH, [first])
    best = max(first, second, key=_preference)

    # Only the leverage tells the factors apart, so exchanging them can lead to another optimum.
    mirror = {name: best.point[_OTHER_FACTOR.get(name, name)] for name in best.point}
    mirrors = box.array(mirror | {"rho_xy": np.copysign(_MIRROR_LEVERAGES, best.point["rho_xy"])})
    values = objective.values(mirrors)
    if values.max() > best.value or not _in_order(best.point):
        third = maximise(objective, box.named(mirrors[values.argmax()]), _ROUGH, [best])
        return max(best, third, key=_preference)
    return best


def _preference(optimum: Optimum) -> float:
    return optimum.value + _ORDER_PREFERENCE * _in_order(optimum.point)


def _in_order(point: Named) -> bool:
    return bool(point["tau_y"] <= point["tau_z"] or point["z_inf"] == 0)


def _needs_student(objective: Objective, student: Optimum) -> bool:
    """A likelihood-ratio test against the paper's normal shock, unless the t ratio settles the matter."""
    at, tail = objective.box.free.index("shock_dof"), student.point["shock_dof"]
    error = np.sqrt(np.linalg.pinv(student.scores.T @ student.scores, hermitian=True)[at, at])
    doubtful, obvious = _T_RATIOS
    if not doubtful * error < tail < obvious * error:
        return bool(tail > max(doubtful * error, 2 * objective.box.bounds["shock_dof"][0]))
    normal = maximise(objective.with_normal_shock(), student.point, _ROUGH)
    return student.value > normal.value + STUDENT_EVIDENCE
