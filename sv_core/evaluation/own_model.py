"""This model and its one-factor case, fitted and forecast as the rivals are."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..estimation.estimators import Estimator
from ..estimation.fitting import fit
from ..estimation.likelihood.maximum import Refit
from ..estimation.options import FitOptions
from ..estimation.reading.doubts import maximum_remarks
from ..estimation.result import FitResult
from ..forecasting.calibration import WINDOW, factors, loss_ratios
from ..forecasting.origins import rolling_forecasts
from .forecasts import LEVELS, ONE_FACTOR, THIS_MODEL, Forecasts

_LEVELS = [level / 100 for level in LEVELS]


class OwnModel:
    """Calling this on some observations fits it, as for a `Rival`."""

    fit: Refit | FitResult

    def __init__(self, options: FitOptions, train: Observations, previous: Self | None = None) -> None:
        """Unless the estimator has a quicker `refit`, it is the very fit that a user would have got on that day."""
        options, self.draws = replace(options, periods_per_year=train.periods_per_year), None
        if refit := options.estimator.refit:
            self.fit = refit(train, options, previous.fit if previous else None)
            self.remarks = list(maximum_remarks(self.fit.params, options.shock, train.values))
        else:
            self.fit = made = fit(train, options.method, fixed=options.fixed, bootstrap=0)
            self.draws = made.draws
            self.remarks = [] if made.trustworthy else [made.verdict, *made.warnings[:1]]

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


def own_models(estimator: Estimator) -> dict[str, Callable[..., OwnModel]]:
    held = {THIS_MODEL: {}, ONE_FACTOR: {"z_inf": 0.0}}
    return {name: partial(OwnModel, FitOptions(estimator.name, fixed=fixed)) for name, fixed in held.items()}
