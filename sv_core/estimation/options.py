"""What a fit can be asked to do. Each option is declared here, and nowhere else."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from ..checks import one_of, shown
from ..declarations import Choice, LagRange, NamedValues, Number, Switch, documented, option, options_of
from ..errors import ParameterError
from ..model.params import DAYS_PER_YEAR
from ..model.powers import check_published_power
from ..model.quantities import FITTED, QUANTITIES

METHOD_NAMES = {"gmm": "GMM", "paper": "The paper's GMM", "likelihood": "Likelihood", "bayes": "Bayesian"}
METHODS = tuple(METHOD_NAMES)
BEST_FIRST = ("bayes", "likelihood", "gmm", "paper")
"""The methods in the order in which forecasts and findings prefer their fits."""

MIN_RETURNS = 500
MAX_LAG = 1000
MIN_BOOTSTRAP = 20

_MOMENT_METHODS = ("gmm", "paper")
_ALWAYS_ACCEPTED = ("bootstrap", "seed")
"""A method that has no use for these ignores them, so that one call can loop over the methods."""


@dataclass(frozen=True)
class FitOptions:
    """The keyword arguments of `fit`, checked. A fit keeps them as its `options`.

    >>> from sv_core.estimation.options import FitOptions
    >>> FitOptions(method="likelihood", fixed={"nu": 4.15}).fixed
    {'nu': 4.15}

    Options
    -------
    """

    method: str = option(
        "gmm",
        Choice(METHOD_NAMES),
        "Method",
        "The estimator. gmm matches the two curves, likelihood matches each return given the earlier ones, "
        "bayes gives that likelihood's posterior under weak priors, and paper is the paper's own GMM to the letter.",
    )
    formula: str = option(
        "exact",
        Choice({"exact": "Exact", "published": "As published"}),
        "Leverage formula",
        "The leverage curve to match: exact, or published for the paper's, which is too large at long lags.",
        group="What is matched",
        methods=_MOMENT_METHODS,
    )
    fixed: Mapping[str, float] = option(
        {},
        NamedValues({name: QUANTITIES[name].symbol for name in FITTED}),
        "Fixed parameters",
        "Parameters to hold at a given value, such as nu at 4.15, with time in years. "
        "Holding z_inf at 0 gives the one-factor model.",
        group="Hold a parameter fixed",
        flag="--fix",
    )
    periods_per_year: float = option(
        DAYS_PER_YEAR, Number(1, 1e6), "Periods per year", "How many returns make a year."
    )
    bootstrap: int = option(
        200,
        Number(0, 2000, whole=True),
        "Bootstrap refits (0 for none)",
        f"How many simulated samples are refitted to find the errors: {MIN_BOOTSTRAP} to 2,000, or 0 for "
        "asymptotic errors.",
        group="Random numbers",
        methods=("gmm", "likelihood"),
    )
    seed: int = option(
        0,
        Number(0, 2**53, whole=True),
        "Seed",
        "Seeds the bootstrap or the posterior's draws. The same seed gives the same result.",
        group="Random numbers",
        methods=("gmm", "likelihood", "bayes"),
    )
    leverage_lags: tuple[int, int | None] = option(
        (1, None),
        LagRange(MAX_LAG, first_by_default=1),
        "Leverage from lag",
        "The first and the last lag of the leverage that is matched, in periods. Left open, the last is a year.",
        group="What is matched",
        methods=_MOMENT_METHODS,
    )
    acf_lags: tuple[int | None, int | None] = option(
        (None, None),
        LagRange(MAX_LAG),
        "Autocorrelation from lag",
        "The first and the last lag of the autocorrelation that is matched, in periods. Left open, the first "
        "is twice the leverage time, as in the paper, and the last is a year.",
        group="What is matched",
        methods=_MOMENT_METHODS,
    )
    iterations: int = option(
        1,
        Number(1, 20, whole=True),
        "Iterations",
        "How many steps are weighted by the conditions' full covariance matrix.",
        group="Weights",
        methods=("paper",),
    )
    newey_west: int = option(
        0,
        Number(0, 250, whole=True),
        "Newey–West lags",
        "How many lags of serial correlation the weighting matrix allows for.",
        group="Weights",
        methods=("paper",),
    )
    smooth_lags: bool = option(
        False,
        Switch(),
        "Smooth lag weights",
        "Fades the autocorrelation in around its first lag, instead of cutting it there.",
        group="Weights",
        methods=("paper",),
    )
    shock: str = option(
        "auto",
        Choice(
            {
                "auto": "Student-t if it fits better",
                "normal": "Normal, as in the paper",
                "student": "Student-t, an addition",
            }
        ),
        "Return shock",
        "The law of each return's shock: normal as in the paper, student for one-day jumps, or auto to let "
        "the data decide.",
        group="Likelihood",
        methods=("likelihood", "bayes"),
    )
    free_nu: bool = option(
        False,
        Switch(),
        "Let ν go down to 2",
        "Lets the tail exponent nu go down to 2, though the squared returns' autocorrelation needs nu > 4.",
        group="Likelihood",
        methods=("likelihood",),
    )
    power: int = option(
        2,
        Choice({2: "Squared returns", 1: "Absolute returns"}),
        "Curves of",
        "The curves to match: 2 for those of squared returns, as in the paper, or 1 for those of absolute "
        "returns, which let nu go down to 2 and by default are matched from lag 1 to two years.",
        methods=("gmm",),
    )

    def __post_init__(self) -> None:
        for name, declared in FIT_OPTIONS.items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))
        self._check_fixed()
        check_published_power(self.formula, self.power)
        if 0 < self.bootstrap < MIN_BOOTSTRAP:
            raise ParameterError(
                f"{self.bootstrap} bootstrap refits cannot give a 95% interval. "
                f"Use at least {MIN_BOOTSTRAP}, or 0 for asymptotic errors."
            )
        for name, declared in FIT_OPTIONS.items():
            if not self.applies(name, self.method) and getattr(self, name) != declared.default:
                raise ParameterError(
                    f"{name} is an option of method {' or '.join(map(repr, declared.methods or ()))}, not of "
                    f"{self.method!r}. Leave it out, or change the method."
                )

    def _check_fixed(self) -> None:
        for name, value in self.fixed.items():
            QUANTITIES[name].constraint.checked(name, value)
        if self.fixed.get("nu", math.inf) <= self.highest_moment:
            reason = "the variance" if self.highest_moment == 2 else "the volatility autocorrelation"
            raise ParameterError(
                f"This fit needs nu > {self.highest_moment}, for {reason} to exist; got {self.fixed['nu']:g}."
                + (" With power=1 it needs only nu > 2." if self.method == "gmm" and self.power == 2 else "")
            )

    @property
    def highest_moment(self) -> int:
        """The order of the volatility's highest moment that this fit needs. ν must exceed it."""
        return 2 if self.method == "bayes" or self.free_nu else 2 * self.power

    @staticmethod
    def applies(option: str, method: str) -> bool:
        """Whether a fit by this method accepts the option."""
        return option in _ALWAYS_ACCEPTED or option not in FIT_OPTIONS or FIT_OPTIONS[option].applies(method)

    @property
    def dt(self) -> float:
        """The length of a period, in years."""
        return 1 / self.periods_per_year

    def as_dict(self) -> dict[str, Any]:
        """The options by name, as `fit` takes them."""
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """Options from keyword arguments or untrusted JSON."""
        if not isinstance(values, Mapping):
            raise ParameterError(f"The fit options must be a mapping; got {shown(values)}.")
        for name in values:
            one_of("A fit option", name, FIT_OPTIONS)
        return cls(**values)

    @classmethod
    def from_form(cls, form: Mapping[str, Any], periods_per_year: float) -> Self:
        """Options from a form's fields. It keeps every method's settings, and only the chosen method's count."""
        method = FIT_OPTIONS["method"].checked(form.get("method", cls.method))
        typed = {
            name: declared.from_form(form)
            for name, declared in FIT_OPTIONS.items()
            if declared.applies(method)
        }
        given = {name: value for name, value in typed.items() if value is not None}
        return cls.from_dict(given | {"periods_per_year": periods_per_year})


FIT_OPTIONS = options_of(FitOptions)
FitOptions.__doc__ = (FitOptions.__doc__ or "").rstrip(" ") + documented(FIT_OPTIONS)
