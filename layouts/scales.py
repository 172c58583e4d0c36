"""The sliders' scales, from the catalogue."""

import math
from dataclasses import dataclass

import numpy as np

from sv_core.arrays import Floats
from sv_core.model.quantities import QUANTITIES

MAIN = ("y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")
ADVANCED = ("shock_dof", "nu_z", "rho_xz", "rho_yz")


@dataclass(frozen=True)
class Scale:
    """A slider's position is its value, or log10 of the value's distance from `log_from`."""

    name: str
    floor: float | None = None
    """In place of the catalogue's `log_from`."""

    @classmethod
    def where_curves_exist(cls, name: str, power: int) -> "Scale":
        """Both curves need ν above twice the power of the returns."""
        return cls(name, 2 * power if name == "nu" else None)

    @property
    def origin(self) -> float | None:
        return QUANTITIES[self.name].log_from if self.floor is None else self.floor

    @property
    def span(self) -> tuple[float, float]:
        low, high = QUANTITIES[self.name].span
        return (low if self.floor is None else max(low, self.floor + 0.01)), high

    def position(self, value: float) -> float:
        return value if self.origin is None else math.log10(value - self.origin)

    @property
    def step(self) -> float:
        low, high = self.ends
        return 0.01 if high - low > 1 else 0.001

    @property
    def ends(self) -> tuple[float, float]:
        low, high = (round(self.position(end), 3 if self.origin is None else 2) for end in self.span)
        return low, high

    def grid(self, count: int, low: float | None = None, high: float | None = None) -> Floats:
        """Values evenly spaced along the slider, over all of it or between two values."""
        ends = (self.span[0] if low is None else low, self.span[1] if high is None else high)
        positions = np.linspace(self.position(ends[0]), self.position(ends[1]), count)
        return positions if self.origin is None else self.origin + 10**positions

    def near(self, value: float, share: float) -> tuple[float, float]:
        """The values that lie this share of the slider's length to either side."""
        low, high = self.ends
        ends = np.clip(self.position(value) + share * (high - low) * np.array([-1, 1]), low, high)
        first, last = ends if self.origin is None else self.origin + 10**ends
        return min(float(first), value), max(float(last), value)

    def around(self, value: float, count: int) -> Floats:
        """Values across a good half of the slider, centred on `value` as far as the ends allow."""
        if self.span == (-1, 1):
            return self.grid(count)
        if self.origin is None:
            return self.grid(count, None, max(2 * value, 0.1))
        distance = (value if value > self.span[0] else self.span[0] + 0.15 * bool(self.origin)) - self.origin
        reach = 4 if self.origin == 0 else 15
        return self.grid(count, self.origin + distance / reach, self.origin + distance * reach)
