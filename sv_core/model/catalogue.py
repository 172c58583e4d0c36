"""The paper's estimates and its sample."""

from .params import Params
from .quantities import QUANTITIES as QUANTITIES  # the first release had it here

TABLE_1 = Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15, mu=0.0525)
"""The paper's estimate for the S&P 500, 1970–2010. Its μ of 2.1e-4 a day is given here per year."""

TABLE_1_AS_PRINTED = {
    "mu": (TABLE_1.mu, 0.015),
    "y_inf": (TABLE_1.y_inf, 0.004),
    "z_inf": (TABLE_1.z_inf, 0.004),
    "tau_y": (TABLE_1.tau_y, 0.01),
    "tau_z": (TABLE_1.tau_z, 0.02),
    "rho_xy": (TABLE_1.rho_xy, 0.09),
    "nu": (TABLE_1.nu, 0.01),
    "sigma_y2": (9.9, 1.9),
    "sigma_z2": (1.58, 0.07),
    "tau_leverage": (0.10, 0.02),
}
"""Estimates and standard errors."""

TABLE_1_CORRELATIONS = {
    "mu": (1, -0.01, 0.02, -0.28, -0.01, -0.01, -0.01),
    "y_inf": (-0.01, 1, -0.97, -0.04, -0.14, 0, 0.99),
    "z_inf": (0.02, -0.97, 1, 0.03, 0.25, 0, -0.94),
    "tau_y": (-0.28, -0.04, 0.03, 1, 0.05, 0.01, -0.05),
    "tau_z": (-0.01, -0.14, 0.25, 0.05, 1, 0, -0.12),
    "rho_xy": (-0.01, 0, 0, 0.01, 0, 1, 0),
    "nu": (-0.01, 0.99, -0.94, -0.05, -0.12, 0, 1),
}
"""Of the errors, as printed. The columns are in the order of the rows."""

PAPER_SPAN = ("1970-01-03", "2010-12-31")
"""The returns between the closes of 1970–2010: 10,348 of them, as in the paper."""
