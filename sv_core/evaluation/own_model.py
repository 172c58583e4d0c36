"""This model and its one-factor case, fitted and forecast as the rivals are."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

import numpy as np

from ..arrays import Floats
from ..data.intake import Observations
from ..estimation.likelihood.maximum import Refit, refit
from ..estimation.options import FitOptions
from ..forecasting.calibration import WINDOW, factors, loss_ratios
from ..forecasting.origins import rolling_forecasts
from .forecasts import LEVELS, ONE_FACTOR, THIS_MODEL, Forecasts

_LEVELS = [level / 100 for level in LEVELS]


class TwoFactor:
    """The likelihood's estimate on `train`. `previous` is that on fewer of the same periods."""

    FIXED: ClassVar[Mapping[str, float]] = {}

    def __init__(self, train: Observations, previous: Self | None = None) -> None:
        options = FitOptions(method="likelihood", periods_per_year=train.periods_per_year, fixed=self.FIXED)
        self.fit: Refit = refit(train, options, previous.fit if previous else None)

    def forecast(self, data: Observations, first: int, horizons: Sequence[int] = (1,)) -> Forecasts:
        made = rolling_forecasts(self.fit, data, first, horizons, _LEVELS)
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


class OneFactor(TwoFactor):
    FIXED: ClassVar = {"z_inf": 0}


OWN_MODELS: dict[str, type[TwoFactor]] = {THIS_MODEL: TwoFactor, ONE_FACTOR: OneFactor}
