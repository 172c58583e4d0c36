"""`fit`: check the returns, estimate, measure the uncertainty, and judge the result."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from inspect import signature
from typing import Any

from ..arrays import fingerprint
from ..data.intake import Observations, observe
from ..declarations import documented
from ..errors import SVError, SVWarning
from ..model.quantities import QUANTITIES
from .derived import DERIVED, reported_range
from .estimate import search_space
from .options import FIT_OPTIONS, MIN_BOOTSTRAP, FitOptions
from .reading.doubts import Evidence
from .reading.verdict import FIXED, LOOSE, UNIDENTIFIED, judge
from .result import DataStamp, FitResult
from .series_checks import require_fittable
from .uncertainty import Uncertainty, asymptotic, bootstrapped, posterior, refits


def fit(
    returns: Any,
    method: str = "gmm",
    formula: str = "exact",
    fixed: Mapping[str, float] | None = None,
    periods_per_year: float | None = None,
    bootstrap: int = 200,
    seed: int = 0,
    *,
    progress: Callable[[float, str], None] | None = None,
    on_estimate: Callable[[FitResult], None] | None = None,
    **more_options: Any,
) -> FitResult:
    """Fit the model to a series, measure the uncertainty, and judge the result.

    Parameters
    ----------
    returns
        At least 500 log returns in decimals, oldest first: an array, a Series, or the `SeriesData` that
        `read_series` gives. From a `SeriesData`, "likelihood" and "bayes" also use its highs and lows, or its
        realized variance.
    method
        "gmm" matches the leverage and the autocorrelation. "likelihood" matches each return given the earlier
        ones. "bayes" gives that likelihood's posterior, and the clearest answer on a real series. "paper" is
        the paper's GMM to the letter.
    formula
        The leverage that "gmm" and "paper" match: "exact", or "published" for the paper's.
    fixed
        Parameters to hold, as in {"nu": 4.15}, with time in years.
    periods_per_year
        How many returns make a year. By default it is read from the dates, and is 250 without any.
    bootstrap
        How many simulated samples "gmm" and "likelihood" refit for their errors; 0 for asymptotic errors.
    seed
        Seeds the bootstrap, or the posterior's draws.
    progress
        Called as `progress(fraction, message)` at each step.
    on_estimate
        Called with the result that has asymptotic errors, before the bootstrap starts.
    more_options
        Any of the further options, which are listed below.

    Returns
    -------
    FitResult
        The estimate with its table, its findings in words, and a verdict on how far to trust it. Input that
        is surely wrong raises `DataError` or `ParameterError`, and doubtful input an `SVWarning`.

    >>> import sv_core as sv
    >>> result = sv.fit(sv.load_sample("sp500").returns["2000":], method="bayes")
    >>> result.grade
    'sound'
    >>> result.findings[0]
    'Volatility has a second time scale (p < 0.001 against one alone).'

    Further options
    ---------------
    """
    data = observe(returns, periods_per_year)
    values = data.values
    require_fittable(values)
    named = {
        "method": method,
        "formula": formula,
        "fixed": {} if fixed is None else fixed,
        "bootstrap": bootstrap,
        "seed": seed,
    }
    options = FitOptions.from_dict(named | more_options | {"periods_per_year": data.periods_per_year})
    tell = progress or (lambda fraction, message: None)

    tell(0.0, "Estimating the parameters")
    homes = {"likelihood": "likelihood.maximum", "bayes": "likelihood.bayes"}
    estimator = import_module("." + homes.get(options.method, f"moments.{options.method}"), __package__)
    if options.method == "bayes":
        estimate = estimator.estimate(data, options, lambda done: tell(done, "Drawing from the posterior"))
    else:
        estimate = estimator.estimate(data, options)
    evidence = Evidence(data, options, estimate.space or search_space(values, options), estimate)
    if estimate.draws is not None:
        return _result(evidence, posterior(estimate.params, estimate.draws))
    first = asymptotic(estimate, evidence.space, options)
    if not options.bootstrap or options.method == "paper":
        return _result(evidence, first)
    if on_estimate:
        on_estimate(_result(evidence, first))

    draws = []
    for done, draw in enumerate(refits(estimate, len(values), options), start=1):
        tell(done / options.bootstrap, f"Bootstrap refit {done} of {options.bootstrap}")
        if draw is not None:
            draws.append(draw)
    failures = options.bootstrap - len(draws)
    doubts = (
        [f"{failures} of the {options.bootstrap} bootstrap refits failed, and are left out."]
        if failures
        else []
    )
    if len(draws) < MIN_BOOTSTRAP:
        return _result(evidence, first, doubts)
    return _result(evidence, bootstrapped(first, draws, options), doubts, {"refits": len(draws)})


_FURTHER = {name: declared for name, declared in FIT_OPTIONS.items() if name not in signature(fit).parameters}
fit.__doc__ = (fit.__doc__ or "").rstrip(" ") + documented(_FURTHER)


def _result(
    evidence: Evidence,
    uncertainty: Uncertainty,
    doubts: list[str] | None = None,
    details: dict[str, float] | None = None,
) -> FitResult:
    estimate, data = evidence.estimate, evidence.data
    verdict = judge(evidence, uncertainty.table)
    marks = verdict.marks | {
        name: verdict.marks[source]
        for name, source in DERIVED.items()
        if verdict.marks.get(source) in (UNIDENTIFIED, LOOSE)
    }
    table = uncertainty.table.assign(
        unit=[QUANTITIES[name].unit for name in uncertainty.table.index],
        note=[marks.get(name, "") for name in uncertainty.table.index],
    )
    if unidentified := [name for name, mark in marks.items() if mark == UNIDENTIFIED]:
        # Where the data say nothing, only the search space limits a parameter.
        limits = reported_range(evidence.space, evidence.options.formula)
        table.loc[unidentified, ["lower", "upper"]] = limits.loc[unidentified]
    table.loc[(table["std_error"] == 0) & (table["note"] == ""), "note"] = FIXED
    first, last = (None, None) if data.dates is None else (data.place(0), data.place(-1))
    result = FitResult(
        params=estimate.params,
        table=table,
        correlation=uncertainty.correlation,
        warnings=verdict.warnings + (doubts or []),
        grade="caution" if doubts and verdict.grade == "sound" else verdict.grade,
        converged=bool(estimate.converged),
        uncertainty=uncertainty.kind,
        criterion=float(estimate.criterion),
        details={name: float(value) for name, value in (estimate.details | (details or {})).items()},
        options=evidence.options,
        data=DataStamp(fingerprint(evidence.returns), len(data), first, last, data.name),
        draws=estimate.draws,
    )
    return _with_volatility_now(result, data) if "log_likelihood" in result.details else result


def _with_volatility_now(result: FitResult, data: Observations) -> FitResult:
    """For a fit that has run the filter anyway. A moment fit takes less time than one pass of it."""
    from ..filtering.volatility import current_volatility

    with warnings.catch_warnings(action="ignore", category=SVWarning):  # the verdict has judged this fit
        try:
            now = current_volatility(result, data)
        except SVError:  # units too extreme for the filter, which a fit standardises away
            return result
    figures = {
        "volatility_now": now.value,
        "volatility_now_lower": now.lower,
        "volatility_now_upper": now.upper,
    }
    return replace(result, details=result.details | figures)
