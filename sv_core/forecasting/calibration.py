"""The one-period value at risk, scaled so that it would have held over the last thousand periods.

The model's shock is symmetric, and the ratio of the range to the return drifts over the years. Either can leave
its lower tail too thin or too fat for a long time, which its own record shows.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.intake import Observations
from ..filtering.inputs import Fitted, Inputs
from ..filtering.periods import SHORTEST_HALT, zeros_so_far
from ..model.params import Params
from .forecast import value_at_risk
from .origins import rolling_forecasts

WINDOW = 1000
FEWEST_PERIODS = 250
"""With a shorter record, the model's own figures stand."""
LEVEL_RANGE = (0.9, 0.99)
"""A level beyond these takes the factor of the nearer one: further out the record holds too few losses, and
further in the value at risk is too near zero to scale."""


def loss_ratios(data: Observations, first: int, limits: Floats) -> Floats:
    """Each loss from position `first` on, over its value at risk at each level. NaN in a halt, or if left out."""
    trading = ((zeros_so_far(data.values) < SHORTEST_HALT) & ~data.left_out)[first:, None]
    return -data.values[first:, None] / np.where(trading & (limits > 0), limits, np.nan)


def factors(ratios: Floats, levels: Sequence[float]) -> Floats:
    """For each level, the multiple of the value at risk that the last `WINDOW` losses passed at the right rate."""
    found = np.ones(len(levels))
    for place, (column, level) in enumerate(zip(ratios[-WINDOW:].T, levels, strict=True)):
        if len(known := column[np.isfinite(column)]) >= FEWEST_PERIODS:
            # With Weibull's positions the next loss exceeds the quantile with just that chance.
            quantile = np.quantile(known, level, method="weibull")
            found[place] = quantile if quantile > 0 else 1.0
    return found


@dataclass(frozen=True)
class _WithoutFit:
    params: Params
    details: dict[str, float] = field(default_factory=dict)


def calibrated_risk(
    p: Params | Fitted,
    returns: Any,
    levels: Any = (0.95, 0.99),
    *,
    after: Any = (),
    periods_per_year: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The next period's risk, corrected by how the model's value at risk fared over the last 1,000 periods.

    This is filtered historical simulation: the model gives today's size of the risk, and the record its multiple.

    Args:
        p: The model's parameters, or the result of `fit`.
        returns: The log returns so far, oldest first, or a `SeriesData`. With under 250, nothing is corrected.
        levels: One or several confidence levels, from 0.5 to 0.999.
        after: A what-if: log returns that are taken to come next, without highs and lows.
        periods_per_year: How many returns make a year. By default the fit's, or the dates', or else 250.
        seed: Seeds the simulated paths.

    Returns:
        The table of `value_at_risk` for one period, with `value_at_risk` and `expected_shortfall` multiplied by
        the further column `factor`. A factor above 1 means that the model has been understating the risk.

    Examples:
        >>> import sv_core as sv
        >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15)
        >>> risk = sv.calibrated_risk(p, sv.load_sample("sp500").returns["2004":"2008"], 0.99)
        >>> bool(risk["factor"].item() > 1)
        True
    """
    data = Inputs.of(p, returns, periods_per_year, after).data
    risk = value_at_risk(p, data, 1, levels, periods_per_year=data.periods_per_year, seed=seed)
    return calibrated(risk, p, data)


def calibrated(risk: pd.DataFrame, p: Params | Fitted, data: Observations) -> pd.DataFrame:
    """From the one-period rows of a table of `value_at_risk`."""
    risk = risk[risk["horizon"] == 1].copy()
    judged, first = risk["level"].clip(*LEVEL_RANGE).tolist(), max(len(data) - WINDOW, 0)
    record = rolling_forecasts(_WithoutFit(p) if isinstance(p, Params) else p, data, first, (1,), judged)
    risk["factor"] = factors(loss_ratios(data, first, record.value_at_risk), judged)
    risk[["value_at_risk", "expected_shortfall"]] *= risk[["factor"]].to_numpy()
    return risk
