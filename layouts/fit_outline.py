"""A fit as a chart needs it: its parameters and its name, without its table or its draws."""

from dataclasses import dataclass
from typing import Any, Self

from sv_core.checks import number
from sv_core.estimation.options import METHOD_NAMES, FitOptions
from sv_core.estimation.result import FitResult
from sv_core.model.params import Params
from sv_core.model.powers import POWERS

from ..service.inputs import mapping

MEASURED = "measured_periods"
"""The detail that is above 0 for a fit which used highs and lows, or realized variance."""

_SHORT_NAMES = {"paper": "paper's GMM", "likelihood": "likelihood", "bayes": "Bayesian"}


@dataclass(frozen=True)
class FitOutline:
    params: Params
    options: FitOptions
    acf_first_lag: float | None = None
    """Only a fit that matched the curves has one."""

    @classmethod
    def of(cls, result: FitResult) -> Self:
        return cls(result.params, result.options, result.details.get("acf_first_lag"))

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
        method = self.options.method
        return f"Fit ({_SHORT_NAMES.get(method, METHOD_NAMES[method])})"

    @property
    def in_words(self) -> str:
        """For the middle of a sentence."""
        method = self.options.method
        return f"the {_SHORT_NAMES.get(method, METHOD_NAMES[method])} fit"


def measures_of(result: FitResult) -> str:
    """What the fit used beside the returns, in words; empty if nothing."""
    if not result.details.get(MEASURED):
        return ""
    return "realized variance" if "realized_noise" in result.details else "highs and lows"


def fit_label(result: FitResult) -> str:
    """The method, with whatever tells this fit from another by the same method."""
    options = result.options
    marks = {
        "published leverage": options.formula == "published",
        f"{POWERS[options.power]} returns": options.power != FitOptions.power,
        f"with {measures_of(result)}": bool(measures_of(result)),
    }
    return ", ".join([METHOD_NAMES[options.method], *(mark for mark, applies in marks.items() if applies)])
