"""The rows of a fit's table: the seven parameters, and what follows from them."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from .estimate import SearchSpace
from .options import FITTED

DERIVED = {"sigma_y2": "tau_y", "sigma_z2": "tau_z", "tau_leverage": "tau_y"}
"""Each with the time scale that it rests on."""


def reported(vector: Floats, formula: str) -> Floats:
    """The seven parameters, then σ_Y², σ_Z² and the slowest decay time of the leverage formula in use."""
    tau_y, tau_z, _, nu = vector[3:]
    leverage_time = tau_y * (nu - 1) / (nu - 2) if formula == "published" else tau_y
    return np.array([*vector, 2 / (tau_y * (nu - 1)), 2 / (tau_z * (nu - 1)), leverage_time])


def long_run_volatility(y_inf: Any, z_inf: Any, nu: Any) -> Any:
    """The root of the stationary E[(Y + Z)²], to which distant forecasts tend. Of numbers, or of draws."""
    return np.sqrt((y_inf + z_inf) ** 2 + (y_inf**2 + z_inf**2) / (nu - 2))


def reported_range(space: SearchSpace, formula: str) -> pd.DataFrame:
    """The least and the most that each reported quantity can be inside the search space."""
    corners = [
        reported(np.append(times[:-1], nu), formula)
        for times in (space.lower, space.upper)
        for nu in (space.lower[-1], space.upper[-1])
    ]
    return pd.DataFrame({"lower": np.min(corners, 0), "upper": np.max(corners, 0)}, [*FITTED, *DERIVED])
