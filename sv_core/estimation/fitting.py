"""`fit`: check the returns, estimate, measure the uncertainty, and judge the result."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from inspect import signature
from typing import Any

from ..arrays import fingerprint
from ..data.intake import Observations, observe_without
from ..declarations import documented
from ..errors import DataError, SVError, caught_doubts
from ..model.params import Params
from ..model.quantities import QUANTITIES
from .derived import reported_range
from .estimate import Estimate
from .facts import Bootstrap, VolatilityNow
from .misses import checked_curves
from .moments.held import MomentFit
from .options import FIT_OPTIONS, MIN_BOOTSTRAP, FitOptions
from .reading.doubts import Evidence
from .reading.verdict import judge
from .record import UNIDENTIFIED, DataStamp
from .result import FitResult
from .series_checks import require_fittable
from .simulated_rises import against_one_factor
from .uncertainty import Uncertainty, bootstrapped, first_uncertainty, refits


def fit(
    returns: Any,
    method: str = "gmm",
    formula: str = "exact",
    fixed: Mapping[str, float] | None = None,
    periods_per_year: float | None = None,
    bootstrap: int = 200,
    seed: int = 0,
    *,
    check_curves: bool = False,
    test_second_factor: bool = False,
    progress: Callable[[float, str], None] | None = None,
    on_estimate: Callable[[FitResult], None] | None = None,
    **more_options: Any,
) -> FitResult:
    """Fit the model to a series, measure the uncertainty, and judge the result.

    Parameters
    ----------
    returns
        Log returns in decimals, oldest first: an array, a Series, or the `SeriesData` that `read_series` gives.
        "bayes" needs 60, and the other methods 500. From a `SeriesData`, "likelihood" and "bayes" also use its
        highs and lows, or its realized variance.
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
    check_curves
        Also simulate samples from the fit, and count it as a reservation if the data's curves lie outside
        theirs. It takes a few tenths of a second. The page and `svdash report` ask for it.
    test_second_factor
        After the bootstrap of "gmm", also make `second_factor_test`, with as many samples less one. The findings
        then rest on its p-value. It takes a little longer than the bootstrap. The page and `svdash report` ask
        for it.
    progress
        Called as `progress(fraction, message)` at each step.
    on_estimate
        Called with the result so far, before the bootstrap or the check of the curves starts, and again before
        the test of a second factor.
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
    data = observe_without(returns, more_options.get("leave_out"), periods_per_year)
    named = {
        "method": method,
        "formula": formula,
        "fixed": {} if fixed is None else fixed,
        "bootstrap": bootstrap,
        "seed": seed,
    }
    options = FitOptions.from_dict(named | more_options | {"periods_per_year": data.periods_per_year})
    estimator, tell = options.estimator, progress or (lambda fraction, message: None)
    if len(data.kept) < estimator.least_returns <= len(data):
        raise DataError(
            f"Leaving those dates out leaves {len(data.kept):,} returns, and a fit by this method needs "
            f"{estimator.least_returns}. Leave out less."
        )
    require_fittable(data.kept, estimator)

    tell(0.0, "Estimating the parameters")
    estimate = estimator.estimate(data, options, lambda done: tell(done, "Drawing from the posterior"))
    uncertainty, failures = first_uncertainty(estimate, options), 0
    has_bootstrap = options.bootstrap and estimator.has_bootstrap
    if on_estimate and (has_bootstrap or check_curves):
        on_estimate(_result(data, options, estimate, uncertainty))
    is_tested = (
        test_second_factor and has_bootstrap and estimator.has_profile and "z_inf" not in options.fixed
    )
    if has_bootstrap:
        refitted: list[Params] = []
        for done, params in enumerate(refits(estimate, options), start=1):
            tell(done / options.bootstrap / (1 + is_tested), f"Bootstrap refit {done} of {options.bootstrap}")
            refitted += filter(None, [params])
        failures = options.bootstrap - len(refitted)
        if len(refitted) >= MIN_BOOTSTRAP:
            estimate = replace(estimate, facts=(*estimate.facts, Bootstrap(len(refitted), rank_summary=1)))
            uncertainty = bootstrapped(estimate, refitted, options)
    if check_curves:
        estimate = replace(estimate, facts=(*estimate.facts, *checked_curves(estimate.params, data, options)))
    result = _result(data, options, estimate, uncertainty, failures)
    if not is_tested:
        return result
    if on_estimate:
        on_estimate(result)
    test = against_one_factor(
        MomentFit.of(result, data),
        options.bootstrap - 1,
        options.seed,
        lambda done: tell((1 + done) / 2, "Testing for a second factor"),
    )
    return _result(data, options, replace(estimate, facts=(*estimate.facts, test)), uncertainty, failures)


_FURTHER = {name: declared for name, declared in FIT_OPTIONS.items() if name not in signature(fit).parameters}
fit.__doc__ = (fit.__doc__ or "").rstrip(" ") + documented(_FURTHER)


def _result(
    data: Observations,
    options: FitOptions,
    estimate: Estimate,
    uncertainty: Uncertainty,
    failed_refits: int = 0,
) -> FitResult:
    table = uncertainty.table.assign(
        unit=[QUANTITIES[name].unit for name in uncertainty.table.index], note=""
    )
    first, last = (None, None) if data.dates is None else (data.place(0), data.place(-1))
    draft = FitResult(
        params=estimate.params,
        table=table,
        correlation=uncertainty.correlation,
        warnings=[],
        grade="sound",
        converged=bool(estimate.converged),
        uncertainty=uncertainty.kind,
        criterion=float(estimate.criterion),
        details={name: value for fact in estimate.facts if fact for name, value in fact.as_details().items()},
        options=options,
        data=DataStamp(fingerprint(data.values), len(data), first, last, data.name),
        draws=estimate.draws,
    )
    verdict = judge(Evidence(draft, estimate, data.joined(), data, failed_refits))
    table = table.assign(note=[verdict.notes.get(name, "") for name in table.index])
    if unidentified := [name for name, note in verdict.notes.items() if note == UNIDENTIFIED]:
        # Where the data say nothing, only the search space limits a parameter.
        limits = reported_range(estimate.space, options.formula)
        table.loc[unidentified, ["lower", "upper"]] = limits.loc[unidentified]
    now = _volatility_now(draft, data) if options.estimator.uses_filter else {}
    return replace(
        draft, table=table, warnings=verdict.warnings, grade=verdict.grade, details=draft.details | now
    )


def _volatility_now(result: FitResult, data: Observations) -> dict[str, float]:
    """For a fit that has run the filter anyway. A moment fit takes less time than one pass of it."""
    from ..filtering.volatility import current_volatility

    with caught_doubts():  # the verdict has judged this fit
        try:
            return VolatilityNow(*current_volatility(result, data)).as_details()
        except SVError:  # units too extreme for the filter, which a fit standardises away
            return {}
