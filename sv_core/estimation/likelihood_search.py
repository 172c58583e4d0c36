"""Climb the likelihood surface to a local maximum.

SciPy's bounded methods start from an identity Hessian and need several times as many passes over the data.
Here the outer product of the scores (Berndt, Hall, Hall and Hausman) gives the curvature for free, and BFGS
updates refine it near the top.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from ..arrays import Floats
from .likelihood_surface import TAU_Z, Surface

_MAX_STEPS = 100
_SAME_SUMMIT = 2.0
"""Points within this much log likelihood of a summit, on its own quadratic model, belong to it."""
_NEAR_TOP = 6.0
"""The expected gain in log likelihood below which the BFGS updates take over."""
_DAMPING = 0.5
"""One update keeps at least this share of the curvature, so that a ripple cannot cause a wild step."""
_REACH = np.array([0.5, 0.5, 0.5, 1.0, 1.0, 0.4, 0.2, 0.1])
"""How far one step may move each coordinate."""
_BACKTRACKS = 0.5 ** np.array([1, 2, 3, 4, 6, 8, 10, 12])


@dataclass(frozen=True)
class Summit:
    point: Floats
    value: float
    converged: bool
    scores: Floats
    """Each period's derivatives by the free coordinates, one small step before `point`."""


def climb(surface: Surface, start: Floats, tolerance: float, known: Summit | None = None) -> Summit:
    """Stops when a Newton step is expected to gain less than `tolerance` in log likelihood.

    A climb that is clearly bound for the `known` summit ends there at once.
    """
    point, free = surface.clipped(start), surface.free
    value, scores = surface.scores(point)
    if not free.size:
        return Summit(point, value, True, scores)
    curvature, fresh = _outer_product(scores, free), True
    for _ in range(_MAX_STEPS):
        slope = scores.sum(axis=0)
        step = _newton_step(surface, point, slope, curvature)
        gain = slope @ step[free] - 0.5 * step[free] @ curvature @ step[free]
        if gain < tolerance:
            return Summit(surface.clipped(point + step), value + gain, True, scores)
        trial = surface.clipped(point + step)
        if known and value < known.value and _drop(known, trial, free) < _SAME_SUMMIT:
            return known
        trial_value, trial_scores = surface.scores(trial)
        if not trial_value > value:
            shorter = surface.clipped(point + np.outer(_BACKTRACKS, step))
            values = surface.values(shorter)
            if not values.max() > value:
                if fresh:
                    break
                curvature, fresh = _outer_product(scores, free), True
                continue
            trial = shorter[values.argmax()]
            trial_value, trial_scores = surface.scores(trial)
        fresh = gain > _NEAR_TOP
        if fresh:
            curvature = _outer_product(trial_scores, free)
        else:
            curvature = _updated(curvature, (trial - point)[free], slope - trial_scores.sum(axis=0))
        point, value, scores = trial, trial_value, trial_scores
    return Summit(point, value, False, scores)


def _drop(summit: Summit, point: Floats, free: np.ndarray) -> float:
    offset = (point - summit.point)[free]
    return float(0.5 * offset @ _outer_product(summit.scores, free) @ offset)


def _outer_product(scores: Floats, free: np.ndarray) -> Floats:
    """With the prior's curvature, and a ridge for any direction that the data do not see."""
    centred = scores - scores.mean(axis=0)
    return centred.T @ centred + np.diag(0.01 / _REACH[free] ** 2 + (free == TAU_Z))


def _newton_step(surface: Surface, point: Floats, slope: Floats, curvature: Floats) -> Floats:
    """The maximum of the quadratic model within the bounds and the reach."""
    free = surface.free
    low = np.maximum(surface.lower - point, -_REACH)[free]
    high = np.minimum(surface.upper - point, _REACH)[free]
    sizes = np.sqrt(np.diag(curvature))
    root = np.linalg.cholesky(curvature / np.outer(sizes, sizes) + 1e-10 * np.eye(len(free)))
    target = np.linalg.solve(root, slope / sizes)
    step = np.zeros_like(point)
    step[free] = lsq_linear(root.T, target, (low * sizes, high * sizes), method="bvls").x / sizes
    return step


def _updated(curvature: Floats, move: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping, which stays positive definite where the surface is not concave."""
    expected = curvature @ move
    modelled, seen = move @ expected, move @ change
    if seen < _DAMPING * modelled:
        trust = (1 - _DAMPING) * modelled / (modelled - seen)
        change = trust * change + (1 - trust) * expected
    return curvature - np.outer(expected, expected) / modelled + np.outer(change, change) / (move @ change)
