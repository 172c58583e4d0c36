"""The sliders' scales, from the catalogue."""

import math
from dataclasses import dataclass

import numpy as np

from sv_core.arrays import Floats
from sv_core.model.quantities import QUANTITIES

MAIN = ("tau_y", "tau_z", "nu", "rho_xy", "y_inf", "z_inf")
ADVANCED = ("nu_z", "rho_xz", "rho_yz")


@dataclass(frozen=True)
class Scale:
    """A slider's position is its value, or log10 of the value's distance from `log_from`."""

    name: str

    def position(self, value: float) -> float:
        origin = QUANTITIES[self.name].log_from
        return value if origin is None else math.log10(value - origin)

    @property
    def step(self) -> float:
        low, high = self.ends
        return 0.01 if high - low > 1 else 0.001

    @property
    def ends(self) -> tuple[float, float]:
        quantity = QUANTITIES[self.name]
        low, high = (
            round(self.position(end), 3 if quantity.log_from is None else 2) for end in quantity.span
        )
        return low, high

    def grid(self, count: int, low: float | None = None, high: float | None = None) -> Floats:
        """Values evenly spaced along the slider, over all of it or between two values."""
        quantity = QUANTITIES[self.name]
        ends = (quantity.span[0] if low is None else low, quantity.span[1] if high is None else high)
        positions = np.linspace(self.position(ends[0]), self.position(ends[1]), count)
        return positions if quantity.log_from is None else quantity.log_from + 10**positions

    def around(self, value: float, count: int) -> Floats:
        """Values across a good half of the slider, centred on `value` as far as the ends allow."""
        quantity = QUANTITIES[self.name]
        if quantity.span == (-1, 1):
            return self.grid(count)
        if quantity.log_from is None:
            return self.grid(count, None, max(2 * value, 0.1))
        distance = max(value, quantity.span[0]) - quantity.log_from
        reach = 4 if quantity.log_from == 0 else 15
        return self.grid(count, quantity.log_from + distance / reach, quantity.log_from + distance * reach)
