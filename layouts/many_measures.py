"""The quantities by which the Many tab compares fits, in the units in which people speak of them."""

import math
from dataclasses import dataclass

import pandas as pd

from sv_core.estimation.record import AT_LOWER, AT_UPPER, LOOSE, UNIDENTIFIED
from sv_core.export.fit_table import is_unsettled, rests_on_prior
from sv_core.model.quantities import QUANTITIES
from sv_core.phrases import decimals, rounded

TOO_SHORT = "Too short to tell"


@dataclass(frozen=True)
class Measure:
    name: str
    """Its column in a table of fits."""
    title: str
    unit: str = ""
    scale: float = 1
    """From the table's value to that unit."""
    log: bool = False
    """Whether its axis is logarithmic."""
    ends: tuple[str, str] = ("Lowest", "Highest")
    topic: str = ""
    """As in "They differ in their tails". Only a measure with a topic is tested for differences.

    The levels and τ_Z have none: benchmarks/differences.py shows too many false alarms for them.
    """

    @property
    def symbol(self) -> str:
        return QUANTITIES[self.name].symbol if self.name in QUANTITIES else "y∞ + z∞"

    def values(self, table: pd.DataFrame) -> pd.DataFrame:
        """The columns estimate, lower and upper, in the unit."""
        columns = {self.name: "estimate", f"{self.name}_lower": "lower", f"{self.name}_upper": "upper"}
        scale = table["days_a_year"] if self.unit == "days" else self.scale
        return table[list(columns)].rename(columns=columns).mul(scale, axis=0)

    def vague(self, table: pd.DataFrame) -> pd.Series:
        """Where the fit cannot be trusted, or itself says that the data tell little of this or push it to a bound."""
        marks = {f"{self.symbol} {mark}" for mark in (LOOSE, UNIDENTIFIED, AT_LOWER, AT_UPPER)}
        marked = [
            is_unsettled(fit, self.name) or not marks.isdisjoint(fit["notes"].split("; "))
            for fit in table[["notes", "unsettled"]].to_dict("records")
        ]
        return ~table["trustworthy"] | pd.Series(marked, table.index, bool)

    def untold(self, table: pd.DataFrame) -> list[bool]:
        return [rests_on_prior(fit, self.name) for fit in table[["errors", "unsettled"]].to_dict("records")]

    def words(self, table: pd.DataFrame) -> list[tuple[str, str]]:
        """Each fit's estimate and interval."""
        return [
            (TOO_SHORT if untold else self.number(estimate), self.interval(lower, upper))
            for (estimate, lower, upper), untold in zip(
                self.values(table).to_numpy(), self.untold(table), strict=True
            )
        ]

    def number(self, value: float) -> str:
        if not math.isfinite(value):
            return "?"
        if self.name.startswith("rho"):
            return decimals(value)
        return f"{value:.1f}%" if self.unit.startswith("%") else rounded(value)

    def interval(self, lower: float, upper: float) -> str:
        if lower == upper:
            return "held fixed"
        if not math.isfinite(upper):
            return f"{self.number(lower)} or more" if math.isfinite(lower) else "no interval"
        return f"{self.number(lower).removesuffix('%')} to {self.number(upper).removesuffix('%')}"


_LENGTHS = ("Shortest", "Longest")
MAIN_MEASURES = (
    Measure("volatility", "Average volatility", "% a year", 100),
    Measure(
        "tau_y",
        "Bursts last",
        "days",
        log=True,
        ends=_LENGTHS,
        topic="the length of a burst",
    ),
    Measure("tau_z", "Slow swings last", "years", log=True, ends=_LENGTHS),
    Measure("rho_xy", "Leverage", ends=("Most negative", "Least negative"), topic="leverage"),
    Measure("nu", "Tail exponent", log=True, ends=("Fattest", "Thinnest"), topic="the tails"),
)
"""Those of the answer and the table. The others have only plots, and columns in the downloads."""
MEASURES = (
    *MAIN_MEASURES,
    Measure("y_inf", "Fast level", "% a year", 100),
    Measure("z_inf", "Slow level", "% a year", 100),
    Measure("shock_dof", "Shock's tails", "degrees of freedom", log=True),
    Measure("nu_z", "Slow factor's tails", log=True),
    Measure("rho_xz", "Slow factor's leverage"),
    Measure("mu", "Drift", "% a year", 100),
)


def measures_in(table: pd.DataFrame) -> list[Measure]:
    return [measure for measure in MEASURES if measure.name in table]
