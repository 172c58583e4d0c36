"""Where the sample curves would fall if the model were true."""

import numpy as np

from ..arrays import Floats
from ..model.params import Params
from ..model.simulation import simulate_path
from .sample_curves import sample_moments

COVERAGE = 0.9


def noise_band(
    p: Params, count: int, dt: float, max_lag: int, samples: int, seed: int = 0
) -> dict[str, Floats]:
    """For each column of `sample_curves`, the central 90% at each lag of simulated samples of this length.

    Each value has shape (2, max_lag): the lower edge, then the upper.
    """
    rng = np.random.default_rng(seed)
    draws = [sample_moments(simulate_path(p, count, dt, rng)[0], max_lag).curves() for _ in range(samples)]
    edges = [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]
    return {
        name: np.quantile([draw[name] for draw in draws], edges, axis=0, method="weibull")
        for name in draws[0]
    }
