"""A finished fit: its record, with the readings of it."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..output import written
from .reading import description
from .reading.findings import Finding, findings_of
from .reading.latex_tables import fits_latex
from .reading.verdict import HEADLINES, TRUSTED
from .record import DataStamp as DataStamp  # pickles of earlier releases look for it here
from .record import FitRecord
from .support import prior_of, supports


@dataclass(frozen=True, eq=False)
class FitResult(FitRecord):
    """A finished fit, as `fit` returns it. Time is in years, and volatilities are annualised decimals.

    Attributes
    ----------
    params
        The estimate. For "bayes" it holds each parameter's posterior median.
    table
        A row for each parameter, and for σ_Y², σ_Z² and the leverage time. The columns are `estimate`,
        `std_error`, `lower` and `upper` (a 95% interval), `unit` and `note`.
    correlation
        Of the parameters' errors: 7 × 7, and larger with `free`. A fixed parameter has zeros.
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

    @property
    def answers(self) -> list[Finding]:
        """The findings in parts: a `question`, a short `headline`, its `detail`, a `sentence` and its `support`."""
        return findings_of(self)

    @property
    def findings(self) -> list[str]:
        """What the fit says about the series, as plain sentences with 95% intervals."""
        return [finding.sentence for finding in self.answers]

    @property
    def support(self) -> dict[str, str]:
        """What each row of the table rests on: "data", "partly" or "prior"."""
        return supports(self)

    def prior_draws(self) -> pd.DataFrame | None:
        """Draws from the priors, to set beside `draws`; None for a method that has no posterior."""
        return (
            prior_of(self.options, self.sampling.sample_volatility).draws(20_000) if self.sampling else None
        )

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
        return description.errors_in_words(self)

    @property
    def method_in_words(self) -> str:
        """The method, and what it matched."""
        return description.method_in_words(self)

    def summary(self) -> str:
        """The table, the correlations and every doubt, as text."""
        return description.as_text(self)

    def to_latex(self, path: str | Path | None = None) -> str:
        """The estimates and their correlations, as LaTeX that needs no package. With a `path`, it is written too."""
        return written(fits_latex([self]), path)

    def _repr_html_(self) -> str:
        return description.as_html(self)

    def __str__(self) -> str:
        return self.summary()
