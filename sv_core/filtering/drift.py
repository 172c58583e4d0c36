"""How much of a fitted drift a forecast carries forward."""

from typing import Any

_PRIOR_YEARS = 3
"""A prior of no drift, worth so many years of data. It puts 95% of Sharpe ratios within ±1.1."""


def drift_share(fit: Any) -> float:
    """The weight of the sample's drift in the posterior mean. Bare parameters and a held drift count in full."""
    options, sample = getattr(fit, "options", None), getattr(fit, "data", None)
    if options is None or sample is None or "mu" in options.fixed:
        return 1.0
    years = sample.count / options.periods_per_year
    return float(years / (years + _PRIOR_YEARS))
