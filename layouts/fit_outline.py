"""A fit as a chart needs it: its parameters and its name, without its table or its draws."""

from dataclasses import dataclass
from typing import Any, Self

from sv_core.checks import number
from sv_core.estimation.options import FitOptions
from sv_core.estimation.result import FitResult
from sv_core.model.params import Params

from ..service.inputs import mapping

MEASURED = "measured_periods"
"""The detail that is above 0 for a fit which used highs and lows, or realized variance."""


@dataclass(frozen=True)
class FitOutline:
    params: Params
    options: FitOptions
    acf_first_lag: float | None = None
    """Only a fit that matched the curves has one."""

    @classmethod
    def of(cls, result: FitResult) -> Self:
        return cls(result.params, result.options, result.matched.acf_first_lag if result.matched else None)

    @classmethod
    def from_page(cls, sent: Any) -> Self:
        """From the input "outlines" of assets/fits.js."""
        first_lag = mapping("fit", mapping("fit", sent).get("details")).get("acf_first_lag")
        return cls(
            Params.from_dict(sent.get("params")),
            FitOptions.from_dict(sent.get("options")),
            None if first_lag is None else number("The fit's first lag", first_lag),
        )

    def aimed_at(self, power: int) -> bool:
        """Whether it matched the curves of this power of the returns."""
        return self.acf_first_lag is not None and self.options.power == power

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
