"""What the two moment estimators share: the lags, the solver's coordinates, the starts and the K' rule."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...arrays import Floats
from ...errors import ParameterError
from ...model.params import Params
from ...model.quantities import FITTED, reciprocal
from ..coordinates import Coordinates, propagated
from ..facts import MatchedLags
from ..options import FEWEST_LAGS, FitOptions
from ..space import Box, Named

KERNEL_POINT = FITTED[1:]
"""What the solver's point holds. The drift is the sample mean, or is solved for beside it."""

_STARTS = (
    (0.55, 0.35, 0.04, 0.4, 0.5),
    (0.55, 0.35, 0.01, 0.1, -0.5),
    (0.85, 0.05, 0.8, 3.0, 0.5),
    (0.2, 0.7, 0.24, 0.6, -0.5),
)
"""y∞ and z∞ in standard deviations, τ_Y and τ_Z in years, and ρ_XY in the direction of the sample's leverage.
On 328 windows of real series, these four found the best optimum that 84 starts found."""
_FURTHER_STARTS = tuple(
    (y, z, fast, 8.0, rho)
    for (y, z), fast, rho in product(((0.9, 0.0), (0.3, 0.6)), (0.01, 0.1, 0.6), (1.0, -0.3))
)
"""For the one fit in fifty whose optimum lies at an edge. They would only slow a bootstrap."""


@dataclass(frozen=True)
class Lags:
    """The lag ranges in periods. `acf_first` is None while K' waits for its rule."""

    leverage_first: int
    leverage_last: int
    acf_first: int | None
    acf_last: int
    highest_floor: float
    """The most that the first stage may set as the least τ_Z."""

    @classmethod
    def chosen(cls, count: int, options: FitOptions) -> "Lags":
        """By default a year of lags, but no more than a quarter of the sample.

        Absolute returns show the slow factor for longer, so they get two years, and their ACF starts at lag 1.
        """
        years = 2 if options.power == 1 else 1
        usual = min(years * min(max(round(options.periods_per_year), 24), 365), count // 4)
        (leverage_first, leverage_last), (acf_first, acf_last) = options.leverage_lags, options.acf_lags
        acf_first, acf_last = acf_first or (1 if options.power == 1 else None), acf_last or usual
        lags = cls(leverage_first, leverage_last or usual, acf_first, acf_last, acf_last / (2 * years))
        if lags.longest > count // 2:
            raise ParameterError(
                f"Lags up to {lags.longest} need at least {2 * lags.longest:,} returns, and there are "
                f"{count:,}. Lower the last lag."
            )
        for curve, first, last in (
            ("leverage", lags.leverage_first, lags.leverage_last),
            ("autocorrelation", acf_first or 1, lags.acf_last),
        ):
            if last - first + 1 < FEWEST_LAGS:
                raise ParameterError(
                    f"The {curve} needs at least {FEWEST_LAGS} lags, and {first} to {last} has fewer. "
                    "Widen the range."
                )
        return lags

    @property
    def longest(self) -> int:
        return max(self.leverage_last, self.acf_last)

    def mask(self, first: int, last: int) -> Floats:
        lag = np.arange(1, self.longest + 1)
        return ((lag >= first) & (lag <= last)).astype(np.float64)

    def k_prime(self, first_stage: Floats, published: bool) -> int:
        """Twice the leverage time, unless set by hand; the rule leaves at least half of the lags."""
        if self.acf_first is not None:
            return self.acf_first
        nu = 1 / first_stage[KERNEL_POINT.index("nu")]
        leverage_time = math.exp(first_stage[KERNEL_POINT.index("tau_y")]) * (
            (nu - 1) / (nu - 2) if published else 1
        )
        return max(1, min(math.floor(2 * leverage_time), self.acf_last // 2))

    def matched(self, k_prime: int) -> MatchedLags:
        return MatchedLags(k_prime, self.acf_last, self.leverage_first, self.leverage_last)


class MomentCoordinates:
    """The coordinates of the compiled solver, which has no drift and moves 1/ν."""

    def __init__(self, scale: float, dt: float) -> None:
        self.dt, self._all = dt, Coordinates(scale, dt, {"nu": reciprocal(0)})

    def point(self, values: Named) -> Floats:
        """Of one set of parameters, or a row for each of several."""
        point = self._all.point({name: values[name] for name in KERNEL_POINT})
        return np.stack(np.broadcast_arrays(*point.values()), axis=-1)

    def box(self, space: Box) -> tuple[Floats, Floats]:
        box = self._all.box(space.without("mu"))
        return box.lower, box.upper

    def params(self, point: Floats, mu: float, space: Box) -> Params:
        """Clipped to the bounds, so that a held value comes back to the last digit."""
        values = self._all.values(dict(zip(KERNEL_POINT, point, strict=True)))
        return Params(**space.named(space.array(values | {"mu": mu})))

    def covariance(self, p: Params, covariance: Floats) -> Floats:
        """From (standardised mean, point) to the seven parameters."""
        point = self._all.point({name: getattr(p, name) for name in FITTED})
        return propagated(self._all.values, point, FITTED, covariance)

    def starts(self, x: Floats, thorough: bool = False) -> list[Floats]:
        """For these centred returns. Those for their negatives are the mirror images, and so is the fit."""
        sign = math.copysign(1, np.convolve(x, np.ones(20))[: len(x) - 1] @ np.abs(x[1:]))
        return [
            np.array([y, z, math.log(fast / self.dt), math.log(slow / self.dt), sign * rho, 1 / 5])
            for y, z, fast, slow, rho in _STARTS + _FURTHER_STARTS * thorough
        ]


def jacobian_at(function: Callable[[Floats], Floats], point: Floats, free: np.ndarray) -> Floats:
    """The Jacobian, one column per coordinate, and zero where a coordinate is held."""
    step = 1e-7
    here = function(point)
    return np.column_stack(
        [(here - function(point - shift)) / step for shift in step * np.diag(free.astype(np.float64))]
    )


def regularised_inverse(hessian: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """The inverse Hessian, and the covariance owed to directions in which the criterion is flat.

    A flat direction gets the variance of its whole range, where a plain inverse would fail and a
    pseudo-inverse would report no error at all.
    """
    free = widths > 0
    precision = np.diag(np.divide(12, widths**2, out=np.ones_like(widths), where=free))
    inverse = np.linalg.inv(hessian + precision) * np.outer(free, free)
    return inverse, inverse @ precision @ inverse
