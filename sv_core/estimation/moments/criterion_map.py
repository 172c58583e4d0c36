"""The GMM criterion over a plane of two parameters."""

from collections.abc import Mapping

import numpy as np

from ...arrays import Floats
from ...model.params import Params
from ...model.powers import require_curve
from ..estimate import as_vector
from ..options import FITTED, FitOptions
from ..series_checks import require_fittable
from .gmm import solve


def criterion_map(returns: Floats, p: Params, axes: Mapping[str, Floats], options: FitOptions) -> Floats:
    """The criterion less its value at the fit, with the other parameters held at `p`.

    `axes` gives the values of two parameters; the result's columns follow the first and its rows the second.
    `options.power` chooses the curves. The criterion is inf where ν is too low for them to exist.
    """
    require_fittable(returns)
    if "nu" not in axes:
        require_curve(p, "acf", options.power)
    solution = solve(returns, options)
    grids = np.meshgrid(*axes.values())
    vectors = np.tile(as_vector(p), (grids[0].size, 1))
    for name, grid in zip(axes, grids, strict=True):
        vectors[:, FITTED.index(name)] = grid.ravel()
    defined = vectors[:, FITTED.index("nu")] > options.highest_moment
    values = np.full(len(vectors), np.inf)
    if defined.any():
        values[defined] = solution.conditions.criteria(vectors[defined], solution.k_prime)
    return values.reshape(grids[0].shape) - solution.criterion
