"""A finished fit."""

from dataclasses import dataclass

import pandas as pd

from ..model.catalogue import QUANTITIES
from ..model.params import Params
from ..version import __version__
from .options import FitOptions
from .verdict import HEADLINES, TRUSTED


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
class FitResult:
    params: Params
    table: pd.DataFrame
    """Columns estimate, std_error, lower and upper (95%), unit and note; time is in years."""
    correlation: pd.DataFrame
    warnings: list[str]
    grade: str
    """A key of `HEADLINES`. Any but "sound" and "caution" is a reason to distrust the fit."""
    converged: bool
    uncertainty: str
    """Which errors the table holds: "asymptotic" or "bootstrap"."""
    criterion: float
    details: dict[str, float]
    options: FitOptions
    data: DataStamp
    version: str = __version__

    @property
    def verdict(self) -> str:
        return HEADLINES[self.grade]

    @property
    def trustworthy(self) -> bool:
        return self.grade in TRUSTED

    @property
    def errors_in_words(self) -> str:
        if self.uncertainty == "bootstrap":
            return (
                f"Parametric bootstrap errors ({self.details['refits']:.0f} refits, seed {self.options.seed}), "
                "which are somewhat too small if the slow factor lasts for years."
            )
        if self.options.method == "paper":
            return "The paper's own asymptotic errors, which are far too small."
        return "Asymptotic (sandwich) errors, which tend to be too small."

    @property
    def method_in_words(self) -> str:
        facts, details = [f"Method {self.options.method} on {self.data.count:,} returns"], self.details
        if "acf_first_lag" in details:
            facts += [
                f"{self.options.formula} leverage at lags "
                f"{details['leverage_first_lag']:.0f}–{details['leverage_last_lag']:.0f}",
                f"autocorrelation at lags {details['acf_first_lag']:.0f}–{details['acf_last_lag']:.0f}"
                + (", fading in around the first" if self.options.smooth_lags else ""),
            ]
        if "j_p_value" in details:
            facts.append(
                f"J = {details['j_statistic']:.1f} on {details['j_degrees_of_freedom']:.0f} degrees of freedom "
                f"(p = {details['j_p_value']:.2g})"
            )
        elif "j_statistic" in details:
            facts.append(f"J = {details['j_statistic']:.1f} (no χ² law with smooth weights)")
        if "log_likelihood" in details:
            facts.append(f"log likelihood {details['log_likelihood']:,.1f}")
        return "; ".join(facts) + "."

    def summary(self) -> str:
        """The table, the correlations and every doubt, as text."""
        symbols = {name: QUANTITIES[name].symbol for name in self.table.index}
        table = self.table.rename(index=symbols).to_string(float_format="{:.4g}".format)
        correlation = self.correlation.rename(index=symbols, columns=symbols).to_string(
            float_format="{:.2f}".format
        )
        notes = "\n".join([self.verdict, *(f"- {warning}" for warning in self.warnings)])
        return f"{self.method_in_words}\n{self.errors_in_words}\n\n{table}\n\n{correlation}\n\n{notes}"

    def __str__(self) -> str:
        return self.summary()
