"""The rows of a fit's table: the parameters, and what follows from them."""

from typing import Any

import numpy as np
import pandas as pd

from .space import Box, Named

DERIVED = {"sigma_y2": "tau_y", "sigma_z2": "tau_z", "tau_leverage": "tau_y"}
"""Each with the time scale that it rests on."""


def reported(values: Named, formula: str) -> dict[str, Any]:
    """The parameters with σ_Y², σ_Z² and the slowest decay time of the leverage formula in use."""
    tau_y, nu = values["tau_y"], values["nu"]
    derived = {
        "sigma_y2": 2 / (tau_y * (nu - 1)),
        "sigma_z2": 2 / (values["tau_z"] * (_nu_z(values) - 1)),
        "tau_leverage": tau_y * (nu - 1) / (nu - 2) if formula == "published" else tau_y,
    }
    return {name: values[name] for name in values if name != "shock_dof"} | derived | dict(values)


def long_run_volatility(values: Any) -> Any:
    """The root of the stationary E[(Y + Z)²], to which distant forecasts tend. Of numbers by name, or of draws."""
    y, z = values["y_inf"], values["z_inf"]
    return np.sqrt((y + z) ** 2 + y**2 / (values["nu"] - 2) + z**2 / (_nu_z(values) - 2))


def reported_range(space: Box, formula: str) -> pd.DataFrame:
    """The least and the most that each reported quantity can be inside the search space."""
    lower, upper = space.named(space.lower), space.named(space.upper)
    corners = pd.DataFrame(
        reported(corner | {"nu": nu}, formula) for corner in (lower, upper) for nu in space.bounds["nu"]
    )
    return pd.DataFrame({"lower": corners.min(), "upper": corners.max()})


def _nu_z(values: Any) -> Any:
    return values["nu"] if values.get("nu_z") is None else values["nu_z"]
