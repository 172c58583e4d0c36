"""How the other parameters move with one, by a fit's table and correlations alone. It takes no pass over the data.

Each parameter is read as a normal score, which is ±1.96 at the ends of its 95% interval and 0 at its estimate.
The others then take their conditional medians.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..estimation.record import FitRecord
from ..model.quantities import FITTED, QUANTITIES, Range

_Z_95 = 1.96
_FURTHEST_SCORE = 4.0
"""Beyond it the fit says nothing of the others, so they stop."""


@dataclass(frozen=True)
class Correlated:
    """Along the parameter `name`, given the values of `locks`."""

    fit: FitRecord
    name: str
    locks: Mapping[str, float]

    def at(self, value: float) -> tuple[dict[str, float], float]:
        """The six parameters, and the square of this one's score given the locks: a χ² with one degree of freedom."""
        held = {**self._locks, self.name: value}
        moved = {
            name: held[name] if name in held else self._value(name, self._given(name, held)[0])
            for name in FITTED[1:]
        }
        centre, spread = self._given(self.name, self._locks)
        return moved, ((self._score(self.name, value) - centre) / spread) ** 2

    @property
    def allowed(self) -> Range | None:
        """Without locks it is the table's interval. None if the fit held it, or if its errors do not hold."""
        if not (self.fit.estimator.errors_hold and any(self._scale(self.name)[1:])):
            return None
        centre, spread = self._given(self.name, self._locks)
        return self._value(self.name, centre - _Z_95 * spread), self._value(
            self.name, centre + _Z_95 * spread
        )

    @cached_property
    def _locks(self) -> dict[str, float]:
        return {name: value for name, value in self.locks.items() if name != self.name}

    def _given(self, name: str, held: Mapping[str, float]) -> tuple[float, float]:
        """The conditional mean and standard deviation of its score."""
        scores = np.clip([self._score(*item) for item in held.items()], -_FURTHEST_SCORE, _FURTHEST_SCORE)
        among, across = (
            self._correlations(list(held), list(held)),
            self._correlations(list(held), [name])[:, 0],
        )
        slopes = np.linalg.lstsq(among, across)[0] if held else across
        return float(slopes @ scores), float(np.sqrt(max(1 - slopes @ across, 1e-6)))

    def _correlations(self, rows: list[str], columns: list[str]) -> np.ndarray:
        return self._matrix[
            np.ix_(*(np.array([*map(FITTED.index, names)], int) for names in (rows, columns)))
        ]

    @cached_property
    def _matrix(self) -> np.ndarray:
        return self.fit.correlation.loc[list(FITTED), list(FITTED)].to_numpy()

    def _scale(self, name: str) -> tuple[float, float, float]:
        """The estimate's position, and how far one score goes below it and above it."""
        middle, lower, upper = (_position(name, value) for value in self.fit.interval(name))
        return middle, (middle - lower) / _Z_95, (upper - middle) / _Z_95

    def _score(self, name: str, value: float) -> float:
        middle, below, above = self._scale(name)
        offset = _position(name, value) - middle
        # An estimate on a bound has an interval on one side only, and a held one has none.
        return offset / ((above if offset > 0 else below) or above or below or np.inf)

    def _value(self, name: str, score: float) -> float:
        (middle, below, above), quantity = self._scale(name), QUANTITIES[name]
        position = middle + score * (above if score > 0 else below)
        value = position if quantity.log_from is None else quantity.log_from + np.exp(position)
        _, lower, upper = self.fit.interval(name)
        least, most = quantity.span
        return float(np.clip(value, min(least, lower), most if name == "rho_xy" else max(most, 2 * upper)))


def _position(name: str, value: float) -> float:
    origin = QUANTITIES[name].log_from
    return value if origin is None else float(np.log(np.clip(value - origin, 1e-9, 1e9)))
