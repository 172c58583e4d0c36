"""Each estimator, declared once. Other code asks what an estimator offers, and never what it is called."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Estimator:
    name: str
    """What `method` takes."""
    title: str
    """For a menu or a column."""
    noun: str
    """For the middle of a sentence."""
    module: str
    """Holds `estimate(data, options, progress)`, which returns an `Estimate`. It is loaded on first use."""
    rank: int
    """Forecasts and findings prefer the fit with the lowest."""
    options: tuple[str, ...]
    """The fields of `FitOptions` that it reads. One that no estimator names applies to all."""
    least_returns: int = 500
    has_draws: bool = False
    """Whether it gives a posterior, and so has priors for what the data leave open."""
    uses_filter: bool = False
    """Whether it weighs each return through the filter, together with any range or realized variance."""
    matches_curves: bool = False
    has_profile: bool = False
    """Whether it minimises the criterion of `moments/gmm.py`, which `profile` can refit."""
    needs_kurtosis: bool = True
    """Whether it keeps ν above 4, unless an option says otherwise."""
    errors_hold: bool = True
    """False if its intervals are known to miss the truth."""

    @property
    def has_bootstrap(self) -> bool:
        return "bootstrap" in self.options

    @property
    def estimate(self) -> Callable[..., Any]:
        return import_module(self.module, __package__).estimate

    @property
    def refit(self) -> Callable[..., Any] | None:
        """The module's `refit(data, options, previous)`, if it has one: a quick estimate for the backtest."""
        return getattr(import_module(self.module, __package__), "refit", None)


_MATCHING = ("formula", "leverage_lags", "acf_lags")

DECLARED = (
    Estimator(
        *("gmm", "GMM", "GMM", ".moments.gmm"),
        rank=2,
        options=(*_MATCHING, "power", "bootstrap", "seed", "leave_out"),
        matches_curves=True,
        has_profile=True,
    ),
    Estimator(
        *("paper", "The paper's GMM", "the paper's GMM", ".moments.paper"),
        rank=3,
        options=(*_MATCHING, "iterations", "newey_west", "smooth_lags"),
        matches_curves=True,
        errors_hold=False,
    ),
    Estimator(
        *("likelihood", "Likelihood", "the likelihood fit", ".likelihood.maximum"),
        rank=1,
        options=("shock", "free", "free_nu", "bootstrap", "seed", "leave_out"),
        uses_filter=True,
    ),
    Estimator(
        *("bayes", "Bayesian", "the Bayesian fit", ".likelihood.bayes"),
        rank=0,
        options=("shock", "free", "seed", "leave_out"),
        least_returns=60,
        has_draws=True,
        uses_filter=True,
        needs_kurtosis=False,
    ),
)
"""In the order of a menu."""

ESTIMATORS = {estimator.name: estimator for estimator in sorted(DECLARED, key=lambda each: each.rank)}
"""By name, the best first."""
