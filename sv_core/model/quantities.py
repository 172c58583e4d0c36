"""Each parameter declared once: its words, its constraint, its ranges and its transform.

`Params`, the estimators' search spaces and coordinates, the sliders, the tables and the help derive from this.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..checks import number
from ..errors import ParameterError

if TYPE_CHECKING:
    import pandas as pd

Range = tuple[float, float]


@dataclass(frozen=True)
class Constraint:
    """The values at which the model is defined."""

    lower: float = -math.inf
    upper: float = math.inf
    strict: bool = False
    """Whether the lower end itself is ruled out."""
    remedy: str = ""

    def checked(self, name: str, value: Any) -> float:
        value = number(name, value)
        if math.isfinite(self.upper):
            return number(name, value, self.lower, self.upper)
        if value < self.lower or (self.strict and value == self.lower):
            needs = f"{name} {'>' if self.strict else '≥'} {self.lower:g}"
            raise ParameterError(f"The model needs {needs}; got {value:g}. {self.remedy}".rstrip())
        return value


@dataclass(frozen=True)
class Transform:
    """From a value to the coordinate in which an optimiser moves it."""

    forward: Callable[[Any], Any]
    inverse: Callable[[Any], Any]


IDENTITY = Transform(lambda value: value, lambda x: x)
LOGARITHM = Transform(np.log, np.exp)


def reciprocal(origin: float) -> Transform:
    """1/(value − origin), in which a criterion is close to quadratic in a tail exponent."""
    return Transform(lambda value: 1 / (value - origin), lambda x: origin + 1 / x)


@dataclass(frozen=True)
class Quantity:
    letter: str
    subscript: str
    latex: str
    title: str
    unit: str = ""
    effect: str = ""
    """What raising it does, in a few words."""
    constraint: Constraint = Constraint()
    dimension: Literal["number", "drift", "volatility", "time"] = "number"
    """How it changes with the units of the returns and of time."""
    search: Range = (-math.inf, math.inf)
    """Where a fit looks. A volatility counts in the sample's volatility. A time runs from so many periods to
    so many years."""
    transform: Transform = IDENTITY
    span: Range = (0.0, 1.0)
    """The range worth exploring, which a slider covers."""
    log_from: float | None = None
    """Where set, equal ratios of the distance from this value matter equally."""
    limits: Range | None = None
    """What the page accepts: wider than the span, so that any fit can be shown."""

    @property
    def symbol(self) -> str:
        joint = "_" if self.subscript.isalpha() else ""
        return f"{self.letter}{joint}{self.subscript}"

    @property
    def shown_unit(self) -> str:
        """The unit in plain words, for people. Programs read `unit`."""
        return "annualised" if self.dimension == "volatility" else self.unit

    def natural_size(self, scale: float, dt: float) -> float:
        """Dividing by this gives the quantity for returns in units of `scale`, and time in periods of `dt`."""
        sizes = {"number": 1.0, "drift": scale / dt, "volatility": scale / math.sqrt(dt), "time": dt}
        return sizes[self.dimension]


_POSITIVE = Constraint(0, strict=True)

_FAST_LEVEL = Quantity(
    *("y", "∞", r"y_\infty", "Fast level", "per √year", "Adds short-lived volatility."),
    constraint=_POSITIVE,
    dimension="volatility",
    search=(0.01, 3),
    span=(0.005, 0.4),
    limits=(1e-6, 1e3),
)
_FAST_TIME = Quantity(
    *("τ", "Y", r"\tau_Y", "Fast time scale", "years", "Sets the early decay."),
    constraint=_POSITIVE,
    dimension="time",
    search=(1, 10),
    transform=LOGARITHM,
    span=(0.004, 10),
    log_from=0,
    limits=(1e-3, 1e3),
)
_LEVERAGE = Quantity(
    *("ρ", "XY", r"\rho_{XY}", "Leverage correlation", "", "Below 0, a fall raises volatility."),
    constraint=Constraint(-1, 1),
    search=(-1, 1),
    span=(-1, 1),
    limits=(-1, 1),
)
_TAIL = Quantity(
    *("ν", "", r"\nu", "Tail exponent", "", "Lower means fatter tails."),
    constraint=Constraint(1, strict=True),
    search=(2.05, 50),
    transform=reciprocal(1),
    span=(2.05, 50),
    log_from=2,
    limits=(2.01, 1e3),
)


def _like(model: Quantity, letter: str, subscript: str, latex: str, title: str, effect: str) -> Quantity:
    return replace(model, letter=letter, subscript=subscript, latex=latex, title=title, effect=effect)


QUANTITIES = {
    "mu": Quantity("μ", "", r"\mu", "Drift", "per year", dimension="drift"),
    "y_inf": _FAST_LEVEL,
    "z_inf": replace(
        _like(_FAST_LEVEL, "z", "∞", r"z_\infty", "Slow level", "Adds long-lived volatility."),
        constraint=Constraint(0, remedy="Use 0 for one factor."),
        search=(0, 3),
        span=(0, 0.4),
        limits=(0, 1e3),
    ),
    "tau_y": _FAST_TIME,
    "tau_z": _like(_FAST_TIME, "τ", "Z", r"\tau_Z", "Slow time scale", "Sets the long memory."),
    "rho_xy": _LEVERAGE,
    "nu": _TAIL,
    "nu_z": _like(_TAIL, "ν", "Z", r"\nu_Z", "Slow tail exponent", "Gives the slow factor its own tails."),
    "rho_xz": _like(_LEVERAGE, "ρ", "XZ", r"\rho_{XZ}", "Slow leverage", "Adds a slow tail to the leverage."),
    "rho_yz": _like(
        _LEVERAGE, "ρ", "YZ", r"\rho_{YZ}", "Factor correlation", "Above 0, the factors rise together."
    ),
    "sigma_y2": Quantity("σ²", "Y", r"\sigma_Y^2", "Variance rate of Y", "per year"),
    "sigma_z2": Quantity("σ²", "Z", r"\sigma_Z^2", "Variance rate of Z", "per year"),
    "tau_leverage": Quantity("τ", "L", r"\tau_L", "Leverage time", "years"),
    "shock_dof": Quantity(
        *("d", "", "d", "Student-t shock (an addition)", "degrees of freedom", "Lower means more jumps."),
        constraint=Constraint(2, strict=True),
        search=(2.5, 200),
        transform=reciprocal(0),
        span=(2.5, 200),
        log_from=2,
        limits=(2.01, 1e7),
    ),
}

FITTED = ("mu", "y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")
"""The seven parameters that every method estimates, in the order of every table."""


def with_shown_units(table: "pd.DataFrame") -> "pd.DataFrame":
    """A copy of a fit's table for people to read, with each row's `shown_unit` as its unit."""
    return table.assign(unit=[QUANTITIES[name].shown_unit for name in table.index])


def in_symbols(message: str) -> str:
    """A message from the core, with the page's symbols in place of the code's names."""
    return re.sub(
        r"\b(?:[yz]_inf|tau_[yz]|rho_(?:xy|xz|yz)|nu(?:_z)?|shock_dof)\b",
        lambda name: QUANTITIES[name[0]].symbol,
        message.replace(" (power=1)", ""),
    )
