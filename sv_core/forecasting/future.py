"""The future as the filter's last state sees it: expected variances, and simulated paths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Self

import numpy as np

from ..arrays import Floats
from ..errors import ParameterError
from ..filtering.break_update import ALARM
from ..filtering.discrete import DiscreteModel
from ..filtering.inputs import Inputs
from ..filtering.simd import WIDTH
from ..filtering.states import final_states
from ..model.generator import monomials, propagators
from ..model.params import Params
from .paths import advance_paths
from .shocks import normals, student_scales

_BASIS = monomials(2)
_SECOND_MOMENTS = [_BASIS.index((0, *powers)) for powers in ((2, 0), (1, 1), (0, 2))]
_BLOCK = 65_536
"""Steps of paths that are simulated at a time, which keeps the memory constant."""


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
    drift_share: float

    @classmethod
    def after(cls, inputs: Inputs, threshold: float = ALARM) -> Self:
        """`threshold` is the evidence at which the filter takes large moves for a break."""
        states = final_states(inputs.ensemble, inputs.periods, threshold)
        return cls(inputs.members, inputs.data.dt, inputs.ensemble, states, inputs.drift_share)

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

    def volatilities(self, horizon: int, count: int, seed: int) -> Iterator[Floats]:
        """On each of `count` paths, the average volatility over each coming period."""
        return (volatilities for volatilities, _ in self._paths(horizon, count, seed))

    def returns(self, horizon: int, count: int, seed: int) -> Iterator[Floats]:
        """On each of `count` paths, each coming log return."""
        drift = self.drift_share * self._by_path(self.model.drift, count)
        scales: Iterator[Floats | float] = repeat(1.0)
        if self.model.student:
            scales = student_scales(seed, 2 + 1 / self.model.law.tail, horizon, count)
        for (_, moves), scale in zip(self._paths(horizon, count, seed), scales, strict=False):
            yield drift + scale * moves

    def _by_path(self, values: Floats, count: int) -> Floats:
        """The paths take the parameter sets in turn. A single set needs no copies."""
        return values[..., np.arange(count) % len(self.members)] if len(self.members) > 1 else values[..., 0]

    def _paths(self, horizon: int, count: int, seed: int) -> Iterator[tuple[Floats, Floats]]:
        """Each coming period's volatilities, and its returns without drift or jumps, in antithetic pairs."""
        mean_y, mean_z, var_y, cov_yz, var_z = self._by_path(self.states[:5], count)
        block = max(_BLOCK // count, 1)
        lengths = [min(block, horizon - start) for start in range(0, horizon, block)]
        drawn = normals(seed, [(2, count // 2), *((n, 3, count // (2 * WIDTH), WIDTH) for n in lengths)])
        half = next(drawn)
        (first, second), shared = np.hstack([half, -half]), cov_yz / np.sqrt(var_y)
        logs = mean_y + np.sqrt(var_y) * first, mean_z + shared * first + np.sqrt(var_z - shared**2) * second
        levels = np.exp(logs).reshape(2, -1, WIDTH)
        in_turn = self.model.columns(np.arange(math.lcm(len(self.members), WIDTH)) % len(self.members))
        models = np.array([batch.rows for batch in in_turn.batches()])
        for shocks in drawn:
            volatilities, moves = np.empty((2, len(shocks), *levels.shape[1:]))
            advance_paths(models, levels, shocks, volatilities, moves)
            yield from zip(volatilities.reshape(-1, count), moves.reshape(-1, count), strict=True)
