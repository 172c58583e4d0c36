"""A missed curve in words, and as part of a fit's verdict."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ...model.powers import POWERS
from ..misses import Miss
from ..record import FitRecord

Fit = TypeVar("Fit", bound=FitRecord)

_WORDS = {
    "leverage": ("leverage", {True: "more leverage", False: "less leverage"}),
    "acf": ("autocorrelation", {True: "a longer memory", False: "a shorter memory"}),
}


def miss_in_words(miss: Miss) -> str:
    name, effects = _WORDS[miss.curve]
    return (
        f"The fit misses the {name} of {POWERS[miss.power]} returns: the data show {effects[miss.is_stronger]} "
        f"than its own samples, and lie outside their band at {miss.share_outside:.0%} of lags."
    )


def with_misses(fit: Fit, misses: Sequence[Miss]) -> Fit:
    """The fit, with each miss as a further reservation."""
    if not misses:
        return fit
    grade = "caution" if fit.grade == "sound" else fit.grade
    return replace(fit, grade=grade, warnings=[*fit.warnings, *map(miss_in_words, misses)])
