"""What one press of Fit does: the chosen method's fit, and then the Bayesian fit beside it."""

from collections.abc import Callable, Sequence
from typing import Any

from ..data.intake import observe
from ..data.wording import joined
from ..model.quantities import FITTED, QUANTITIES
from ..phrases import rounded
from .options import BEST_FIRST, FIT_OPTIONS, METHOD_NAMES, FitOptions
from .record import FIXED, UNIDENTIFIED
from .result import FitResult


def posterior_options(first: FitOptions) -> dict[str, Any]:
    """The arguments of `fit` for the Bayesian fit that joins a fit with these options."""
    shared = {name: value for name, value in first.as_dict().items() if FIT_OPTIONS[name].applies("bayes")}
    return shared | {"method": "bayes"}


def fit_with_posterior(
    returns: Any, *, progress: Callable[[float, str], None] | None = None, **options: Any
) -> list[FitResult]:
    """The fit that the options of `fit` ask for, followed by the Bayesian one unless it is that one."""
    from .fitting import fit

    data = observe(returns, options.pop("periods_per_year", None))
    tell = progress or (lambda fraction, message: None)
    if options.get("method") == "bayes":
        return [fit(data, progress=tell, **options)]
    first = fit(data, progress=lambda done, message: tell(done / 2, message), **options)
    second = fit(
        data, progress=lambda done, message: tell((1 + done) / 2, message), **posterior_options(first.options)
    )
    return [first, second]


def best_fit(fits: Sequence[FitResult]) -> FitResult:
    """The one to forecast from and to quote: a trustworthy one if there is one, by the best method."""
    return min(fits, key=lambda result: (not result.trustworthy, BEST_FIRST.index(result.options.method)))


def why_they_differ(fits: Sequence[FitResult]) -> str:
    """Where the best fit and the next best disagree, and why; or that they agree. Empty for a single fit."""
    if len(fits) < 2:
        return ""
    best = best_fit(fits)
    other = best_fit([result for result in fits if result is not best])
    names = _name(other), _name(best)
    apart = [QUANTITIES[name].symbol for name in FITTED if _disagree(best, other, name)]
    if not apart:
        return f"{_capital(names[0])} and {names[1]} agree within their intervals."
    return f"{_capital(names[0])} and {names[1]} differ on {joined(apart)}, because {_reason(best, other)}."


def _name(result: FitResult) -> str:
    method = result.options.method
    return {"gmm": "GMM", "paper": "the paper's GMM", "bayes": "the Bayesian fit"}.get(
        method, f"the {METHOD_NAMES[method].lower()} fit"
    )


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _disagree(one: FitResult, other: FitResult, name: str) -> bool:
    """Whether either estimate lies outside the other's interval, as a reader of both tables would see."""
    rows = one.table.loc[name], other.table.loc[name]
    if any(row["note"] in (FIXED, UNIDENTIFIED) for row in rows):
        return False
    return any(not b["lower"] <= a["estimate"] <= b["upper"] for a, b in (rows, rows[::-1]))


def _reason(best: FitResult, other: FitResult) -> str:
    matches_curves = "acf_first_lag" in other.details
    if other.options.highest_moment > best.table["upper"]["nu"]:
        held = "matches squared returns, which needs ν > 4" if matches_curves else "keeps ν above 4"
        return (
            f"{_name(other)} {held}, while these data ask for ν near {rounded(best.params.nu)}, so its other "
            "parameters bend to make up for it"
        )
    if matches_curves and "acf_first_lag" not in best.details:
        return (
            f"{_name(other)} matches only two curves, which the largest moves sway, while {_name(best)} weighs "
            "every return and so is the more precise"
        )
    if matches_curves:
        return "they weigh the same two curves differently"
    return "one takes the likelihood's maximum, and the other averages over it with weak priors"
