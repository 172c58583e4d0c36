"""The priors of the Bayesian fit, as a map from independent standard normals to parameters.

In those coordinates the prior is N(0, I), every bound is at infinity, and a parameter that the data do not
see keeps an exactly Gaussian posterior, which suits Newton's method and importance sampling alike.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import gammainc, gammaincinv, ndtr, ndtri, stdtr, stdtrit

from ...arrays import Floats
from ..coordinates import room_for_rho_xz
from ..space import Box, Named

FARTHEST = 6.0
"""In standard deviations. Beyond it a probability rounds to 0 or 1."""

FAST_TIME, FAST_TIME_SCALE = 1 / 12, 1.5
SEPARATION = 10.0
"""The median of tau_z / tau_y."""
LOG_TIME_DOF = 4
MEDIAN_EXCESS = {"nu": 2.0, "nu_z": 5.0}
"""Of each tail exponent over 2."""


@dataclass(frozen=True)
class _Law:
    cdf: Callable[[Any], Any]
    quantile: Callable[[Any], Any]


_UNIFORM = _Law(lambda x: x, lambda p: p)


def _normal(scale: float) -> _Law:
    return _Law(lambda x: ndtr(x / scale), lambda p: scale * ndtri(p))


def _gamma(shape: float, scale: float) -> _Law:
    return _Law(lambda x: gammainc(shape, x / scale), lambda p: scale * gammaincinv(shape, p))


def _log_student(median: Any, scale: float) -> _Law:
    return _Law(
        lambda x: stdtr(LOG_TIME_DOF, np.log(x / median) / scale),
        lambda p: median * np.exp(scale * stdtrit(LOG_TIME_DOF, p)),
    )


def _tail_exponent(excess: float) -> _Law:
    return _Law(lambda x: ndtr(np.log((x - 2) / excess)), lambda p: 2 + excess * np.exp(ndtri(p)))


def separation_penalty(log_ratio: Any) -> Any:
    """Minus the prior's log density of log(tau_z / tau_y), less that at its centre."""
    return (LOG_TIME_DOF + 1) / 2 * np.log1p((log_ratio - np.log(SEPARATION)) ** 2 / LOG_TIME_DOF)


@dataclass(frozen=True)
class Prior:
    """Each law is cut to the bounds of the space. A held parameter has no normal."""

    space: Box
    volatility: float
    """The sample's, annualised."""

    def values(self, normals: Floats) -> dict[str, Floats]:
        """The parameters for each row of standard normals."""
        values = {name: np.full(len(normals), least) for name, (least, _) in self.space.bounds.items()}
        for name, share in zip(self.space.free, ndtr(np.clip(normals, -FARTHEST, FARTHEST)).T, strict=True):
            law, least, most = self._cut_law(name, values)
            values[name] = law.quantile(least + share * (most - least))
        if self._has_both_levels:
            total, fast_share = values["y_inf"], values["z_inf"]
            values |= {"y_inf": total * fast_share, "z_inf": total * (1 - fast_share)}
        return values

    def normals(self, values: Named, within: float = FARTHEST) -> dict[str, Any]:
        """The inverse of `values`, by name, for parameters that are first brought inside the bounds."""
        values, normals = self.space.named(self.space.array(values)), {}
        if self._has_both_levels:
            total = values["y_inf"] + values["z_inf"]
            values |= {"y_inf": total, "z_inf": values["y_inf"] / total}
        for name in self.space.free:
            law, least, most = self._cut_law(name, values)
            share = np.clip((law.cdf(values[name]) - least) / (most - least), 0, 1)
            normals[name] = np.clip(ndtri(share), -within, within)
        return normals

    def draws(self, count: int) -> pd.DataFrame:
        """With the columns of a Bayesian fit's `draws`."""
        return pd.DataFrame(
            self.values(np.random.default_rng(0).standard_normal((count, len(self.space.free))))
        )

    @property
    def _has_both_levels(self) -> bool:
        return {"y_inf", "z_inf"} <= set(self.space.free)

    def _cut_law(self, name: str, earlier: Named) -> tuple[_Law, Any, Any]:
        """A parameter's law given the earlier ones, and the probabilities at its bounds."""
        law, (least, most) = _UNIFORM, self.space.bounds[name]
        match name:
            case "mu":
                law = _normal(2 * self.volatility)
            # With both levels free, the same prior goes by their total and Y's share of it: the data fix the
            # first and leave the second loose.
            case "z_inf" if self._has_both_levels:
                least, most = 0.0, 1.0
            case "y_inf" | "z_inf":
                law = _gamma(1 + self._has_both_levels, self.volatility / 2)
            case "tau_y":
                law = _log_student(FAST_TIME, FAST_TIME_SCALE)
            case "tau_z":
                law = _log_student(SEPARATION * earlier["tau_y"], 1)
            case "nu" | "nu_z":
                law = _tail_exponent(MEDIAN_EXCESS[name])
            case "rho_xz":
                least, most = (end * room_for_rho_xz(earlier["rho_xy"]) for end in (least, most))
            case "shock_dof":
                law = _Law(lambda x: 1 / x, lambda p: 1 / p)
        return law, law.cdf(least), law.cdf(most)
