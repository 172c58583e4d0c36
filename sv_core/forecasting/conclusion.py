"""What follows from a fit and its series together. The page and `svdash report` both show this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..errors import SVError
from ..estimation.misses import Miss, curve_misses
from ..estimation.reading.misses import with_misses
from ..estimation.result import FitResult
from .summary import VolatilitySummary, summarise_volatility


@dataclass(frozen=True, eq=False)
class Conclusion:
    fit: FitResult
    """Its grade and its warnings allow for the misses."""
    misses: list[Miss]
    summary: VolatilitySummary | None
    problem: str = ""
    """Why there is no summary."""


def conclude(
    fit: FitResult, returns: Any, typical: Callable[[int, int], pd.DataFrame] | None = None
) -> Conclusion:
    """`typical` is as in `curve_misses`."""
    misses = curve_misses(fit, returns, typical)
    try:
        return Conclusion(with_misses(fit, misses), misses, summarise_volatility(fit, returns))
    except SVError as error:
        return Conclusion(with_misses(fit, misses), misses, None, str(error))
