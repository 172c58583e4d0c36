"""What a fit can be asked to do. Each option is declared here, and each estimator names those that it reads."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from ..checks import one_of, shown
from ..declarations import (
    Choice,
    DateRanges,
    LagRange,
    NamedValues,
    Number,
    Subset,
    Switch,
    documented,
    option,
    options_of,
)
from ..errors import ParameterError
from ..model.params import DAYS_PER_YEAR
from ..model.powers import check_published_power
from ..model.quantities import FITTED, QUANTITIES
from .estimators import DECLARED, ESTIMATORS, Estimator

METHOD_NAMES = {estimator.name: estimator.title for estimator in DECLARED}
METHODS = tuple(METHOD_NAMES)

MIN_RETURNS = Estimator.least_returns
STRONGEST_SHARED_LEVERAGE = 0.999
"""Of either factor while both have leverage. At 1 the other would have no room."""
MAX_LAG, FEWEST_LAGS = 1000, 5
MIN_BOOTSTRAP = 20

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
    )
    seed: int = option(
        0,
        Number(0, 2**53, whole=True),
        "Seed",
        "Seeds the bootstrap or the posterior's draws. The same seed gives the same result.",
        group="Random numbers",
    )
    leverage_lags: tuple[int, int | None] = option(
        (1, None),
        LagRange(MAX_LAG, first_by_default=1),
        "Leverage from lag",
        "The first and the last lag of the leverage that is matched, in periods. Left open, the last is a year.",
        group="What is matched",
    )
    acf_lags: tuple[int | None, int | None] = option(
        (None, None),
        LagRange(MAX_LAG),
        "Autocorrelation from lag",
        "The first and the last lag of the autocorrelation that is matched, in periods. Left open, the first "
        "is twice the leverage time, as in the paper, and the last is a year.",
        group="What is matched",
    )
    iterations: int = option(
        1,
        Number(0, 20, whole=True),
        "Iterations",
        "How many steps are weighted by the conditions' full covariance matrix. With 0, each condition is weighted "
        "by its own variance alone, which comes nearest to the paper's Table 1.",
        group="Weights",
    )
    newey_west: int = option(
        0,
        Number(0, 250, whole=True),
        "Newey–West lags",
        "How many lags of serial correlation the weighting matrix allows for.",
        group="Weights",
    )
    smooth_lags: bool = option(
        False,
        Switch(),
        "Smooth lag weights",
        "Fades the autocorrelation in around its first lag, instead of cutting it there.",
        group="Weights",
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
    )
    free_nu: bool = option(
        False,
        Switch(),
        "Let ν go down to 2",
        "Lets the tail exponent nu go down to 2, though the squared returns' autocorrelation needs nu > 4.",
        group="Likelihood",
    )
    power: int = option(
        2,
        Choice({2: "Squared returns", 1: "Absolute returns"}),
        "Curves of",
        "The curves to match: 2 for those of squared returns, as in the paper, or 1 for those of absolute "
        "returns, which let nu go down to 2 and by default are matched from lag 1 to two years.",
    )
    free: tuple[str, ...] = option(
        (),
        Subset(
            {"nu_z": "Fit ν_Z, the slow factor's own tails", "rho_xz": "Fit ρ_XZ, the slow factor's leverage"}
        ),
        "Further parameters",
        "Parameters of the paper's general model to fit as well: nu_z, rho_xz or both. Otherwise the factors share "
        "one nu, and only the fast one has leverage.",
        group="Likelihood",
    )
    leave_out: tuple[tuple[str, str], ...] = option(
        (),
        DateRanges(),
        "Leave out these dates",
        "Ranges of dates whose returns the fit treats as unobserved, both ends included, such as 1987-10-14 to "
        "1987-10-30. No lag shifts.",
        group="Leave out",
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
            absolute = self.power == 2 and self.applies("power", self.method)
            raise ParameterError(
                f"This fit needs nu > {self.highest_moment}, for {reason} to exist; got {self.fixed['nu']:g}. "
                "Hold it higher, or leave it free."
                + " With absolute returns (power=1) it needs only nu > 2."
                * absolute
            )
        if self.free and self.fixed.get("z_inf") == 0:
            raise ParameterError(
                f"With z_inf held at 0 there is no slow factor, so {self.free[0]} cannot be fitted. Free z_inf."
            )
        if "rho_xz" in self.free and abs(self.fixed.get("rho_xy", 0)) > STRONGEST_SHARED_LEVERAGE:
            raise ParameterError(
                "With rho_xy held at ±1, rho_xz can only be 0. Hold rho_xy nearer to 0, or free it."
            )

    @property
    def estimator(self) -> Estimator:
        return ESTIMATORS[self.method]

    @property
    def highest_moment(self) -> int:
        """The order of the volatility's highest moment that this fit needs. ν must exceed it."""
        return 2 * self.power if self.estimator.needs_kurtosis and not self.free_nu else 2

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


FIT_OPTIONS = {
    name: replace(declared, methods=tuple(each.name for each in DECLARED if name in each.options) or None)
    for name, declared in options_of(FitOptions).items()
}
FitOptions.__doc__ = (FitOptions.__doc__ or "").rstrip(" ") + documented(FIT_OPTIONS)
