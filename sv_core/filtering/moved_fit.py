"""A fit moved to other parameters, so that a small move changes its forecasts by little."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..model.params import Params
from ..model.quantities import QUANTITIES
from .inputs import Fitted

_CORRELATIONS = ("rho_xy", "rho_xz", "rho_yz")


@dataclass(frozen=True, eq=False)
class MovedFit:
    """The filter and the forecasts take it as they take a fit."""

    params: Params
    details: Mapping[str, float]
    options: Any
    draws: pd.DataFrame | None
    data: Any = None


def moved_to(fit: Fitted, params: Params) -> MovedFit:
    """`params`, with the fit's frequency and range constants, and its draws moved along with the estimate."""
    draws = getattr(fit, "draws", None)
    if draws is not None:
        old, new = fit.params.as_dict(), params.as_dict()
        for name in (name for name in new if name in draws and new[name] != old[name]):
            moved = _moved(name, draws[name].to_numpy(float), old[name], new[name])
            draws = draws.drop(columns=name) if moved is None else draws.assign(**{name: moved})
        draws = _with_possible_correlations(draws, params)
    return MovedFit(params, fit.details, getattr(fit, "options", None), draws, getattr(fit, "data", None))


def _moved(name: str, draws: Floats, old: float | None, new: float | None) -> Floats | None:
    """Shifted on a scale without ends, so that they stay valid. None where no such shift leads from old to new."""
    if old is None or new is None:
        return None
    quantity = QUANTITIES[name]
    origin = quantity.constraint.lower if quantity.log_from is None else quantity.log_from
    if name in _CORRELATIONS:
        with np.errstate(divide="ignore", invalid="ignore"):
            moved = np.tanh(np.arctanh(draws) + np.arctanh(new) - np.arctanh(old))
        return moved if np.isfinite(moved).all() else None
    if np.isinf(origin):
        return draws + (new - old)
    return origin + (draws - origin) * (new - origin) / (old - origin) if old > origin <= new else None


def _with_possible_correlations(draws: pd.DataFrame, params: Params) -> pd.DataFrame:
    """A draw whose correlations no three shocks can have takes those of `params`."""
    xy, xz, yz = (draws.get(name, getattr(params, name)) for name in _CORRELATIONS)
    possible = (yz - xy * xz) ** 2 <= (1 - xy**2) * (1 - xz**2)
    return draws.assign(
        **{
            name: draws[name].where(possible, getattr(params, name))
            for name in _CORRELATIONS
            if name in draws
        }
    )
