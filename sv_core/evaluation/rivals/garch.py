"""The GARCH models that the arch package fits, and RiskMetrics' moving average, which needs no fit."""

import math
import warnings
from typing import Any, ClassVar, Self

import numpy as np
from arch import arch_model
from arch.univariate import Normal
from arch.utility.exceptions import StartingValueWarning
from scipy.signal import lfilter

from ...arrays import Floats
from ...data.intake import Observations
from .base import VARIANCE_RANGE, Rival, log_reverting, reverting

_SIZES = (1.0, 3.0, 10.0)
"""Standard deviations to rescale the returns to. arch's optimiser can fail at one and succeed at another."""

# A warm start can lie a rounding outside arch's constraints, and arch then takes its own.
warnings.filterwarnings("ignore", category=StartingValueWarning, module=__name__)
_DAILY_DECAY, _MONTHLY_DECAY = 0.94, 0.97


def _moving_average(squares: Floats, decay: float, start: float) -> Floats:
    """For each period, the exponentially weighted mean of the earlier ones."""
    return np.asarray(lfilter([0, 1 - decay], [1, -decay], squares, zi=[start])[0])


class _ArchRival(Rival):
    SPECIFICATION: ClassVar[dict[str, Any]] = {}
    """Arguments of `arch_model`. Each has a constant mean and one lag of each term."""
    estimate: Floats

    def _fit(self, train: Observations, previous: Self | None) -> None:
        def attempt(scale: float, start: Floats | None = None) -> tuple[Any, float]:
            model = arch_model(train.values * scale, rescale=False, **self.SPECIFICATION)
            return model.fit(disp="off", show_warning=False, starting_values=start), scale

        deviation = float(np.std(train.values))
        if previous is None:
            attempts = [attempt(size / deviation) for size in _SIZES]
        else:
            # A warm start alone can stay on a poor optimum for good.
            attempts = [attempt(previous.scale, previous.estimate), attempt(_SIZES[0] / deviation)]
        fit, self.scale = max(attempts, key=lambda pair: _merit(*pair))
        self.estimate, self.converged = fit.params.to_numpy(), fit.convergence_flag == 0
        self.process, self.law = fit.model.volatility, fit.model.distribution
        (self.mean,), self.coefficients, self.shape = np.split(
            self.estimate, [1, 1 + self.process.num_params]
        )
        self.power = self.SPECIFICATION.get("power", 2)
        self.shocks = np.asarray(fit.std_resid)
        self.backcast = self.process.backcast(self.errors(train))
        self.variance = (deviation * self.scale) ** 2

    def _variances(self, data: Observations) -> Floats:
        """Within arch's limits around a moving average, which its own forecast clips by later periods too."""
        errors = self.errors(data)
        recent = _moving_average(errors**2, _DAILY_DECAY, self.variance)
        limits = np.outer(recent.clip(min=self.variance / 100), VARIANCE_RANGE) ** (self.power / 2)
        return np.asarray(
            self.process.compute_variance(
                self.coefficients, errors, np.empty(len(errors)), self.backcast, limits
            )
        )


def _merit(fit: Any, scale: float) -> tuple[bool, float]:
    log_likelihood = fit.loglikelihood + fit.nobs * math.log(scale)
    return fit.convergence_flag == 0, log_likelihood if math.isfinite(log_likelihood) else -math.inf


class Garch(_ArchRival):
    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        omega, alpha, beta = self.coefficients
        return reverting(self._variances(data)[first:], omega, alpha + beta, steps)


class Gjr(_ArchRival):
    SPECIFICATION: ClassVar = {"o": 1, "dist": "t"}

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        omega, alpha, gamma, beta = self.coefficients
        return reverting(self._variances(data)[first:], omega, alpha + gamma / 2 + beta, steps)


class Egarch(_ArchRival):
    LEAST_RETURNS = 500  # on fewer, its recursion often runs away
    SPECIFICATION: ClassVar = {"vol": "EGARCH", "o": 1, "dist": "t"}

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        omega, alpha, gamma, beta = self.coefficients
        news = omega + alpha * (np.abs(self.shocks) - math.sqrt(2 / math.pi)) + gamma * self.shocks
        return log_reverting(self._variances(data)[first:], beta, news, steps)


class Tarch(_ArchRival):
    SPECIFICATION: ClassVar = {"o": 1, "power": 1.0, "dist": "skewt"}

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        """The next σ is ω + (β + news) σ, so E[σ] and E[σ²] follow a linear recursion."""
        omega, alpha, gamma, beta = self.coefficients
        fall, fall_square = (abs(self.law.partial_moment(n, 0.0, self.shape)) for n in (1, 2))
        news = (2 * alpha + gamma) * fall
        news_square = alpha**2 + (2 * alpha + gamma) * gamma * fall_square
        growth, growth_square = beta + news, beta**2 + 2 * beta * news + news_square
        variances = [self._variances(data)[first:]]
        volatility = np.sqrt(variances[0])
        for _ in range(1, steps):
            variances.append(omega**2 + 2 * omega * growth * volatility + growth_square * variances[-1])
            volatility = omega + growth * volatility
        return np.column_stack(variances)


class RiskMetrics(Rival):
    """An exponentially weighted mean of squared returns, with no mean and a normal shock, as published."""

    LEAST_RETURNS = 0

    def _fit(self, train: Observations, previous: Self | None) -> None:
        self.scale, self.mean, self.converged = 1 / float(np.std(train.values)), 0.0, True
        self.law, self.shape = Normal(), np.empty(0)
        self.decay = _MONTHLY_DECAY if train.periods_per_year <= 12 else _DAILY_DECAY

    def _expected_variances(self, data: Observations, first: int, steps: int) -> Floats:
        variances = _moving_average(self.errors(data) ** 2, self.decay, 1.0)
        return reverting(variances[first:].clip(*VARIANCE_RANGE), 0.0, 1.0, steps)
