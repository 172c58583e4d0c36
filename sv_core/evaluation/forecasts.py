"""What every model in a comparison must forecast, and the terms on which it is judged."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats

THIS_MODEL = "Two-factor"
ONE_FACTOR = "One-factor"
UNCALIBRATED = "Two-factor, uncalibrated"
"""In a backtest's tests of risk: the figures of `value_at_risk`, where this model's are `calibrated_risk`'s."""
MIN_TEST = 100
"""The fewest periods to score on."""
LEVELS = (95, 99)
"""Of the value at risk and the expected shortfall, in percent."""
SIGNIFICANCE = 0.05
CONFIDENCE_SET_SIZE = 0.10
"""A model stays in the 90% model confidence set while its p-value is at least this."""
SCORE_TERMS = (
    "QLIKE measures the error of a volatility forecast, so lower is better. The log score is how likely a model "
    "made the returns that came, so higher is better."
)
RISK_TERMS = (
    "A breach is a loss beyond the value at risk. A p below 0.05 is a failed test: Kupiec's of the number of "
    "breaches, Christoffersen's of their coming in runs, and the shortfall's of their depth. The Basel traffic "
    "light is green, yellow or red by the breaches in the last 250 periods."
)


@dataclass(frozen=True, eq=False)
class Forecasts:
    """One model's forecasts in the returns' units, one row a period, each from earlier periods alone."""

    variance: Floats
    """One column a horizon: the sum of the expected variances of that many periods, from this one on."""
    log_density: Floats
    """At the return that came."""
    value_at_risk: Floats
    expected_shortfall: Floats
    """One column for each of `LEVELS`: losses over one period, as positive log returns."""
    converged: bool

    @classmethod
    def joined(cls, pieces: Sequence[Self]) -> Self:
        parts = ("variance", "log_density", "value_at_risk", "expected_shortfall")
        joined = {name: np.concatenate([getattr(piece, name) for piece in pieces]) for name in parts}
        return cls(**joined, converged=all(piece.converged for piece in pieces))

    @property
    def usable(self) -> bool:
        parts = self.variance, self.log_density, self.value_at_risk, self.expected_shortfall
        return bool(all(np.isfinite(part).all() for part in parts) and (self.variance > 0).all())


def named(model: Hashable) -> str:
    """A model as a sentence names it."""
    return f"the {str(model).lower()} model" if model in (THIS_MODEL, ONE_FACTOR) else str(model)
