"""Find a local maximum of the log likelihood.

SciPy's bounded methods start from an identity Hessian and need several times as many passes over the data.
Here the outer product of the scores (Berndt, Hall, Hall and Hausman) approximates the Hessian for free, and BFGS
updates refine it near the maximum.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from ...arrays import Floats
from ..coordinates import TAU_Z
from .objective import Objective

_MAX_STEPS = 100
_SAME_OPTIMUM = 2.0
"""Points within this much log likelihood of an optimum, on its own quadratic model, belong to it."""
_NEAR_MAXIMUM = 6.0
"""The expected gain in log likelihood below which the BFGS updates take over."""
_DAMPING = 0.5
"""One update keeps at least this share of the information, so that a ripple cannot cause a wild step."""
_TRUST_REGION = np.array([0.5, 0.5, 0.5, 1.0, 1.0, 0.4, 0.2, 0.1, 0.3, 0.15, 0.15, 0.4])
"""How far one step may move each coordinate."""
_BACKTRACKS = 0.5 ** np.array([1, 2, 3, 4, 6, 8, 10, 12])


@dataclass(frozen=True)
class Optimum:
    point: Floats
    value: float
    converged: bool
    scores: Floats
    """Each period's derivatives by the free coordinates, one small step before `point`."""


def maximise(objective: Objective, start: Floats, tolerance: float, known: Optimum | None = None) -> Optimum:
    """Stops when a Newton step is expected to gain less than `tolerance` in log likelihood.

    A search that is clearly bound for the `known` optimum ends there at once.
    """
    point, free = objective.clipped(start), objective.free
    value, scores = objective.scores(point)
    if not free.size:
        return Optimum(point, value, True, scores)
    information, fresh = _outer_product(scores, free), True
    for _ in range(_MAX_STEPS):
        gradient = scores.sum(axis=0)
        step = _newton_step(objective, point, gradient, information)
        gain = gradient @ step[free] - 0.5 * step[free] @ information @ step[free]
        if gain < tolerance:
            return Optimum(objective.clipped(point + step), value + gain, True, scores)
        trial = objective.clipped(point + step)
        if known and value < known.value and _drop(known, trial, free) < _SAME_OPTIMUM:
            return known
        trial_value, trial_scores = objective.scores(trial)
        if not trial_value > value:
            shorter = objective.clipped(point + np.outer(_BACKTRACKS, step))
            values = objective.values(shorter)
            if not values.max() > value:
                if fresh:
                    break
                information, fresh = _outer_product(scores, free), True
                continue
            trial = shorter[values.argmax()]
            trial_value, trial_scores = objective.scores(trial)
        fresh = gain > _NEAR_MAXIMUM
        if fresh:
            information = _outer_product(trial_scores, free)
        else:
            information = _updated(information, (trial - point)[free], gradient - trial_scores.sum(axis=0))
        point, value, scores = trial, trial_value, trial_scores
    return Optimum(point, value, False, scores)


def _drop(optimum: Optimum, point: Floats, free: np.ndarray) -> float:
    offset = (point - optimum.point)[free]
    return float(0.5 * offset @ _outer_product(optimum.scores, free) @ offset)


def _outer_product(scores: Floats, free: np.ndarray) -> Floats:
    """With the prior's information, and a ridge for any direction that the data do not see."""
    centred = scores - scores.mean(axis=0)
    return centred.T @ centred + np.diag(0.01 / _TRUST_REGION[free] ** 2 + (free == TAU_Z))


def _newton_step(objective: Objective, point: Floats, gradient: Floats, information: Floats) -> Floats:
    """The maximum of the quadratic model within the bounds and the trust region."""
    free = objective.free
    low = np.maximum((objective.lower - point)[free], -_TRUST_REGION[free])
    high = np.minimum((objective.upper - point)[free], _TRUST_REGION[free])
    sizes = np.sqrt(np.diag(information))
    root = np.linalg.cholesky(information / np.outer(sizes, sizes) + 1e-10 * np.eye(len(free)))
    target = np.linalg.solve(root, gradient / sizes)
    step = np.zeros_like(point)
    step[free] = lsq_linear(root.T, target, (low * sizes, high * sizes), method="bvls").x / sizes
    return step


def _updated(information: Floats, move: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping, which stays positive definite where the objective is not concave."""
    expected = information @ move
    modelled, seen = move @ expected, move @ change
    if seen < _DAMPING * modelled:
        trust = (1 - _DAMPING) * modelled / (modelled - seen)
        change = trust * change + (1 - trust) * expected
    return information - np.outer(expected, expected) / modelled + np.outer(change, change) / (move @ change)
