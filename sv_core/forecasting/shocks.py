"""The random numbers of simulated paths. No parameter changes them, so a small change gives a small change."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import chebyshev
from scipy.special import gammaincinv, ndtr, ndtri

from ..arrays import Floats

MOST_PATHS = 65_536
_KEPT = 2_300_000
"""So many of the default seed's normals are drawn only once: enough for a year's forecast, in 18 MB."""
_SCORE_LIMIT, _DEGREE = 4.5, 12
"""The log of a χ² quantile is a polynomial of this degree in its normal score, to about five digits."""


def normals(seed: int, shapes: Sequence[tuple[int, ...]]) -> Iterator[Floats]:
    """Arrays of these shapes, one after the other from the seed's stream of standard normals."""
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    if seed or ends[-1] > _KEPT:
        return map(np.random.default_rng(seed).standard_normal, shapes)
    return map(np.reshape, np.split(_kept_normals(), ends)[:-1], shapes)


@cache
def _kept_normals() -> Floats:
    return np.random.default_rng(0).standard_normal(_KEPT)


def student_scales(seed: int, dofs: Floats, horizon: int, count: int) -> Iterator[Floats]:
    """For each period, what turns each path's normal shock into a Student-t. The paths take `dofs` in turn."""
    pool = _scale_pool(tuple(dofs))
    stretches = sliding_window_view(pool, count)[: len(pool) // 2 : len(dofs)]
    return (
        stretches[start] for start in np.random.default_rng([seed, 1]).integers(len(stretches), size=horizon)
    )


@lru_cache(maxsize=8)
def _scale_pool(dofs: tuple[float, ...]) -> Floats:
    """Evenly spaced quantiles of the scale in a fixed shuffle, twice over, so that a stretch can start anywhere."""
    dof, knots = np.array(dofs), chebyshev.chebpts1(_DEGREE + 1)
    logs = np.log((dof - 2) / (2 * gammaincinv(dof / 2, ndtr(_SCORE_LIMIT * knots)[:, None]))) / 2
    size = len(dof) * math.ceil(MOST_PATHS / len(dof))
    scores = _shuffled_scores(size).reshape(-1, len(dof)) / _SCORE_LIMIT
    scales = np.exp(chebyshev.chebval(scores, chebyshev.chebfit(knots, logs, _DEGREE), tensor=False))
    return np.tile(scales.ravel(), 2)


@lru_cache(maxsize=4)
def _shuffled_scores(size: int) -> Floats:
    return ndtri((np.random.default_rng(0).permutation(size) + 0.5) / size)
