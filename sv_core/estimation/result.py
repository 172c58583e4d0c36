"""A finished fit."""

from dataclasses import dataclass

import pandas as pd

from ..model.params import Params
from ..model.quantities import QUANTITIES, with_shown_units
from ..version import __version__
from .options import FitOptions
from .reading.findings import Finding, findings_of
from .reading.verdict import HEADLINES, TRUSTED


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
    """A finished fit, as `fit` returns it. Time is in years, and volatilities are annualised decimals.

    Attributes
    ----------
    params
        The estimate. For "bayes" it holds each parameter's posterior median.
    table
        A row for each parameter, and for σ_Y², σ_Z² and the leverage time. The columns are `estimate`,
        `std_error`, `lower` and `upper` (a 95% interval), `unit` and `note`.
    correlation
        Of the seven parameters' errors, 7 × 7. A fixed parameter has zeros.
    warnings
        Each doubt about the fit, as a sentence, the gravest first.
    grade
        "sound", "caution", "unconverged", "outliers", "unidentified" or "misfit". Any but the first two is a
        reason to distrust the fit.
    converged
        Whether the optimiser, or the sampler, finished its work.
    uncertainty
        Which errors the table holds: "asymptotic", "bootstrap" or "posterior".
    criterion
        The objective that was minimised. For "bayes" it is minus the log likelihood at the estimate.
    details
        Figures of the method, by name, such as the lags matched, `log_likelihood`, `second_factor_p` or
        `effective_draws`.
    options
        What was asked for.
    data
        A fingerprint of the returns, with their number, dates and name.
    version
        The release that made the fit.
    draws
        For "bayes", a thousand equally weighted draws from the posterior, a column a parameter. Otherwise None.

    >>> import sv_core as sv
    >>> result = sv.fit(sv.load_sample("sp500").returns["1970-01-03":"2010"], bootstrap=0)
    >>> round(result.params.rho_xy, 2), result.table["note"]["nu"], result.trustworthy
    (-0.78, 'at its lower bound', True)
    """

    params: Params
    table: pd.DataFrame
    correlation: pd.DataFrame
    warnings: list[str]
    grade: str
    converged: bool
    uncertainty: str
    criterion: float
    details: dict[str, float]
    options: FitOptions
    data: DataStamp
    version: str = __version__
    draws: pd.DataFrame | None = None

    @property
    def answers(self) -> list[Finding]:
        """The findings in parts: each has a `question`, a short `headline`, its `detail` and a `sentence`."""
        return findings_of(self)

    @property
    def findings(self) -> list[str]:
        """What the fit says about the series, as plain sentences with 95% intervals."""
        return [finding.sentence for finding in self.answers]

    def prior_draws(self) -> pd.DataFrame | None:
        """Draws from the priors, to set beside `draws`; None for a method that has no posterior."""
        from .likelihood.priors import prior_draws

        return None if self.draws is None else prior_draws(self.options, self.details["sample_volatility"])

    @property
    def verdict(self) -> str:
        """The grade as a sentence."""
        return HEADLINES[self.grade]

    @property
    def trustworthy(self) -> bool:
        """Whether the grade is "sound" or "caution"."""
        return self.grade in TRUSTED

    @property
    def errors_in_words(self) -> str:
        """Where the table's errors come from, and how far they can be trusted."""
        if self.uncertainty == "posterior":
            return (
                "Posterior medians and central 95% intervals under weak priors, from draws worth "
                f"{self.details['effective_draws']:,.0f} independent ones (seed {self.options.seed})."
            )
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
        """The method, and what it matched."""
        facts, details = [f"Method {self.options.method} on {self.data.count:,} returns"], self.details
        if "acf_first_lag" in details:
            facts += [
                f"{self.options.formula if self.options.power == 2 else 'absolute-return'} leverage at lags "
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
        if measured := details.get("measured_periods"):
            measure = "realized variances" if "realized_noise" in details else "high–low ranges"
            facts[0] += f" and {measured:,.0f} {measure}"
        if "log_likelihood" in details:
            facts.append(f"log likelihood {details['log_likelihood']:,.1f}")
        return "; ".join(facts) + "."

    def summary(self) -> str:
        """The table, the correlations and every doubt, as text."""
        symbols = {name: QUANTITIES[name].symbol for name in self.table.index}
        table = with_shown_units(self.table).rename(index=symbols).to_string(float_format="{:.4g}".format)
        correlation = self.correlation.rename(index=symbols, columns=symbols).to_string(
            float_format="{:.2f}".format
        )
        notes = "\n".join([self.verdict, *(f"- {warning}" for warning in self.warnings)])
        return f"{self.method_in_words}\n{self.errors_in_words}\n\n{table}\n\n{correlation}\n\n{notes}"

    def _repr_html_(self) -> str:
        from .reading.notebook import fit_html

        return fit_html(self)

    def __str__(self) -> str:
        return self.summary()
