"""Each parameter described once. Sliders, tables and help are built from this."""

from dataclasses import dataclass

from .params import Params


@dataclass(frozen=True)
class Quantity:
    letter: str
    subscript: str
    latex: str
    title: str
    unit: str = ""
    effect: str = ""
    span: tuple[float, float] = (0.0, 1.0)
    """The range worth exploring."""
    log_from: float | None = None
    """Where set, equal ratios of the distance from this value matter equally."""

    @property
    def symbol(self) -> str:
        joint = "_" if self.subscript.isalpha() else ""
        return f"{self.letter}{joint}{self.subscript}"


_LEVEL = "per √year"

QUANTITIES = {
    "mu": Quantity("μ", "", r"\mu", "Drift", "per year"),
    "y_inf": Quantity(
        "y", "∞", r"y_\infty", "Fast level", _LEVEL, "Adds short-lived volatility.", (0.005, 0.4)
    ),
    "z_inf": Quantity("z", "∞", r"z_\infty", "Slow level", _LEVEL, "Adds long-lived volatility.", (0, 0.4)),
    "tau_y": Quantity(
        "τ", "Y", r"\tau_Y", "Fast time scale", "years", "Sets the early decay.", (0.004, 10), 0
    ),
    "tau_z": Quantity(
        "τ", "Z", r"\tau_Z", "Slow time scale", "years", "Sets the long memory.", (0.004, 10), 0
    ),
    "rho_xy": Quantity(
        "ρ", "XY", r"\rho_{XY}", "Leverage correlation", "", "Below 0, a fall raises volatility.", (-1, 1)
    ),
    "nu": Quantity("ν", "", r"\nu", "Tail exponent", "", "Nearer 4 means fatter tails.", (4.01, 50), 4),
    "nu_z": Quantity(
        "ν", "Z", r"\nu_Z", "Slow tail exponent", "", "Gives the slow factor its own tails.", (4.01, 50), 4
    ),
    "rho_xz": Quantity(
        "ρ", "XZ", r"\rho_{XZ}", "Slow leverage", "", "Adds a slow tail to the leverage.", (-1, 1)
    ),
    "rho_yz": Quantity(
        "ρ", "YZ", r"\rho_{YZ}", "Factor correlation", "", "Above 0, the factors rise together.", (-1, 1)
    ),
    "sigma_y2": Quantity("σ²", "Y", r"\sigma_Y^2", "Variance rate of Y", "per year"),
    "sigma_z2": Quantity("σ²", "Z", r"\sigma_Z^2", "Variance rate of Z", "per year"),
    "tau_leverage": Quantity("τ", "L", r"\tau_L", "Leverage time", "years"),
    "shock_dof": Quantity("d", "", "d", "Student-t shock (an addition)", "degrees of freedom"),
}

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

PAPER_SPAN = ("1970-01-03", "2010-12-31")
"""The returns between the closes of 1970–2010: 10,348 of them, as in the paper."""
