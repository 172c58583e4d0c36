"""The future as the filter's last state sees it: expected variances, and simulated paths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..filtering.break_update import ALARM
from ..filtering.discrete import DiscreteModel
from ..filtering.inputs import Inputs
from ..filtering.states import final_states
from ..model.generator import monomials, propagators
from ..model.params import Params

_BASIS = monomials(2)
_SECOND_MOMENTS = [_BASIS.index((0, *powers)) for powers in ((2, 0), (1, 1), (0, 2))]


def state_moments(states: Floats, dt: float) -> Floats:
    """The annualised factors' moments up to the second, for each row of `states`."""
    mean_y, mean_z, var_y, cov_yz, var_z = states[:, :5].T[..., None]
    _, m, n = np.array(_BASIS).T
    log_means = m * mean_y + n * mean_z - (m + n) * math.log(dt) / 2
    return np.exp(log_means + (m * m * var_y + n * n * var_z) / 2 + m * n * cov_yz)


def variance_weights(members: list[Params], model: DiscreteModel, dt: float, horizon: int) -> Floats:
    """What turns `state_moments` into each coming return's expected variance: shape (horizon, members, moments)."""
    weights = np.zeros((horizon, len(members), len(_BASIS), 1))
    weights[0, :, :, 0][:, _SECOND_MOMENTS] = dt * model.period_variance(*np.eye(3)[..., None]).T
    with np.errstate(over="ignore", invalid="ignore"):
        step = np.array([propagators(p, _BASIS, np.array([dt]))[0] for p in members])
        for period in range(1, horizon):
            weights[period] = step @ weights[period - 1]
    return weights[..., 0]


@dataclass(frozen=True)
class Future:
    """One column of `model` and `states` for each of the equally likely parameter sets."""

    members: list[Params]
    dt: float
    model: DiscreteModel
    states: Floats

    @classmethod
    def after(cls, inputs: Inputs, threshold: float = ALARM) -> Self:
        """`threshold` is the evidence at which the filter takes large moves for a break."""
        states = final_states(inputs.ensemble, inputs.periods, threshold)
        return cls(inputs.members, inputs.data.dt, inputs.ensemble, states)

    def variances(self, horizon: int) -> Floats:
        """The expected variance of each coming return."""
        weights = variance_weights(self.members, self.model, self.dt, horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            variances = (weights * state_moments(self.states.T, self.dt)).sum(axis=2).mean(axis=1)
        if not np.isfinite(variances).all():
            raise ParameterError(
                f"With a tail exponent of {min(p.tail_exponent for p in self.members):g} and these time scales "
                f"the expected variance overflows within {horizon} periods. Raise nu above 2, or shorten the "
                "horizon."
            )
        return variances

    def volatilities(self, horizon: int, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """On each of `count` paths, the average volatility over each coming period."""
        skew_y, skew_z = self._by_path(count)[0].inner_leverages / 2
        for y, z, shock in self._paths(horizon, count, rng):
            yield y * np.exp(skew_y * (shock - skew_y / 2)) + z * np.exp(skew_z * (shock - skew_z / 2))

    def returns(self, horizon: int, count: int, rng: np.random.Generator) -> Iterator[Floats]:
        """On each of `count` paths, each coming log return."""
        model = self._by_path(count)[0]
        skew_y, skew_z = model.inner_leverages / 2
        for y, z, shock in self._paths(horizon, count, rng):
            move = (y + z) * shock + (skew_y * y + skew_z * z) * (shock**2 - 1)
            if model.student:
                move /= np.sqrt(model.law.tail * rng.chisquare(2 + 1 / model.law.tail, count))
            yield move + model.drift

    def _by_path(self, count: int) -> tuple[DiscreteModel, Floats]:
        """The paths take the parameter sets in turn. A single set needs no copies."""
        turns = np.arange(count if len(self.members) > 1 else 1) % len(self.members)
        return self.model.columns(turns), self.states[:, turns]

    def _paths(self, horizon: int, count: int, rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
        """Y, Z and the return's Gaussian shock in each coming period, moved as the filter moves them."""
        model, (mean_y, mean_z, var_y, cov_yz, var_z, *_) = self._by_path(count)
        fast, slow = model.factors
        scale = np.sqrt(fast.noise_variance * slow.noise_variance)
        correlation = np.clip(model.shared_noise / np.where(scale > 0, scale, np.inf), -1, 1)
        first, second = _antithetic(2, count, rng)
        shared = cov_yz / np.sqrt(var_y)
        levels = [
            np.exp(mean_y + np.sqrt(var_y) * first),
            np.exp(mean_z + shared * first + np.sqrt(var_z - shared**2) * second),
        ]
        for _ in range(horizon):
            shock, own_y, own_z = _antithetic(3, count, rng)
            yield levels[0], levels[1], shock
            own_z = correlation * own_y + np.sqrt(1 - correlation**2) * own_z
            for i, (factor, own) in enumerate(((fast, own_y), (slow, own_z))):
                reverted = factor.decay * levels[i] + (1 - factor.decay) * factor.level
                elasticity = factor.decay * levels[i] / reverted
                loading, noise = elasticity * factor.leverage, elasticity * factor.noise_variance
                levels[i] = reverted * np.exp(
                    loading * (shock - loading / 2) + np.sqrt(noise) * own - noise / 2
                )


def _antithetic(rows: int, count: int, rng: np.random.Generator) -> Floats:
    half = rng.standard_normal((rows, count // 2))
    return np.hstack([half, -half])
