"""The figures that only some fits have. A fit's `details` hold them flat, under their fields' names."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Self

from ..model.powers import CURVES, POWERS

RELIABLE_PARETO_K = 0.7
"""Above it, a few of an importance sample's draws may decide the result (Vehtari and others, 2024)."""


@dataclass(frozen=True)
class Fact:
    def as_details(self) -> dict[str, float]:
        return {name: float(value) for name, value in asdict(self).items() if value is not None}

    @classmethod
    def among(cls, details: Mapping[str, float]) -> Self | None:
        """None if the details lack its first field."""
        names = [field.name for field in fields(cls)]
        return (
            cls(**{name: details[name] for name in names if name in details}) if names[0] in details else None
        )


@dataclass(frozen=True)
class MatchedLags(Fact):
    acf_first_lag: float
    acf_last_lag: float
    leverage_first_lag: float
    leverage_last_lag: float


@dataclass(frozen=True)
class CurveMisfit(Fact):
    """Each curve's root-mean-square distance from the sample's, in pooled standard errors."""

    leverage_misfit: float
    acf_misfit: float


@dataclass(frozen=True)
class JTest(Fact):
    """Hansen's test of the overidentifying conditions. With smooth weights it has no χ² law."""

    j_statistic: float
    j_degrees_of_freedom: float | None = None
    j_p_value: float | None = None


@dataclass(frozen=True)
class Likelihood(Fact):
    log_likelihood: float
    """Of the returns alone, each given the earlier periods, so that fits with and without ranges compare."""
    measured_periods: float | None = None
    """How many ranges or realized variances the fit used."""
    shock_dof_std_error: float | None = None


@dataclass(frozen=True)
class Sampling(Fact):
    effective_draws: float
    proposed_draws: float
    largest_weight: float
    sample_volatility: float
    """The scale of the priors."""
    pareto_k: float | None = None


@dataclass(frozen=True)
class SecondFactorTest(Fact):
    second_factor_gain: float
    second_factor_p: float
    second_factor_samples: float | None = None
    """How many one-factor samples were simulated for it, if any."""

    @property
    def error(self) -> float:
        """The standard error that so few samples leave in the p-value."""
        p_value, samples = self.second_factor_p, self.second_factor_samples
        return math.sqrt(p_value * (1 - p_value) / samples) if samples else 0.0


@dataclass(frozen=True)
class VolatilityNow(Fact):
    """Annualised, with a 90% band."""

    volatility_now: float
    volatility_now_lower: float
    volatility_now_upper: float


@dataclass(frozen=True)
class Bootstrap(Fact):
    refits: float
    rank_summary: float | None = None
    """1 if the refits were summarised by ranks and quantiles. Without it, by their mean squares."""


@dataclass(frozen=True)
class CurveCheck(Fact):
    """Only a fit whose curves were checked has it."""

    typical_volatility: float
    """The annualised standard deviation that samples of this length from the fit show, in the median."""


@dataclass(frozen=True)
class Miss:
    """At most lags, the data's curve lies well outside the 90% band of samples from the fit.

    Lags move together, so even a sample from the model can lie just outside at most of them.
    benchmarks/curve_misses.py counts the false alarms.
    """

    curve: str
    power: int
    share_outside: float
    is_stronger: bool
    """Whether the data show more of the effect than the fit's samples do: more memory, or more leverage."""

    def as_details(self) -> dict[str, float]:
        name = f"{self.curve}_{self.power}"
        return {f"{name}_share_outside": self.share_outside, f"{name}_is_stronger": float(self.is_stronger)}

    @classmethod
    def all_among(cls, details: Mapping[str, float]) -> list[Self]:
        return [
            cls(curve, power, details[f"{name}_share_outside"], bool(details[f"{name}_is_stronger"]))
            for power in POWERS
            for curve in CURVES
            if (name := f"{curve}_{power}") + "_share_outside" in details
        ]
