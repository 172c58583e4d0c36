"""How much worse is the best fit with one parameter held, and what do the others do to make up for it?"""

from typing import Any

import numpy as np
import pandas as pd

from ..checks import flag, number, one_of, shown
from ..errors import ParameterError
from ..estimation.moments.held import HeldFit, HeldFits, MomentFit
from ..estimation.moments.matching import KERNEL_POINT
from ..estimation.result import FitResult
from .refits import fitted_data


def profile(
    fit: FitResult, data: Any, name: str, values: Any = None, *, calibrate: bool = False
) -> pd.DataFrame:
    """Hold one parameter of a GMM fit at each of several values, and refit the others.

    Every row keeps the fit's lags, weights and bounds, so that the criteria compare. Those of `fit(fixed=...)` do
    not, since each such fit chooses its lags anew. Whatever else the fit held stays held.

    Parameters
    ----------
    fit
        A result of `fit` or `load_fit`, by the method "gmm".
    data
        The series that was fitted.
    name
        "y_inf", "z_inf", "tau_y", "tau_z", "rho_xy" or "nu".
    values
        Where to hold it, with time in years. By default 25 values, across the fit's bounds and through its estimate.
    calibrate
        Also find the values that the data allow at 95%. It simulates some hundreds of samples, in a few seconds.

    Returns
    -------
    DataFrame
        A row for each value, with the six parameters, the `criterion`, its `rise` above the best fit's, and a
        `note` on any bound or failure. The rise is no χ², so only `calibrate` can say whether it is large. That adds
        the column `allowed`, and the range's ends as `attrs["allowed"]`.

    >>> import sv_core as sv
    >>> data = sv.load_sample("sp500").between("1970-01-03", "2010")
    >>> rows = sv.profile(sv.fit(data, bootstrap=0), data, "tau_z", [0.41, 3])
    >>> rows[["tau_z", "rho_xy", "rise"]].round(1).to_numpy().tolist()
    [[0.4, -0.9, 4.3], [3.0, -0.7, 2.0]]
    """
    fitted = MomentFit.of(fit, fitted_data(fit, data))
    held = HeldFits(fitted, one_of("The parameter to hold", name, KERNEL_POINT), fit.options.fixed)
    grid = list(held.grid) if values is None else _checked(name, values)
    table = pd.DataFrame([_row(held, row) for row in held.along(grid)], grid)
    if flag("calibrate", calibrate):
        from .allowed_range import AllowedRange

        allowed = AllowedRange(held)
        table.attrs["allowed"] = allowed.end(-1).value, allowed.end(1).value
        table["allowed"] = table[name].between(*table.attrs["allowed"])
    return table


def _checked(name: str, values: Any) -> list[float]:
    given = np.array(list(values) if hasattr(values, "__iter__") else values, dtype=object, ndmin=1)
    if given.ndim > 1 or not given.size:
        raise ParameterError(f"values must be a list of numbers, such as [0.5, 1, 2]; got {shown(values)}.")
    return [number(f"Each value of {name}", value) for value in given]


def _row(held: HeldFits, row: HeldFit) -> dict[str, Any]:
    notes = [f"{name} at a bound" for name in row.at_bounds] + ["not converged"] * (not row.converged)
    notes += ["outside the fit's bounds"] * (not held.is_inside(row))
    values = {name: float(getattr(row.params, name)) for name in KERNEL_POINT}
    return values | {"criterion": row.criterion, "rise": held.rise(row), "note": "; ".join(notes)}
