"""GMM's criterion is no χ², so its rise at a held value is judged by samples in which that value is true."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..model.params import Params
from .estimate import Progress
from .facts import SecondFactorTest
from .likelihood.maximum import refit
from .moments.held import HeldFits, MomentFit
from .options import FitOptions

ONE_FACTOR = {"z_inf": 0.0}


def model_to_simulate(fit: MomentFit, held: Mapping[str, float]) -> Params:
    """The likelihood's estimate. GMM's own understates the slow swings, so its samples would be too tame."""
    options = FitOptions(
        "likelihood",
        "exact",
        held,
        fit.options.periods_per_year,
        shock="normal",
        free_nu=fit.options.power == 1,
    )
    return refit(fit.data.closes_only(), options).params


def simulated_rises(held: HeldFits, truth: Params, samples: int, seed: int) -> Iterator[float]:
    """Each sample has its own stream, so every `truth` gets the same random numbers."""
    for stream in np.random.SeedSequence(seed).spawn(samples):
        yield held.simulated_rise(truth, np.random.default_rng(stream))


def against_one_factor(fit: MomentFit, samples: int, seed: int, progress: Progress) -> SecondFactorTest:
    """The profile's rise at z∞ = 0, and its rank among the rises of one-factor samples."""
    held = HeldFits(fit, "z_inf", fit.options.fixed)
    rise, reached = max(held.rise(held.along([0.0])[0]), 0), samples
    if rise:  # every sample reaches a rise of 0
        reached, truth = 0, model_to_simulate(fit, held.locks | ONE_FACTOR)
        for done, other in enumerate(simulated_rises(held, truth, samples, seed), start=1):
            reached += other >= rise
            progress(done / samples)
    return SecondFactorTest(rise, (reached + 1) / (samples + 1), samples)
