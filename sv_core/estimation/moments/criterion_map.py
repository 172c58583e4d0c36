"""The GMM criterion over a plane of two parameters."""

from collections.abc import Mapping

import numpy as np

from ...arrays import Floats
from ...model.params import Params
from ...model.powers import require_curve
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
    values = {name: np.full(grids[0].shape, getattr(p, name)) for name in FITTED} | dict(
        zip(axes, grids, strict=True)
    )
    defined, excess = values["nu"] > options.highest_moment, np.full(grids[0].shape, np.inf)
    if defined.any():
        inside = {name: grid[defined] for name, grid in values.items()}
        excess[defined] = solution.conditions.criteria(inside, solution.k_prime) - solution.criterion
    return excess
