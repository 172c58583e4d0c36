"""Adaptive multiple importance sampling, with mixtures of Student-t laws as the proposals.

After each round the mixture is refitted to the weighted draws (Cappé and others, 2008), and gains a component
where it is thinnest (Raftery and Bao, 2010). Every draw is weighted against all the rounds' proposals
together (Cornuet and others, 2012), so that none is wasted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import softmax

from ...arrays import Floats
from ..facts import RELIABLE_PARETO_K

_DOF = 9.0
_ROUND = 256
_MOST_ROUNDS = 24
_MOST_COMPONENTS = 10
_LEAST_SHARE = 0.04
"""Every component keeps this much of the draws, so that a minor mode is measured and not lost."""
_INERTIA = 80.0
"""A component's last shape counts as so many draws when it is refitted. With fewer it chases their noise."""
_HEAVY_WEIGHT = 6.0
"""A draw with so many times the mean weight shows where the proposal needs another component."""
_EM_STEPS = 2


@dataclass(frozen=True)
class Effort:
    effective_size: float
    """The sampler stops once its draws are worth so many independent ones."""
    powers: tuple[float, ...]
    """One for each round that it takes at least. The next proposal is fitted to the posterior with its
    likelihood raised to this power, which is wider, and so reaches into what the draws have missed."""


@dataclass(frozen=True)
class Mixture:
    """Each array has a row for each component."""

    shares: Floats
    centres: Floats
    scales: Floats
    """The scale matrices."""

    @classmethod
    def of(cls, *components: tuple[float, Floats, Floats]) -> Self:
        return cls(*map(np.array, zip(*components, strict=True)))

    @property
    def components(self) -> list[tuple[float, Floats, Floats]]:
        return list(zip(self.shares, self.centres, self.scales, strict=True))

    @cached_property
    def _roots(self) -> Floats:
        return np.linalg.cholesky(self.scales).astype(np.float64)

    @cached_property
    def _whiteners(self) -> Floats:
        return np.linalg.inv(self._roots).astype(np.float64)

    def log_densities(self, points: Floats) -> Floats:
        """Of each component at each point, up to a constant that depends on the dimension alone."""
        whitened = self._whiteners @ (points.T - self.centres[:, :, None])
        distances = np.einsum("kdn,kdn->kn", whitened, whitened)
        log_sizes = np.log(self._roots.diagonal(axis1=1, axis2=2)).sum(axis=1, keepdims=True)
        return -log_sizes - (_DOF + points.shape[1]) / 2 * np.log1p(distances / _DOF)

    def density(self, points: Floats) -> Floats:
        return self.shares @ np.exp(self.log_densities(points))

    def drawn(self, count: int, rng: np.random.Generator) -> tuple[Self, Floats]:
        """Draws, after the mixture whose shares are the numbers that each component gave."""
        shares = np.maximum(self.shares / self.shares.sum(), _LEAST_SHARE)
        counts = np.diff(np.round(np.cumsum(np.r_[0, shares / shares.sum()]) * count))
        own = np.repeat(np.arange(len(counts)), counts.astype(int))
        normals = rng.standard_normal((count, self.centres.shape[1]))
        offsets = np.einsum("nij,nj->ni", self._roots[own], normals) * np.sqrt(
            _DOF / rng.chisquare(_DOF, (count, 1))
        )
        return type(self)(counts, self.centres, self.scales), self.centres[own] + offsets


@dataclass(frozen=True)
class WeightedSample:
    points: Floats
    log_target: Floats
    weights: Floats
    """They sum to 1."""

    @property
    def effective_size(self) -> float:
        """How many independent draws the sample is worth (Kish)."""
        return float(1 / (self.weights @ self.weights))

    @property
    def pareto_k(self) -> float | None:
        """The shape of the weights' tail (Vehtari and others, 2024)."""
        count = math.ceil(min(len(self.weights) / 5, 3 * math.sqrt(len(self.weights))))
        largest = np.sort(self.weights)[-count - 1 :]
        if count < 5 or largest[count // 4] <= largest[0]:
            return None
        return (count * pareto_shape(largest[1:] - largest[0]) + 5) / (
            count + 10
        )  # with their weak prior at ½

    def resampled(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The rows of equally weighted draws, by systematic resampling, in random order."""
        rows = np.searchsorted(np.cumsum(self.weights), (np.arange(count) + rng.random()) / count)
        return rng.permutation(np.minimum(rows, len(self.weights) - 1))


def pareto_shape(excesses: Floats) -> float:
    """Zhang and Stephens's (2009) estimate of a generalised Pareto law's shape, from sorted excesses."""
    count = len(excesses)
    size = 30 + math.isqrt(count)
    grid = 1 / excesses[-1] + (1 - np.sqrt(size / (np.arange(size) + 0.5))) / (
        3 * excesses[(count + 2) // 4 - 1]
    )
    shapes = np.log1p(-np.outer(grid, excesses)).mean(axis=1)
    rate = softmax(count * (np.log(-grid / shapes) - shapes - 1)) @ grid
    return float(np.log1p(-rate * excesses).mean())


def importance_sample(
    log_target: Callable[[Floats], Floats],
    mixture: Mixture,
    effort: Effort,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda done: None,
) -> WeightedSample:
    """Draw from a posterior whose prior is N(0, I), until the effort is met or the rounds run out."""
    fewest, wanted, reached = len(effort.powers), effort.effective_size, 0.0
    used: list[Mixture] = []
    points, values, proposal = np.empty((0, mixture.centres.shape[1])), np.empty(0), np.empty(0)
    for done in range(1, _MOST_ROUNDS + 1):
        fresh, drawn = mixture.drawn(_ROUND, rng)
        used.append(fresh)
        proposal = np.r_[proposal + fresh.density(points), sum(each.density(drawn) for each in used)]
        points, values = np.vstack([points, drawn]), np.r_[values, log_target(drawn)]
        log_weights = values - np.log(proposal)
        sample = WeightedSample(points, values, softmax(log_weights))
        if done >= fewest and sample.effective_size >= wanted and (sample.pareto_k or 0) <= RELIABLE_PARETO_K:
            break
        progress(
            reached := max(reached, done / _MOST_ROUNDS, min(sample.effective_size / wanted, done / fewest))
        )
        log_likelihood = values + (points**2).sum(axis=1) / 2
        # The floor keeps a draw of negligible likelihood from gaining weight through the flattening alone.
        flattening = (1 - effort.powers[min(done, fewest) - 1]) * np.maximum(
            log_likelihood, log_likelihood.max() - 30
        )
        mixture = _adapted(mixture, points, softmax(log_weights - flattening))
    return sample


def _adapted(mixture: Mixture, points: Floats, weights: Floats) -> Mixture:
    """Steps of expectation–maximisation, on weights that are capped so that no one draw decides."""
    count, heaviest = len(points), int(weights.argmax())
    if weights[heaviest] * count > _HEAVY_WEIGHT:
        components, nearest = mixture.components, mixture.log_densities(points[[heaviest]]).argmax()
        if len(components) >= _MOST_COMPONENTS:
            del components[mixture.shares.argmin()]
        mixture = Mixture.of(*components, (0.15, points[heaviest], mixture.scales[nearest]))
    weights = np.minimum(weights, 1 / math.sqrt(count))
    weights /= weights.sum()
    for _ in range(_EM_STEPS):
        joint = np.log(np.maximum(mixture.shares, 1e-3))[:, None] + mixture.log_densities(points)
        own = softmax(joint, axis=0) * weights
        shares = own.sum(axis=1)
        own /= np.maximum(shares, 1e-300)[:, None]
        trust = ((shares > 1e-6) / (1 + _INERTIA * (own * own).sum(axis=1)))[:, None]
        centres = trust * (own @ points) + (1 - trust) * mixture.centres
        offsets = points.T - centres[:, :, None]
        spreads = (offsets * own[:, None]) @ offsets.transpose(0, 2, 1)
        mixture = Mixture(
            shares, centres, trust[:, :, None] * spreads + (1 - trust[:, :, None]) * mixture.scales
        )
    return mixture
