"""The priors of the Bayesian fit, as a map from independent standard normals to parameters.

In those coordinates the prior is N(0, I), every bound is at infinity, and a parameter that the data do not
see keeps an exactly Gaussian posterior, which suits Newton's method and importance sampling alike.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincinv, ndtr, ndtri, stdtr, stdtrit

from ...arrays import Floats
from ...model.quantities import FITTED, QUANTITIES
from ..coordinates import MU, NU, RHO, TAU_Y, TAU_Z, Y_INF, Z_INF
from ..estimate import search_space_at
from ..options import FitOptions

_FAST_TIME = 1 / 12
_SEPARATION = 10.0
_FARTHEST = 6.0
"""In standard deviations. Beyond it a probability rounds to 0 or 1."""

PRIORS_IN_WORDS = {
    "mu": "normal about 0, with twice the sample's annual volatility as its standard deviation",
    "y_inf": "exponential, with half the sample's volatility as its mean",
    "z_inf": "the same, so that every split between the two factors is equally likely",
    "tau_y": "its logarithm is a Student-t(4) about one month, with scale 1.5",
    "tau_z": "the logarithm of τ_Z/τ_Y is a Student-t(4) about 10, with scale 1",
    "rho_xy": "uniform from −1 to 1",
    "nu": "the logarithm of ν − 2 is normal about 2, with scale 1",
    "shock_dof": "1/d is uniform, from d = 2.5 to d = 200",
}


@dataclass(frozen=True)
class _Law:
    cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]


_UNIFORM = _Law(lambda x: x, lambda p: p)


def _normal(scale: float) -> _Law:
    return _Law(lambda x: ndtr(x / scale), lambda p: scale * ndtri(p))


def _gamma(shape: float, scale: float) -> _Law:
    return _Law(lambda x: gammainc(shape, x / scale), lambda p: scale * gammaincinv(shape, p))


def _log_student(centre: Any, scale: float) -> _Law:
    return _Law(
        lambda x: stdtr(4, np.log(x / centre) / scale), lambda p: centre * np.exp(scale * stdtrit(4, p))
    )


_TAIL_EXPONENT = _Law(lambda x: ndtr(np.log((x - 2) / 2)), lambda p: 2 + 2 * np.exp(ndtri(p)))


@dataclass(frozen=True)
class Prior:
    """Over vectors of the seven parameters and any more, which are uniform. Each law is cut to the bounds.

    A held parameter has equal bounds, and no coordinate.
    """

    lower: Floats
    upper: Floats
    volatility: float
    """The sample's, annualised."""

    @property
    def free(self) -> np.ndarray:
        return np.flatnonzero(self.lower < self.upper)

    def vectors(self, normals: Floats) -> Floats:
        """A row of parameters for each row of standard normals."""
        values = np.tile(self.lower, (len(normals), 1))
        shares = ndtr(np.clip(normals, -_FARTHEST, _FARTHEST)).T
        for share, (position, law, least, most) in zip(shares, self._laws(values), strict=True):
            values[:, position] = law.quantile(law.cdf(least) + share * (law.cdf(most) - law.cdf(least)))
        if self._has_both_levels:
            total, fast_share = values[:, Y_INF], values[:, Z_INF]
            values[:, Y_INF], values[:, Z_INF] = total * fast_share, total * (1 - fast_share)
        return values

    def normals(self, vectors: Floats, within: float = _FARTHEST) -> Floats:
        """The inverse of `vectors`, for parameters that are first brought inside the bounds."""
        values = np.clip(vectors, self.lower, self.upper)
        if self._has_both_levels:
            total = values[:, Y_INF] + values[:, Z_INF]
            values[:, Y_INF], values[:, Z_INF] = total, values[:, Y_INF] / total
        shares = [
            (law.cdf(values[:, position]) - law.cdf(least)) / (law.cdf(most) - law.cdf(least))
            for position, law, least, most in self._laws(values)
        ]
        return np.clip(ndtri(np.clip(np.reshape(shares, (-1, len(values))).T, 0, 1)), -within, within)

    @property
    def _has_both_levels(self) -> bool:
        return {Y_INF, Z_INF} <= set(self.free)

    def _laws(self, values: Floats) -> Iterator[tuple[int, _Law, float, float]]:
        """Each free position with its law, given the earlier ones, and its bounds."""
        level = _gamma(1, self.volatility / 2)
        laws = {
            MU: _normal(2 * self.volatility),
            Y_INF: level,
            Z_INF: level,
            TAU_Y: _log_student(_FAST_TIME, 1.5),
            TAU_Z: _Law(
                lambda x: _log_student(_SEPARATION * values[:, TAU_Y], 1).cdf(x),
                lambda p: _log_student(_SEPARATION * values[:, TAU_Y], 1).quantile(p),
            ),
            RHO: _UNIFORM,
            NU: _TAIL_EXPONENT,
        }
        bounds = dict(enumerate(zip(self.lower, self.upper, strict=True)))
        if self._has_both_levels:
            # The same prior, by the total and Y's share of it: the data fix the first and leave the second loose.
            laws |= {Y_INF: _gamma(2, self.volatility / 2), Z_INF: _UNIFORM}
            bounds[Z_INF] = (0.0, 1.0)
        for position in self.free:
            yield (position, laws.get(position, _UNIFORM), *bounds[position])


def prior_draws(options: FitOptions, volatility: float, count: int = 20_000) -> pd.DataFrame:
    """Draws with the columns of a Bayesian fit's `draws`, from its `options` and its sample's volatility."""
    space = search_space_at(volatility, options)
    fewest, most = QUANTITIES["shock_dof"].search
    prior = Prior(np.r_[space.lower, 1 / most], np.r_[space.upper, 1 / fewest], volatility)
    vectors = prior.vectors(np.random.default_rng(0).standard_normal((count, len(prior.free))))
    draws = pd.DataFrame(vectors[:, :-1], columns=list(FITTED))
    return draws if options.shock == "normal" else draws.assign(shock_dof=1 / vectors[:, -1])
