"""What one press of Fit does: the chosen method's fit, and the Bayesian fit beside it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..data.intake import observe, observe_without
from ..errors import SVError
from .estimators import ESTIMATORS
from .options import FIT_OPTIONS, FitOptions
from .reading.verdict import TRUSTED
from .result import FitResult

POSTERIOR = next(estimator for estimator in ESTIMATORS.values() if estimator.has_draws)
"""It joins every fit, and stands alone on a series that is too short for the chosen method."""


def fit_with_posterior(
    returns: Any,
    *,
    progress: Callable[[float, str], None] | None = None,
    on_estimates: Callable[[list[FitResult]], None] | None = None,
    on_problem: Callable[[SVError], None] | None = None,
    **options: Any,
) -> list[FitResult]:
    """The fit that the options of `fit` ask for, then the Bayesian one. Each takes the options that it reads.

    `on_estimates` gets both before any bootstrap starts. With `on_problem`, the first fit outlasts an error in
    the second.
    """
    from .fitting import fit

    data = observe(returns, options.pop("periods_per_year", None))
    chosen = ESTIMATORS[FIT_OPTIONS["method"].checked(options.pop("method", FitOptions.method))]
    shared = _read_by(POSTERIOR.name, options)
    own = {name: value for name, value in options.items() if name not in shared} | _read_by(
        chosen.name, options
    )
    if chosen is POSTERIOR:
        return [fit(data, chosen.name, progress=progress, **own)]
    if len(observe_without(data, options.get("leave_out"), None).kept) < chosen.least_returns:
        return [fit(data, POSTERIOR.name, progress=progress, **shared)]

    posterior: list[FitResult] = []
    has_joined, tell = False, progress or (lambda fraction, message: None)

    def join(first: FitResult) -> None:
        nonlocal has_joined
        has_joined = True
        try:
            posterior.append(
                fit(data, POSTERIOR.name, progress=lambda done, step: tell(done / 2, step), **shared)
            )
        except SVError as error:
            if on_problem is None:
                raise
            on_problem(error)
        if on_estimates:
            on_estimates([first, *posterior])

    first = fit(
        data,
        chosen.name,
        progress=lambda done, step: tell((has_joined + done) / 2, step),
        on_estimate=join,
        **own,
    )
    if not has_joined:
        join(first)
    return [first, *posterior]


def _read_by(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if FitOptions.applies(name, method)}


def rank(method: str, grade: str, suits_data: bool = True) -> int:
    """The lowest is the best: a trustworthy fit, then by the best method, then one that used what the data hold."""
    return 2 * (len(ESTIMATORS) * (grade not in TRUSTED) + ESTIMATORS[method].rank) + (not suits_data)


def best_first(fits: Sequence[FitResult], is_measured: bool | None = None) -> list[FitResult]:
    """Of equals, the later comes first. `is_measured` says whether ranges or realized variances are in use."""
    latest_first = reversed(fits)
    return sorted(
        latest_first,
        key=lambda fit: rank(fit.options.method, fit.grade, is_measured in (None, bool(fit.measured))),
    )


def best_fit(fits: Sequence[FitResult]) -> FitResult:
    """The one to forecast from and to quote."""
    return best_first(fits)[0]
