"""Adaptive multiple importance sampling, with mixtures of Student-t laws as the proposals.

After each round the mixture is refitted to the weighted draws (Cappé and others, 2008), and gains a component
where it is thinnest (Raftery and Bao, 2010). Every draw is weighted against all the rounds' proposals
together (Cornuet and others, 2012), so that none is wasted.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp, softmax

from ...arrays import Floats

_DOF = 9.0
_ROUND = 256
_MOST_ROUNDS = 24
_MOST_COMPONENTS = 10
_LEAST_SHARE = 0.04
"""Every component keeps this much of the draws, so that a minor mode is measured and not lost."""
_INERTIA = 12.0
"""A component's last shape counts as so many draws when it is refitted."""
_HEAVY_WEIGHT = 6.0
"""A draw with so many times the mean weight shows where the proposal needs another component."""


@dataclass(frozen=True)
class Effort:
    effective_size: float
    """The sampler stops once its draws are worth so many independent ones."""
    powers: tuple[float, ...]
    """One for each round that it takes at least. The next proposal is fitted to the posterior with its
    likelihood raised to this power, which is wider, and so reaches into what the draws have missed."""


@dataclass(frozen=True)
class Component:
    share: float
    centre: Floats
    scale: Floats
    """The scale matrix."""

    def log_density(self, points: Floats) -> Floats:
        size, root = len(self.centre), np.linalg.cholesky(self.scale)
        distances = (np.linalg.solve(root, (points - self.centre).T) ** 2).sum(axis=0)
        constant = gammaln((_DOF + size) / 2) - gammaln(_DOF / 2) - size / 2 * math.log(_DOF * math.pi)
        return constant - np.log(np.diag(root)).sum() - (_DOF + size) / 2 * np.log1p(distances / _DOF)

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        normals = rng.standard_normal((count, len(self.centre))) @ np.linalg.cholesky(self.scale).T
        return self.centre + normals * np.sqrt(_DOF / rng.chisquare(_DOF, (count, 1)))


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

    def resampled(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The rows of equally weighted draws, by systematic resampling, in random order."""
        rows = np.searchsorted(np.cumsum(self.weights), (np.arange(count) + rng.random()) / count)
        return rng.permutation(np.minimum(rows, len(self.weights) - 1))


def importance_sample(
    log_target: Callable[[Floats], Floats],
    mixture: Sequence[Component],
    effort: Effort,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda done: None,
) -> WeightedSample:
    """Draw from a posterior whose prior is N(0, I), until the effort is met or the rounds run out."""
    fewest, wanted = len(effort.powers), effort.effective_size
    used: list[tuple[int, Component]] = []
    points, values = np.empty((0, len(mixture[0].centre))), np.empty(0)
    for done in range(1, _MOST_ROUNDS + 1):
        fresh = list(zip(_counts(mixture), mixture, strict=True))
        used += fresh
        drawn = np.vstack([component.draws(count, rng) for count, component in fresh])
        points, values = np.vstack([points, drawn]), np.r_[values, log_target(drawn)]
        log_proposal = logsumexp([math.log(count) + part.log_density(points) for count, part in used], axis=0)
        sample = WeightedSample(points, values, softmax(values - log_proposal))
        if done >= fewest and sample.effective_size >= wanted:
            break
        progress(max(done / _MOST_ROUNDS, min(sample.effective_size / wanted, done / fewest)))
        log_likelihood = values + (points**2).sum(axis=1) / 2
        # The floor keeps a draw of negligible likelihood from gaining weight through the flattening alone.
        flattening = (1 - effort.powers[min(done, fewest) - 1]) * np.maximum(
            log_likelihood, log_likelihood.max() - 30
        )
        mixture = _adapted(mixture, points, softmax(values - log_proposal - flattening))
    return sample


def _counts(mixture: Sequence[Component]) -> list[int]:
    shares = np.array([component.share for component in mixture])
    shares = np.maximum(shares / shares.sum(), _LEAST_SHARE)
    return np.diff(np.round(np.cumsum(np.r_[0, shares / shares.sum()]) * _ROUND)).astype(int).tolist()


def _adapted(mixture: Sequence[Component], points: Floats, weights: Floats) -> list[Component]:
    """Two steps of expectation–maximisation, on weights that are capped so that no one draw decides."""
    count, heaviest = len(points), int(weights.argmax())
    mixture = list(mixture)
    if weights[heaviest] * count > _HEAVY_WEIGHT:
        nearest = max(mixture, key=lambda component: component.log_density(points[[heaviest]])[0])
        if len(mixture) >= _MOST_COMPONENTS:
            del mixture[int(np.argmin([component.share for component in mixture]))]
        mixture.append(Component(0.15, points[heaviest], nearest.scale))
    weights = np.minimum(weights, 1 / math.sqrt(count))
    weights /= weights.sum()
    for _ in range(2):
        joint = [math.log(max(part.share, 1e-3)) + part.log_density(points) for part in mixture]
        memberships = softmax(joint, axis=0) * weights
        mixture = [_refitted(part, points, own) for part, own in zip(mixture, memberships, strict=True)]
    return mixture


def _refitted(component: Component, points: Floats, weights: Floats) -> Component:
    share = float(weights.sum())
    if share < 1e-6:
        return Component(share, component.centre, component.scale)
    weights = weights / share
    trust = 1 / (1 + _INERTIA * (weights @ weights))
    centre = trust * weights @ points + (1 - trust) * component.centre
    offsets = points - centre
    return Component(share, centre, trust * (offsets.T * weights) @ offsets + (1 - trust) * component.scale)
