"""What a fit found, as numbers and typed facts. `reading` puts them into words, and `result` joins the two."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..filtering.measurement import fitted_kind
from ..model.params import Params
from ..version import __version__
from .estimators import Estimator
from .facts import Bootstrap, Likelihood, MatchedLags, Miss, Sampling, SecondFactorTest, VolatilityNow
from .options import FitOptions

FIXED, UNIDENTIFIED, LOOSE = "fixed", "not identified", "barely constrained"
AT_LOWER, AT_UPPER = "at its lower bound", "at its upper bound"
"""The notes of a fit's table."""


@dataclass(frozen=True)
class DataStamp:
    """Enough to recognise the fitted returns again, without holding them."""

    fingerprint: str
    count: int
    first_date: str | None = None
    last_date: str | None = None
    name: str = ""

    def with_dates(self, text: str) -> str:
        return f"{text}, {self.first_date} to {self.last_date}" if self.first_date else text

    @property
    def origin(self) -> str:
        return self.with_dates(self.name or "another series")


@dataclass(frozen=True, eq=False)
class FitRecord:
    """`FitResult` explains the fields."""

    params: Params
    table: pd.DataFrame
    correlation: pd.DataFrame
    warnings: list[str]
    grade: str
    converged: bool
    uncertainty: str
    criterion: float
    details: dict[str, float]
    options: FitOptions
    data: DataStamp
    version: str = __version__
    draws: pd.DataFrame | None = None

    @property
    def estimator(self) -> Estimator:
        return self.options.estimator

    @property
    def matched(self) -> MatchedLags | None:
        return MatchedLags.among(self.details)

    @property
    def measured(self) -> str | None:
        """What the fit used beside the returns: "range", "realized" or nothing."""
        return fitted_kind(self.details)

    @property
    def log_likelihood(self) -> float | None:
        return fact.log_likelihood if (fact := Likelihood.among(self.details)) else None

    @property
    def sampling(self) -> Sampling | None:
        return Sampling.among(self.details)

    @property
    def second_factor_p(self) -> float | None:
        """None for a method without the test, and for a series that is too short for it."""
        return test.second_factor_p if (test := SecondFactorTest.among(self.details)) else None

    @property
    def volatility_now(self) -> VolatilityNow | None:
        return VolatilityNow.among(self.details)

    @property
    def has_narrow_errors(self) -> bool:
        """A moment fit's asymptotic errors are known to be too small, so no finding may rest on them."""
        return self.estimator.matches_curves and self.uncertainty == "asymptotic"

    @property
    def is_fully_weighted(self) -> bool:
        """Whether the inverse of the conditions' whole covariance matrix weighted them."""
        return "iterations" in self.estimator.options and self.options.iterations > 0

    @property
    def average_volatility(self) -> tuple[float, float, float]:
        """y∞ + z∞ and its 95% interval. The data fix the sum far better than either part."""
        levels, total = ["y_inf", "z_inf"], self.params.y_inf + self.params.z_inf
        if self.draws is not None:
            lower, upper = self.draws[levels].sum(axis=1).quantile([0.025, 0.975])
            return total, lower, upper
        errors = self.table.loc[levels, "std_error"].to_numpy()
        with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
            variance = errors @ self.correlation.loc[levels, levels].to_numpy() @ errors
            factor = np.exp(1.96 * np.sqrt(variance) / total)  # the delta method, for the sum's logarithm
            return total, total / factor, total * factor

    @property
    def misses(self) -> list[Miss]:
        """The curves that the fit misses, if it was asked to check them."""
        return Miss.all_among(self.details)

    @property
    def correlation_noise(self) -> float:
        """The size under which so many refits or draws cannot tell a correlation from zero, at 5%."""
        if bootstrap := Bootstrap.among(self.details):
            return 1.96 / math.sqrt(max(bootstrap.refits - 1, 1))
        if self.sampling and self.draws is not None:  # they are resampled from the effective ones
            return 1.96 * math.sqrt(1 / max(self.sampling.effective_draws, 1) + 1 / len(self.draws))
        return 0.0

    def interval(self, name: str) -> tuple[float, float, float]:
        """A row's estimate, and the ends of its 95% interval."""
        cells: Any = self.table.at
        return float(cells[name, "estimate"]), float(cells[name, "lower"]), float(cells[name, "upper"])
