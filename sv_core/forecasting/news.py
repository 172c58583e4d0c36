"""The news impact curve: how the next return will change the volatility."""

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..filtering.kernel import NO_MEASURES
from ..filtering.periods import Periods
from ..filtering.simd import WIDTH
from ..filtering.states import advance, predicted_variance
from .future import Future

_REACH = 5
"""In standard deviations of the returns."""
_POINTS = 41


def likely_moves(returns: Floats, what_if: float = 0.0) -> Floats:
    """Returns to either side of zero, as far as a large move of this series, and beyond `what_if`."""
    reach = max(_REACH * np.sqrt(np.mean(returns**2)), 1.15 * abs(what_if))
    return np.linspace(-reach, reach, _POINTS)


def news_impact(future: Future, moves: Floats) -> pd.Series:
    """The annualised volatility "now", once each of these log returns has come without a high and low."""
    model, states = future.model, future.states
    after = np.empty((len(moves), len(states), len(model) + WIDTH))
    for start, batch in zip(range(0, len(model), WIDTH), model.batches(), strict=True):
        before = states.take(np.arange(start, start + WIDTH), axis=1, mode="clip")
        for at in range(len(moves)):
            moments = before.copy()
            advance(batch, Periods(moves[at : at + 1], NO_MEASURES), moments)
            after[at, :, start : start + WIDTH] = moments
    variances = np.array([predicted_variance(model, found.T[: len(model)]).mean() for found in after])
    return pd.Series(np.sqrt(variances / future.dt), pd.Index(moves, name="return"))
