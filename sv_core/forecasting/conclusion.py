"""What follows from a fit and its series together, as `svdash report` gives it."""

from dataclasses import dataclass
from typing import Any

from ..errors import SVError
from ..estimation.result import FitResult
from .summary import VolatilitySummary, summarise_volatility


@dataclass(frozen=True, eq=False)
class Conclusion:
    fit: FitResult
    summary: VolatilitySummary | None
    problem: str = ""
    """Why there is no summary."""


def conclude(fit: FitResult, returns: Any) -> Conclusion:
    try:
        return Conclusion(fit, summarise_volatility(fit, returns))
    except SVError as error:
        return Conclusion(fit, None, str(error))
