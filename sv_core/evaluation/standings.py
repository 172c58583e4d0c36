"""Which of a backtest's leads are beyond chance. Its words, its colour and its chart all follow from these."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .forecasts import THIS_MODEL
from .scoring import beyond_chance


@dataclass(frozen=True)
class Standing:
    """The rivals on one score at one horizon, by how this model fared against each."""

    better_than: list[str] = field(default_factory=list)
    worse_than: list[str] = field(default_factory=list)
    level_with: list[str] = field(default_factory=list)
    """Chance could explain these gaps, whichever way they go."""

    @property
    def rivals(self) -> int:
        return len(self.better_than) + len(self.worse_than) + len(self.level_with)


Standings = dict[tuple[str, int], Standing]
"""By score and horizon."""


def standings_in(saved: Mapping[str, Any], most_rows: int) -> Standings:
    """Of `Backtest.as_dict()`."""
    return standings_of(saved["scores"][:most_rows], len(saved["periods"]["index"]))


def standings_of(scores: Iterable[Mapping[Any, Any]], scored_periods: int) -> Standings:
    """`scores` has the rows of `Backtest.scores`, as its JSON holds them."""
    found: Standings = {}
    for row in scores:
        standing = found.setdefault((row["score"], row["horizon"]), Standing())
        if row["model"] == THIS_MODEL:
            continue
        if beyond_chance(row["p"], max(scored_periods - row["horizon"] + 1, 1), row["horizon"]):
            (standing.better_than if row["lead"] > 0 else standing.worse_than).append(row["model"])
        else:
            standing.level_with.append(row["model"])
    return found
