"""Maximum likelihood through the volatility filter. This method is not in the paper."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.linalg import eigh

from ..arrays import Floats
from ..model.params import Params
from .estimate import Estimate, SearchSpace, as_params, search_space
from .likelihood_search import Summit, climb
from .likelihood_surface import MU, NU, RHO, TAIL, TIME_SCALES, Y_INF, Z_INF, Surface, Units
from .options import FitOptions

DOF_RANGE = (2.5, 200.0)
STUDENT_EVIDENCE = 2.71
"""The gain in log likelihood at which "auto" takes the Student-t shock: a test at the 1% level."""

_TOLERANCE = 1e-4
_ROUGH_TOLERANCE = 0.02


def estimate(returns: Floats, options: FitOptions) -> Estimate:
    units = Units(float(np.std(returns)), options.dt)
    space = search_space(returns, options)
    surface = _surface(returns, units, space, student=options.shock == "student")
    summit = _search(surface)
    if options.shock == "auto":
        wider = _surface(returns, units, space, student=True)
        starts = np.tile(summit.point, (8, 1))
        starts[:, TAIL] = 1 / np.array([4, 6, 8, 11, 15, 22, 35, 60])
        values = wider.values(starts)
        if values.max() > summit.value:
            rival = climb(wider, starts[values.argmax()], _ROUGH_TOLERANCE)
            if rival.value > summit.value + STUDENT_EVIDENCE:
                surface, summit = wider, rival
    summit = climb(surface, summit.point, _TOLERANCE)

    def params(point: Floats) -> Params:
        dof = 1 / point[TAIL] if point[TAIL] else None
        return as_params(np.clip(units.parameters(point), space.lower, space.upper), dof)

    def refit(other: Floats) -> Params:
        return params(
            climb(replace(surface, returns=other / units.scale), summit.point, _ROUGH_TOLERANCE).point
        )

    covariance = _covariance(surface, summit.point)
    slopes = units.slopes(summit.point)
    log_likelihood = summit.value - len(returns) * float(np.log(units.scale))
    details = {"log_likelihood": log_likelihood}
    if summit.point[TAIL]:
        details["shock_dof_std_error"] = float(np.sqrt(covariance[TAIL, TAIL]) / summit.point[TAIL] ** 2)
    return Estimate(
        params=params(summit.point),
        covariance=covariance[:TAIL, :TAIL] * np.outer(slopes, slopes),
        converged=summit.converged,
        criterion=-log_likelihood,
        refit=refit,
        details=details,
    )


def _surface(returns: Floats, units: Units, space: SearchSpace, student: bool) -> Surface:
    ends = np.sort([units.coordinates(space.lower), units.coordinates(space.upper)], axis=0)
    tail = 1 / np.array(DOF_RANGE[::-1]) if student else np.zeros(2)
    return Surface(returns / units.scale, *np.column_stack([ends, tail]))


def _search(surface: Surface) -> Summit:
    starts = np.zeros((8, 8))
    starts[:, [MU, NU, TAIL]] = surface.returns.mean(), 0.28, 0.1
    for start, (share, scales, rho) in zip(starts, product((0.4, 0.7), ((8, 150), (30, 600)), (-0.6, -0.1))):
        start[[Y_INF, Z_INF, RHO]] = 0.88 * share, 0.88 * (1 - share), rho
        start[TIME_SCALES] = np.log(scales)
    starts = surface.clipped(starts)
    return climb(surface, starts[surface.values(starts).argmax()], _ROUGH_TOLERANCE)


def _covariance(surface: Surface, point: Floats) -> Floats:
    covariance, free = np.zeros((len(point), len(point))), surface.free
    if free.size:
        scores = surface.scores(point)[1]
        ridge = 1e-6 * np.eye(len(free))
        ratios, directions = eigh(surface.curvature(point) + ridge, scores.T @ scores + ridge)
        spread = directions / np.maximum(ratios, 0.25)
        covariance[np.ix_(free, free)] = spread @ spread.T
    return covariance
