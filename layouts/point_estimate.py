"""A fit as a chart needs it: its parameters and its name, without its table or its draws."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sv_core.checks import number
from sv_core.estimation.facts import MatchedLags, Miss
from sv_core.estimation.options import FitOptions
from sv_core.estimation.reading.verdict import TRUSTED
from sv_core.estimation.result import FitResult
from sv_core.model.params import Params

from ..service.inputs import mapping


@dataclass(frozen=True)
class PointEstimate:
    params: Params
    options: FitOptions
    details: dict[str, float]
    trustworthy: bool = True

    @classmethod
    def of(cls, result: FitResult) -> Self:
        return cls(result.params, result.options, result.details, result.trustworthy)

    @classmethod
    def from_page(cls, sent: Any) -> Self:
        """From the input "estimate" of assets/fit/beside.js."""
        details = mapping("fit", mapping("fit", sent).get("details"))
        return cls(
            Params.from_dict(sent.get("params")),
            FitOptions.from_dict(sent.get("options")),
            {name: number("A figure of the fit", value) for name, value in details.items()},
            sent.get("grade", TRUSTED[0]) in TRUSTED,
        )

    def lags_matched(self, power: int) -> MatchedLags | None:
        """None unless it matched the curves of this power of the returns."""
        return MatchedLags.among(self.details) if self.options.power == power else None

    def matches(self, curve: str, power: int, lags: np.ndarray) -> np.ndarray:
        """For each lag, whether the fit aimed at the curve there."""
        if not (matched := self.lags_matched(power)):
            return np.zeros(len(lags), bool)
        first, last = (getattr(matched, f"{curve}_{end}_lag") for end in ("first", "last"))
        return (first <= lags) & (lags <= last)

    def misses(self, curve: str, power: int) -> bool:
        return any((miss.curve, miss.power) == (curve, power) for miss in Miss.all_among(self.details))

    @property
    def name(self) -> str:
        """For a legend."""
        return self.named()

    def named(self, *qualifiers: str) -> str:
        return f"Fit ({', '.join([self._method, *qualifiers])})"

    @property
    def in_words(self) -> str:
        """For the middle of a sentence."""
        return f"the {self._method} fit"

    @property
    def _method(self) -> str:
        return self.options.estimator.noun.removeprefix("the ").removesuffix(" fit")
