"""Whether several fits differ by more than their intervals allow for."""

import numpy as np
import pandas as pd

CLEAR = 0.01
"""The p-value below which fits are said to differ."""


def difference_p(table: pd.DataFrame, name: str) -> float | None:
    """The p-value of the hypothesis that all the fits in a table share one value of a parameter.

    This is Cochran's Q, in the logarithm of a positive parameter, with each fit's error taken from the side of
    its 95% interval that faces the common value. Comparing the two extreme intervals instead would find a
    difference in any long table. The fits are taken as independent: series that move together make the test
    cautious, and overlapping windows must be thinned first. It rejects too often for "volatility" and "tau_z",
    whose intervals are too narrow when a sample holds few slow swings.

    Parameters
    ----------
    table
        As `fit_many(...).table`.
    name
        A parameter, or "volatility". Rows without a finite interval for it are left out.

    Returns
    -------
    float or None
        None if fewer than two rows remain.

    >>> import pandas as pd
    >>> from sv_core.estimation.differences import difference_p
    >>> table = pd.DataFrame({"nu": [3.0, 6.0], "nu_lower": [2.5, 5.0], "nu_upper": [3.6, 7.2]})
    >>> difference_p(table, "nu") < 0.001
    True
    """
    from scipy.special import chdtrc

    values = table[[f"{name}_lower", name, f"{name}_upper"]].to_numpy(np.float64)
    if name not in ("mu", "rho_xy"):
        values = np.log(np.maximum(values, 1e-12))
    values = values[np.isfinite(values).all(axis=1)]
    lower, estimate, upper = values[values[:, 0] < values[:, 2]].T
    if len(estimate) < 2:
        return None
    gaps = np.linspace(estimate.min(), estimate.max(), 401)[:, None] - estimate
    errors = np.maximum(np.where(gaps > 0, upper - estimate, estimate - lower) / 1.96, 1e-12)
    return float(chdtrc(len(estimate) - 1, ((gaps / errors) ** 2).sum(axis=1).min()))
