"""How a period's range, or its realized variance, measures the volatility σ.

With r the return less its drift, u = r/σ, and g the Gaussian part of the return's shock,

    measure = log σ + offset + bias + size log(1 + u²) + sign g + noise t₁₅

The measure is ½ log(R² − 0.75 r²) for the true range R, or half the log of the realized variance. The bias
drifts slowly around 0, as the share of the variance that falls outside the trading hours does.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..errors import ParameterError

CONSTANTS = {"offset": (-5.0, 5.0), "size": (-0.2, 0.45), "sign": (-0.5, 0.5), "noise": (0.03, 3.0)}
"""Their ranges. A `size` of ½ would leave the measure of a large move silent about σ."""

_TYPICAL = {"realized": (-0.3, 0.1, -0.02, 0.22), "range": (0.0, 0.22, -0.035, 0.3)}
"""Of daily stocks and indices, by kind of measure, the more precise kind first."""
_BIAS_SD, _BIAS_PERIODS = 0.08, 400.0
_UNFITTED_BIAS_SD = 0.3


@dataclass(frozen=True)
class Measurement:
    """The equation's constants: each one number, or one for each parameter set."""

    kind: str
    """Either "range" or "realized"."""
    offset: Any
    size: Any
    sign: Any
    noise: Any
    fitted: bool = True
    """If not, the filter learns the offset as it goes, through a bias that starts wide and never reverts."""

    @classmethod
    def typical(cls, kind: str) -> Self:
        return cls(kind, *_TYPICAL[kind], fitted=False)

    @classmethod
    def from_details(cls, details: Mapping[str, float], kind: str) -> Self | None:
        """The constants that a fit holds for this kind of measure, if any."""
        values = [details.get(f"{kind}_{name}") for name in CONSTANTS]
        if all(value is None for value in values):
            return None
        for (name, (least, most)), value in zip(CONSTANTS.items(), values, strict=True):
            if value is None or not least - 1e-9 <= value <= most + 1e-9:
                raise ParameterError(
                    f"The fit's {kind}_{name} must lie between {least:g} and {most:g}; got {value}. Fit again."
                )
        offset, size, sign, noise = values
        return cls(kind, offset, size, sign, noise)

    def as_details(self) -> dict[str, float]:
        return {f"{self.kind}_{name}": float(getattr(self, name)) for name in CONSTANTS}

    @property
    def rows(self) -> tuple[Any, ...]:
        """The kernel's `Equation`."""
        decay = math.exp(-1 / _BIAS_PERIODS)
        bias = decay if self.fitted else 1.0, _BIAS_SD**2 * (1 - decay**2)
        return self.offset, self.size, self.sign, self.noise, *bias

    @property
    def first_bias_variance(self) -> float:
        return (_BIAS_SD if self.fitted else _UNFITTED_BIAS_SD) ** 2


def fitted_kind(details: Mapping[str, float]) -> str | None:
    """The kind of measure whose constants a fit's details hold, if any."""
    return next((kind for kind in _TYPICAL if f"{kind}_noise" in details), None)


def kinds_in(data: Observations) -> list[str]:
    """The kinds of measure that the data have columns for, the more precise first."""
    columns = {"realized": data.realized_variance, "range": data.high}
    return [kind for kind in _TYPICAL if columns[kind] is not None]


def measures_of(data: Observations, kind: str) -> Floats:
    """Each period's measure, or NaN where it has none that can be used."""
    if kind == "realized":
        assert data.realized_variance is not None
        squares = data.realized_variance
    else:
        assert data.high is not None and data.low is not None
        top = np.maximum(data.high, np.maximum(data.values, 0))
        bottom = np.minimum(data.low, np.minimum(data.values, 0))
        # Without the return's part, what is left of the range is nearly independent of the return.
        squares = np.where(data.high > data.low, (top - bottom) ** 2 - 0.75 * data.values**2, np.nan)
    return 0.5 * np.log(np.where((squares > 0) & np.isfinite(squares), squares, np.nan))
