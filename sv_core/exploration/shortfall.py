"""How much worse do other parameters explain the data than a fit's do?"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

from ..estimation.likelihood.bayes import RANGE_WEIGHT, REALIZED_WEIGHT
from ..filtering import kernel
from ..filtering.break_update import NEVER
from ..filtering.inputs import Fitted, Inputs
from ..filtering.simd import WIDTH
from ..model.params import Params
from .outputs import ensemble_of


@dataclass(frozen=True)
class Shortfall:
    log_likelihood: float
    """The fit's less the other parameters'. It can be below 0, since only one method maximises it."""
    moved: int
    """How many parameters differ."""

    @property
    def p_value(self) -> float:
        """Of the likelihood-ratio test for the parameters that moved, with the others held."""
        return float(chdtrc(max(self.moved, 1), 2 * max(self.log_likelihood, 0)))


def shortfall(fit: Fitted, other: Params, data: Any) -> Shortfall:
    """`other` takes the fit's drift. Any highs and lows count as much as they do in a Bayesian fit."""
    inputs, other = Inputs.of(fit, data), replace(other, mu=fit.params.mu)
    fitted = getattr(getattr(fit, "options", None), "leave_out", ())
    inputs = replace(inputs, data=replace(inputs.data, leave_out=fitted))
    model, periods = next(ensemble_of([fit.params, other], inputs).batches()), inputs.periods
    alone = np.empty((len(periods), WIDTH)) if inputs.kind else kernel.NO_DENSITIES
    arguments = model.rows, model.stationary, model.student, NEVER, kernel.NO_HISTORY, alone
    totals = kernel.run(periods.returns, periods.measures, *arguments).sum(axis=0)
    if inputs.kind:
        weight = RANGE_WEIGHT if inputs.kind == "range" else REALIZED_WEIGHT
        totals = weight * totals + (1 - weight) * alone.sum(axis=0)
    moved = sum(value != getattr(other, name) for name, value in fit.params.as_dict().items())
    return Shortfall(float(np.nan_to_num(totals[0] - totals[1], nan=np.inf, posinf=np.inf)), moved)
