"""This model and its one-factor case, fitted and forecast as the rivals are."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..estimation.estimators import Estimator
from ..estimation.fitting import fit
from ..estimation.likelihood.maximum import Refit, refit
from ..estimation.options import FitOptions
from ..estimation.reading.doubts import maximum_remarks
from ..estimation.result import FitResult
from ..forecasting.calibration import WINDOW, factors, loss_ratios
from ..forecasting.origins import rolling_forecasts
from .forecasts import LEVELS, ONE_FACTOR, THIS_MODEL, Forecasts

_LEVELS = [level / 100 for level in LEVELS]


class OwnModel:
    """Calling a subclass on some observations fits it, as for a `Rival`."""

    fit: Refit | FitResult
    remarks: list[str]
    draws: Any = None

    def forecast(self, data: Observations, first: int, horizons: Sequence[int] = (1,)) -> Forecasts:
        made = rolling_forecasts(self.fit, data, first, horizons, _LEVELS, self.draws)
        return Forecasts(
            made.variance, made.log_density, made.value_at_risk, made.expected_shortfall, self.fit.converged
        )

    def calibration(self, data: Observations, first: int) -> Floats:
        """The factors of `calibrated_risk` before each period from position `first` on, one column a level."""
        begin = max(first - WINDOW, 0)
        ratios = loss_ratios(
            data, begin, rolling_forecasts(self.fit, data, begin, (1,), _LEVELS).value_at_risk
        )
        return np.array([factors(ratios[:seen], _LEVELS) for seen in range(first - begin, len(ratios))])


class MaximumLikelihood(OwnModel):
    fit: Refit

    def __init__(
        self, train: Observations, previous: Self | None = None, fixed: Mapping[str, float] | None = None
    ) -> None:
        options = FitOptions(method="likelihood", periods_per_year=train.periods_per_year, fixed=fixed or {})
        self.fit = refit(train, options, previous.fit if previous else None)
        self.remarks = list(maximum_remarks(self.fit.params, options.shock, train.values))


class Bayesian(OwnModel):
    """The very fit that a user would have got on that day, so it takes nothing from `previous`."""

    fit: FitResult

    def __init__(
        self, train: Observations, previous: Self | None = None, fixed: Mapping[str, float] | None = None
    ) -> None:
        self.fit = fit(train, "bayes", fixed=fixed)
        self.draws = self.fit.draws
        self.remarks = [] if self.fit.trustworthy else [self.fit.verdict, *self.fit.warnings[:1]]


def own_models(estimator: Estimator) -> dict[str, Callable[..., OwnModel]]:
    model = Bayesian if estimator.has_draws else MaximumLikelihood
    return {THIS_MODEL: model, ONE_FACTOR: partial(model, fixed={"z_inf": 0})}
