"""What the GMM matches: low moments and both curves, of squared or of absolute returns, and their weights.

Each curve is divided by its own normaliser, the sample's on one side and the model's on the other, and the
weights are diagonal. The paper's raw conditions have infinite variance unless ν > 8; these ratios stay tame.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..facts import CurveMisfit
from ..options import FitOptions
from ..sample_curves import SampleMoments, fft_size, sample_moments
from ..space import Named
from .kernel import ABSOLUTE, EXACT, PUBLISHED, criteria, write_conditions
from .matching import Lags, MomentCoordinates

_LEAST_ERROR = 1e-3
"""Keeps a weight finite where a condition does not vary in the sample."""


@dataclass(frozen=True)
class Weighting:
    """What multiplies each condition's residual, in standard errors. Chosen by the median errors in simulation."""

    moments: tuple[float, ...]
    """For E|x|, E[x²] and so on."""
    acf: float = 1.0
    leverage_decay: float = 0.0
    acf_decay: float = 0.0
    """Lag k's weight falls as k to the power of minus these."""


_WEIGHTINGS = {
    # A sample understates the error of E|x|³, whose variance is infinite for ν < 6, and the ACF's errors are
    # shared across its lags.
    2: Weighting(moments=(1, 1, 0.4), acf=0.5),
    # Each doubling of the lag counts alike in the ACF, so its many long lags do not drown the fast factor.
    # More weight on E[x²] would make the fast factor stand in for one-day jumps on real stocks.
    1: Weighting(moments=(3, 1.5), leverage_decay=0.25, acf_decay=0.5),
}


class Conditions:
    """The sample's side of the conditions, with their standard errors. NaN marks a return that is left out."""

    def __init__(self, returns: Floats, options: FitOptions) -> None:
        self.power, self.weighting = options.power, _WEIGHTINGS[options.power]
        self.variant = ABSOLUTE if self.power == 1 else PUBLISHED if options.formula == "published" else EXACT
        self.lags = lags = Lags.chosen(count := int(np.isfinite(returns).sum()), options)
        self.sample = sample = sample_moments(returns, lags.longest, self.power)
        self.volatility = sample.scale / math.sqrt(options.dt)
        self.coordinates = MomentCoordinates(sample.scale, options.dt)
        size, square, surprise = np.abs(sample.x), sample.x**2, sample.size_surprise**2
        terms = np.array([size, square, size * square][: len(self.weighting.moments)])[:, sample.seen]
        moments, acf = _uncentred(terms.mean(axis=1), sample, self.power)
        self.target = np.concatenate([moments, sample.leverage[1:], acf])

        totals = np.concatenate([[0], np.cumsum(surprise)])
        later = (np.pad(totals, (0, lags.longest), "edge")[lags.longest + 1 :] - totals[1:]) / lags.longest
        pooled = np.sqrt([square @ later / count, surprise @ later / count]) / self._normalisers()
        deviations = np.maximum([*terms.std(axis=1), *pooled], _LEAST_ERROR)
        self.errors = np.repeat(deviations / math.sqrt(count), [1] * len(terms) + [lags.longest] * 2)

    def _normalisers(self) -> tuple[float, float]:
        """Of the sample's leverage and of its ACF."""
        sample = self.sample
        return sample.mean_size ** (1 + 2 // self.power), max(sample.size_covariance[0], _LEAST_ERROR)

    def split(self, values: Floats) -> list[Floats]:
        """The moments, the leverage and the ACF, along the last axis."""
        first = len(self.weighting.moments)
        return np.split(values, [first, first + self.lags.longest], axis=-1)

    def weights(self, k_prime: int | None) -> Floats:
        """Square roots of the diagonal weights; without K', those of the first stage."""
        lags, weighting = self.lags, self.weighting
        lag = np.arange(1.0, lags.longest + 1)
        leverage = lags.mask(lags.leverage_first, lags.leverage_last) / lag**weighting.leverage_decay
        matched = 0 * lag if k_prime is None else lags.mask(k_prime, lags.acf_last)
        acf = weighting.acf * matched / lag**weighting.acf_decay
        return np.concatenate([weighting.moments, leverage, acf]) / self.errors

    def model(self, point: Floats) -> Floats:
        values = np.empty_like(self.target)
        write_conditions(point, self.variant, values)
        return values

    def misfit(self, point: Floats, k_prime: int) -> CurveMisfit:
        """Over the lags that are matched."""
        model = self.model(point)
        _, *distances = self.split((model - self.target) / self.errors)
        if self.power == 1:
            # Bartlett's formula: so persistent an ACF is far noisier than that of independent returns.
            distances[1] /= math.sqrt(1 + 2 * np.sum(self.split(model)[2] ** 2))
        pairs = zip(distances, self.split(self.weights(k_prime))[1:], strict=True)
        return CurveMisfit(*(math.sqrt(np.mean(distance[weight > 0] ** 2)) for distance, weight in pairs))

    def criteria(self, values: Named, k_prime: int) -> Floats:
        """The second-stage criterion at each of several sets of parameters."""
        return criteria(self.coordinates.point(values), self.variant, self.target, self.weights(k_prime))

    def influence(self, loadings: Floats) -> Floats:
        """`loadings` times each return's term in every condition, by FFT: the T × lags matrix is never built."""
        sample = self.sample
        x, surprise = sample.x, sample.size_surprise
        on_moments, on_leverage, on_acf = self.split(loadings)
        leverage_normaliser, acf_normaliser = self._normalisers()
        on_acf = on_acf / acf_normaliser
        size = fft_size(len(x) + self.lags.longest)
        spectrum = np.fft.rfft(surprise, size)

        def ahead(on_lags: Floats) -> Floats:
            return np.fft.irfft(np.fft.rfft(on_lags, size).conj() * spectrum, size)[:, 1 : len(x) + 1]

        through_normaliser = (1 + 2 // self.power) / sample.mean_size * on_leverage @ sample.leverage[1:]
        return (
            on_moments @ np.abs(x) ** np.arange(1, on_moments.shape[1] + 1)[:, None]
            + x * ahead(on_leverage / leverage_normaliser)
            - np.outer(through_normaliser, surprise)
            + surprise * ahead(on_acf)
            - np.outer(on_acf @ sample.acf[1:], surprise**2)
        )


def _uncentred(moments: Floats, sample: SampleMoments, power: int) -> tuple[Floats, Floats]:
    """The moments and the ACF, less their bias from measuring the sizes about the sample's own mean.

    That mean's variance, a share (1 + 2 Σ ACF) / T of the sizes', is missing from every autocovariance.
    """
    count, acf = sample.seen.sum(), sample.acf[1:]
    share = (1 + 2 * acf.sum()) / count
    if power == 2:
        return moments, acf + share
    # Absolute returns remember for so long that the second-order terms matter: the sum is itself too low,
    # and the variance that is missing has gone into (E|x|)².
    share = np.clip(share / (1 - len(acf) / count) ** 2, 0, sample.mean_size**2 / 2)
    mean_size = math.sqrt((sample.mean_size**2 - share) / (1 - share))
    return np.array([mean_size, moments[1]]), acf * (1 - share) + share
