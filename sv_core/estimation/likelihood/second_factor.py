"""The test of one factor against two.

Without a second factor its time scale means nothing, so the gain in log likelihood has no χ² law. The gain's
law is instead a response surface, fitted to one-factor samples by `benchmarks/second_factor.py --calibrate`.
"""

import math

import numpy as np

from ...arrays import Floats
from ...model.params import Params

CLEAR, PROBABLE = 0.01, 0.05
"""The p-values below which a second factor is called clear, and probable."""
FEWEST_RETURNS = 700
"""The test was calibrated from this length up, and is not made below it."""

LEAST_GAIN = -0.5
"""Gains are taken at posterior modes, so they can be negative. All below this count alike."""
_COEFFICIENTS = np.array([-1.49, 0.52, -1.85, -3.56, -0.1, -2.39])
_MARGIN = 0.2
"""Added to the log odds. Without it, about 6% of one-factor samples fall below p = 0.05."""
_LOG_CYCLES = (2.0, 7.5)
"""The range that was simulated."""


def regressors(gain: float, one_factor: Params, years: float) -> Floats:
    """The log odds of a larger gain by chance are linear in these.

    Chance has more scope when the sample holds many of the one factor's time scales, and less when leverage
    ties that factor to the returns, or when jumps blur them.
    """
    gain = max(gain, LEAST_GAIN)
    cycles = np.clip(math.log(years / one_factor.tau_y), *_LOG_CYCLES)
    jumps = min(1 / (one_factor.shock_dof or math.inf), 0.25)
    return np.array([1, cycles, one_factor.rho_xy**2, jumps, gain, math.log(gain + 1)])


def second_factor_p(gain: float, one_factor: Params, years: float) -> float:
    """The chance of at least this gain in a sample of so many years, if the one-factor fit were the truth."""
    if gain <= LEAST_GAIN:
        return 1.0
    log_odds = _COEFFICIENTS @ regressors(gain, one_factor, years) + _MARGIN
    return float(np.exp(-np.logaddexp(0, -log_odds)))
