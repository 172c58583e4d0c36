"""What a fit can be asked to do, validated once."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

from ..checks import flag, number, one_of, shown, whole_number
from ..errors import ParameterError
from ..model.curves import FORMULAS
from ..model.params import DAYS_PER_YEAR, Params

METHODS = ("gmm", "paper", "likelihood")
SHOCKS = ("auto", "normal", "student")
FITTED = ("mu", "y_inf", "z_inf", "tau_y", "tau_z", "rho_xy", "nu")
"""The seven estimated parameters, in the order of every vector and matrix."""

MIN_RETURNS = 500
MAX_LAG = 1000
MAX_BOOTSTRAP = 2000
MIN_BOOTSTRAP = 20
MAX_ITERATIONS = 20

_ONLY_FOR = {
    "formula": ("gmm", "paper"),
    "leverage_lags": ("gmm", "paper"),
    "acf_lags": ("gmm", "paper"),
    "iterations": ("paper",),
    "newey_west": ("paper",),
    "smooth_lags": ("paper",),
    "shock": ("likelihood",),
    "free_nu": ("likelihood",),
}


@dataclass(frozen=True)
class FitOptions:
    """The keyword arguments of `fit`. Lags count periods; None leaves a lag to its rule."""

    method: str = "gmm"
    formula: str = "exact"
    fixed: Mapping[str, float] = field(default_factory=dict)
    periods_per_year: float = DAYS_PER_YEAR
    bootstrap: int = 200
    seed: int = 0
    leverage_lags: tuple[int, int | None] = (1, None)
    acf_lags: tuple[int | None, int | None] = (None, None)
    iterations: int = 1
    newey_west: int = 0
    smooth_lags: bool = False
    shock: str = "auto"
    free_nu: bool = False

    def __post_init__(self) -> None:
        checked = {
            "method": one_of("method", self.method, METHODS),
            "formula": one_of("formula", self.formula, FORMULAS),
            "periods_per_year": number("periods_per_year", self.periods_per_year, 1, 1e6),
            "bootstrap": whole_number("bootstrap", self.bootstrap, 0, MAX_BOOTSTRAP),
            "seed": whole_number("seed", self.seed, 0, 2**53),
            "leverage_lags": _lag_range("leverage_lags", self.leverage_lags, first_by_rule=1),
            "acf_lags": _lag_range("acf_lags", self.acf_lags, first_by_rule=None),
            "iterations": whole_number("iterations", self.iterations, 1, MAX_ITERATIONS),
            "newey_west": whole_number("newey_west", self.newey_west, 0, 250),
            "smooth_lags": flag("smooth_lags", self.smooth_lags),
            "shock": one_of("shock", self.shock, SHOCKS),
            "free_nu": flag("free_nu", self.free_nu),
            "fixed": self._checked_fixed(),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if 0 < self.bootstrap < MIN_BOOTSTRAP:
            raise ParameterError(
                f"{self.bootstrap} bootstrap refits cannot give a 95% interval. "
                f"Use at least {MIN_BOOTSTRAP}, or 0 for asymptotic errors."
            )
        for name, methods in _ONLY_FOR.items():
            if not self.applies(name, self.method) and getattr(self, name) != getattr(FitOptions, name):
                raise ParameterError(
                    f"{name} is an option of method {' or '.join(map(repr, methods))}, not of "
                    f"{self.method!r}. Leave it out, or change the method."
                )

    def _checked_fixed(self) -> dict[str, float]:
        if not isinstance(self.fixed, Mapping):
            raise ParameterError(
                f"fixed must map names to values, as in {{'nu': 4.15}}; got {shown(self.fixed)}."
            )
        fixed = {one_of("A fixed parameter", k, FITTED): number(k, v) for k, v in self.fixed.items()}
        any_valid: dict[str, Any] = {"y_inf": 1, "z_inf": 1, "tau_y": 1, "tau_z": 1, "rho_xy": 0, "nu": 5}
        Params(**any_valid | fixed)
        floor = 2 if self.free_nu is True else 4
        if fixed.get("nu", math.inf) <= floor:
            reason = "the variance" if floor == 2 else "the volatility autocorrelation"
            raise ParameterError(f"This fit needs nu > {floor}, for {reason} to exist; got {fixed['nu']:g}.")
        return {name: fixed[name] for name in FITTED if name in fixed}

    @staticmethod
    def applies(option: str, method: str) -> bool:
        return method in _ONLY_FOR.get(option, METHODS)

    @property
    def dt(self) -> float:
        return 1 / self.periods_per_year

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """Options from keyword arguments or untrusted JSON."""
        if not isinstance(values, Mapping):
            raise ParameterError(f"The fit options must be a mapping; got {shown(values)}.")
        for name in values:
            one_of("A fit option", name, [option.name for option in fields(cls)])
        return cls(**values)


def _lag_range(name: str, lags: Any, first_by_rule: int | None) -> tuple[int | None, int | None]:
    if not isinstance(lags, list | tuple) or len(lags) != 2:
        raise ParameterError(f"{name} must be a pair (first, last); got {shown(lags)}.")
    first, last = (None if lag is None else whole_number(f"A lag in {name}", lag, 1, MAX_LAG) for lag in lags)
    return first or first_by_rule, last
