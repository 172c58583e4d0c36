"""A fit as a chart needs it: its parameters and its name, without its table or its draws."""

from dataclasses import dataclass
from typing import Any, Self

from sv_core.checks import number
from sv_core.estimation.facts import MatchedLags, Miss
from sv_core.estimation.options import FitOptions
from sv_core.estimation.result import FitResult
from sv_core.model.params import Params

from ..service.inputs import mapping


@dataclass(frozen=True)
class PointEstimate:
    params: Params
    options: FitOptions
    details: dict[str, float]

    @classmethod
    def of(cls, result: FitResult) -> Self:
        return cls(result.params, result.options, result.details)

    @classmethod
    def from_page(cls, sent: Any) -> Self:
        """From the input "estimate" of assets/fit/fits.js."""
        details = mapping("fit", mapping("fit", sent).get("details"))
        return cls(
            Params.from_dict(sent.get("params")),
            FitOptions.from_dict(sent.get("options")),
            {name: number("A figure of the fit", value) for name, value in details.items()},
        )

    def lags_matched(self, power: int) -> MatchedLags | None:
        """None unless it matched the curves of this power of the returns."""
        return MatchedLags.among(self.details) if self.options.power == power else None

    def misses(self, curve: str, power: int) -> bool:
        return any((miss.curve, miss.power) == (curve, power) for miss in Miss.all_among(self.details))

    @property
    def name(self) -> str:
        """For a legend."""
        return f"Fit ({self._method})"

    @property
    def in_words(self) -> str:
        """For the middle of a sentence."""
        return f"the {self._method} fit"

    @property
    def _method(self) -> str:
        return self.options.estimator.noun.removeprefix("the ").removesuffix(" fit")
