"""Does volatility need a second time scale? The paper's claim, tested by GMM."""

from dataclasses import dataclass
from typing import Any

from ..checks import whole_number
from ..errors import ParameterError
from ..estimation.facts import SecondFactorTest
from ..estimation.moments.held import MomentFit
from ..estimation.reading.findings import against_one
from ..estimation.result import FitResult
from ..estimation.simulated_rises import ONE_FACTOR, against_one_factor
from ..progress import Progress, progress_bar
from .refits import Change, fitted_data, refitted

_FEWEST_SAMPLES = 19
"""Fewer cannot give a p-value of 0.05."""


@dataclass(frozen=True, eq=False)
class SecondFactor:
    """One factor against two, as `second_factor_test` returns it."""

    p_value: float
    """The chance of so large a `statistic` with one factor. It is never below 1 / (`samples` + 1)."""
    statistic: float
    """How far the criterion rises when z∞ is held at 0."""
    samples: int
    one_factor: FitResult
    """The fit with z∞ held at 0, by the same method and on the same lags."""

    def __repr__(self) -> str:
        evidence = against_one(SecondFactorTest(self.statistic, self.p_value, self.samples))
        return f"With one factor the criterion rises by {self.statistic:.3g}: {evidence}, from {self.samples} samples."


def second_factor_test(
    fit: FitResult, data: Any, samples: int = 199, seed: int = 0, *, progress: Progress | bool | None = None
) -> SecondFactor:
    """Test one factor against two, for a fit by GMM.

    The statistic is the rise of `profile` at z∞ = 0. It has no χ² law, so it is ranked among the rises of samples
    that are simulated with one factor, and put through the same two fits. Absolute returns give it more power.

    Parameters
    ----------
    fit
        A result of `fit` or `load_fit`, by the method "gmm", with z∞ free.
    data
        The series that was fitted.
    samples
        How many samples to simulate, 19 or more. With 199, a p-value near 0.05 is uncertain by 0.015.
    seed
        Seeds those samples.
    progress
        Called as `progress(fraction, message)`. By default a terminal shows a bar; True or False forces that.

    Returns
    -------
    SecondFactor
        Its `p_value`, the `statistic`, and the `one_factor` fit.

    >>> import sv_core as sv
    >>> data = sv.load_sample("sp500").between("1970-01-03", "2010")
    >>> test = sv.second_factor_test(sv.fit(data, power=1, bootstrap=0), data, samples=39)
    >>> test.p_value, test.one_factor.params.z_inf
    (0.025, 0.0)
    """
    seen = fitted_data(fit, data)
    samples, seed = (
        whole_number("samples", samples, _FEWEST_SAMPLES, 100_000),
        whole_number("seed", seed, 0, 2**53),
    )
    if not fit.estimator.has_profile:
        raise ParameterError(
            f'This test needs a fit by the method "gmm", and this is {fit.estimator.noun}. Fit by "gmm". '
            "A Bayesian fit has a test of its own, in its `second_factor_p`."
        )
    if "z_inf" in fit.options.fixed:
        raise ParameterError("This fit holds z_inf, so it assumes the answer. Fit again with z_inf free.")
    fitted = MomentFit.of(fit, seen)
    with progress_bar(progress) as tell:
        test = against_one_factor(fitted, samples, seed, lambda done: tell(done, "Simulating one factor"))
    same_lags = {
        "fixed": {**fit.options.fixed, **ONE_FACTOR},
        "acf_lags": (fitted.k_prime, fit.options.acf_lags[1]),
    }
    return SecondFactor(
        test.second_factor_p, test.second_factor_gain, samples, refitted(fit, Change(seen, same_lags))
    )
