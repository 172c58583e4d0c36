"""Find a local maximum of a log likelihood or a log posterior.

SciPy's bounded methods start from an identity Hessian and need several times as many passes over the data.
Here the outer product of the scores (Berndt, Hall, Hall and Hausman) approximates the Hessian for free, and BFGS
updates refine it near the maximum.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...arrays import Floats
from ..space import Box, Named

_MAX_STEPS = 100
_SAME_OPTIMUM = 2.0
"""Points within this much log density of an optimum, on its own quadratic model, belong to it."""
_NEAR_MAXIMUM = 6.0
"""The expected gain in log density below which the BFGS updates take over."""
_DAMPING = 0.5
"""One update keeps at least this share of the information, so that a ripple cannot cause a wild step."""
_BACKTRACKS = 0.5 ** np.array([1, 2, 3, 4, 6, 8, 10, 12])

Scored = tuple[float, Floats]


class LogDensity(Protocol):
    """A sum over periods, at points that follow its box. The other arrays hold the free coordinates alone."""

    @property
    def box(self) -> Box: ...

    @property
    def trust_region(self) -> Floats:
        """How far one step may move each coordinate."""

    @property
    def ridge(self) -> Floats:
        """The information that the scores do not show: the prior's, or a little where there is none."""

    @property
    def gradient_step(self) -> Floats:
        """For forward differences."""

    def values(self, points: Floats) -> Floats: ...

    def shares(self, points: Floats) -> Floats:
        """Each period's share of the values, one row a period."""


@dataclass(frozen=True)
class Optimum:
    point: Named
    value: float
    converged: bool
    scores: Floats
    """Each period's derivatives by the free coordinates, one small step before `point`."""
    information: Floats
    """Their outer product, with the ridge."""

    def holds(self, offset: Floats) -> bool:
        """Whether a point so far off in the free coordinates belongs to this optimum."""
        return bool(offset @ self.information @ offset / 2 < _SAME_OPTIMUM)


def scores_at(density: LogDensity, points: Sequence[Floats]) -> list[Scored]:
    """For each point its value, and each period's share of its derivatives by the free coordinates.

    The shares sum to the gradient, and their outer product estimates the information.
    """
    sizes, moves = zip(*(density.box.inward_moves(x, density.gradient_step) for x in points), strict=True)
    stencils = [np.vstack([point, point + move]) for point, move in zip(points, moves, strict=True)]
    by_point = np.hsplit(density.shares(np.vstack(stencils)), len(points))
    return [
        (float(shares[:, 0].sum()), (shares[:, 1:] - shares[:, :1]) / size)
        for shares, size in zip(by_point, sizes, strict=True)
    ]


def maximise(density: LogDensity, start: Named, tolerance: float, known: Sequence[Optimum] = ()) -> Optimum:
    return maxima(density, [start], tolerance, known)[0]


def maxima(
    density: LogDensity,
    starts: Sequence[Named],
    tolerance: float,
    known: Sequence[Optimum] = (),
    floor: float = -np.inf,
    ripple: float = 0.0,
) -> list[Optimum]:
    """A search from each start, in the order in which they end. They keep in step, to share the filter's passes.

    Each stops when a Newton step is expected to gain less than `tolerance`. One that is clearly bound for a `known`
    optimum, or for another search's, returns that one. One that would stay under `floor`, even with ten times its
    expected gain, stops where it is. So does one whose shortened steps gain no more than a `ripple`.
    """
    found = list(known)
    searches = [_search(density, start, tolerance, found, floor, ripple) for start in starts]
    wanted = {search: next(search) for search in searches}
    while wanted:
        for search, scored in zip([*wanted], scores_at(density, [*wanted.values()]), strict=True):
            try:
                wanted[search] = search.send(scored)
            except StopIteration as end:
                found.append(end.value)
                del wanted[search]
    return found[len(known) :]


def _search(
    density: LogDensity, start: Named, tolerance: float, known: Sequence[Optimum], floor: float, ripple: float
) -> Generator[Floats, Scored, Optimum]:
    """Yields each point at which it needs the scores."""
    box = density.box
    free, point = box.lower < box.upper, box.array(start)
    value, scores = yield point
    information, fresh, converged = _information(density, scores), True, not free.any()
    for _ in range(0 if converged else _MAX_STEPS):
        gradient, step = scores.sum(axis=0), np.zeros_like(point)
        room = (box.lower - point)[free], (box.upper - point)[free]
        step[free] = _newton_step(
            gradient, information, *np.clip(room, -density.trust_region, density.trust_region)
        )
        gain = gradient @ step[free] - 0.5 * step[free] @ information @ step[free]
        trial = box.clipped(point + step)
        for optimum in known:
            if value < optimum.value and optimum.holds((trial - box.array(optimum.point))[free]):
                return optimum
        if converged := gain < tolerance:
            point, value = trial, value + gain
        if converged or value + 10 * gain < floor:
            break
        trial_value, trial_scores = yield trial
        if not trial_value > value:
            shorter = box.clipped(point + np.outer(_BACKTRACKS, step))
            values = density.values(shorter)
            if not values.max() > value + ripple:
                if fresh:
                    break
                information, fresh = _information(density, scores), True
                continue
            trial = shorter[values.argmax()]
            trial_value, trial_scores = yield trial
        if fresh := gain > _NEAR_MAXIMUM:
            information = _information(density, trial_scores)
        else:
            information = _updated(information, (trial - point)[free], gradient - trial_scores.sum(axis=0))
        point, value, scores = trial, trial_value, trial_scores
    return Optimum(box.named(point), value, bool(converged), scores, _information(density, scores))


def _information(density: LogDensity, scores: Floats) -> Floats:
    total = scores.sum(axis=0)
    return scores.T @ scores - np.outer(total, total) / len(scores) + np.diag(density.ridge)


def _newton_step(gradient: Floats, information: Floats, low: Floats, high: Floats) -> Floats:
    """The maximum of the quadratic model between two corners."""
    sizes = np.sqrt(np.diag(information))
    scaled = information / np.outer(sizes, sizes) + 1e-10 * np.eye(len(sizes))
    step = np.linalg.solve(scaled, gradient / sizes) / sizes
    if ((low <= step) & (step <= high)).all():
        return step
    from scipy.optimize import lsq_linear

    root = np.linalg.cholesky(scaled)
    target = np.linalg.solve(root, gradient / sizes)
    return np.clip(
        lsq_linear(root.T, target, (low * sizes, high * sizes), method="bvls").x / sizes, low, high
    )


def _updated(information: Floats, move: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping, which stays positive definite where the objective is not concave."""
    expected = information @ move
    modelled, seen = move @ expected, move @ change
    if seen < _DAMPING * modelled:
        trust = (1 - _DAMPING) * modelled / (modelled - seen)
        change = trust * change + (1 - trust) * expected
    return information - np.outer(expected, expected) / modelled + np.outer(change, change) / (move @ change)
