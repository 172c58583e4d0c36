"""The fits of `svdash report`: the chosen method's, and the Bayesian one beside it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..data.intake import observe, observe_without
from ..progress import Progress, part_of
from .estimators import ESTIMATORS
from .options import FIT_OPTIONS, FitOptions
from .result import FitResult

POSTERIOR = next(estimator for estimator in ESTIMATORS.values() if estimator.has_draws)
"""It joins every fit, and stands alone on a series that is too short for the chosen method."""
CHECKS: dict[str, Any] = {"check_curves": True, "test_second_factor": True}
"""The arguments of `fit` that the page and `svdash report` add."""


def fit_with_posterior(returns: Any, *, progress: Progress | None = None, **options: Any) -> list[FitResult]:
    """The fit that the options of `fit` ask for, then the Bayesian one. Each takes the options that it reads."""
    from .fitting import fit

    data = observe(returns, options.pop("periods_per_year", None))
    chosen = ESTIMATORS[FIT_OPTIONS["method"].checked(options.pop("method", FitOptions.method))]
    shared = _read_by(POSTERIOR.name, options)
    own = {name: value for name, value in options.items() if name not in shared}
    plans = {chosen.name: own | _read_by(chosen.name, options)}
    if chosen is not POSTERIOR:
        is_short = len(observe_without(data, options.get("leave_out"), None).kept) < chosen.least_returns
        plans = ({} if is_short else plans) | {POSTERIOR.name: shared}
    tell = progress or (lambda fraction, message: None)
    return [
        fit(data, method, **CHECKS, progress=part_of(tell, (place, len(plans))), **given)
        for place, (method, given) in enumerate(plans.items())
    ]


def _read_by(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if FitOptions.applies(name, method)}


def best_first(fits: Sequence[FitResult]) -> list[FitResult]:
    """A trustworthy fit before a doubtful one, and then by the best method. Of equals, the later comes first."""
    latest_first = reversed(fits)
    return sorted(latest_first, key=lambda fit: (not fit.trustworthy, fit.estimator.rank))


def best_fit(fits: Sequence[FitResult]) -> FitResult:
    """The one to forecast from and to quote."""
    return best_first(fits)[0]
