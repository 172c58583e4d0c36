"""The model's parameters and the constraints on them."""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

from ..checks import shown
from ..errors import ParameterError
from .quantities import QUANTITIES

DAYS_PER_YEAR = 250
"""Trading days in a year, as in the paper."""

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Params:
    """Parameters of the Itô equations, with time in years:

        dX = (Y + Z) dW^X
        dY = −(Y − y_inf)/tau_y dt + σ_Y Y dW^Y      σ_Y² = 2 / (tau_y (nu − 1))
        dZ = −(Z − z_inf)/tau_z dt + σ_Z Z dW^Z      σ_Z² = 2 / (tau_z (nu_z − 1))

    The log price is `mu t + X`, and the volatility is Y + Z. The values are checked, and then frozen.

    Parameters
    ----------
    y_inf, z_inf
        The long-run means of the fast and the slow factor, as annualised volatilities: 0.1 is 10% a year.
        `z_inf=0` is the one-factor model.
    tau_y, tau_z
        The time in years in which a shock to each factor fades to 1/e of its size.
    rho_xy
        The correlation of the return's shock with Y's. Below 0, a fall raises the volatility.
    nu
        The tail exponent of the factors: their moments exist below this order. Lower means fatter tails.
    mu
        The drift of the log price, per year.
    nu_z
        A tail exponent of Z's own. None means the same as `nu`.
    rho_xz, rho_yz
        The correlations of Z's shock with the return's and with Y's.
    shock_dof
        An addition to the paper's model, for one-day jumps: each period's return is multiplied by an
        independent factor that makes its shock a unit-variance Student-t with so many degrees of freedom.
        None is the paper's normal shock.

    >>> import sv_core as sv
    >>> p = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=4.15)
    >>> round(p.sigma_y, 2)
    3.01
    """

    y_inf: float
    z_inf: float
    tau_y: float
    tau_z: float
    rho_xy: float
    nu: float
    mu: float = 0.0
    nu_z: float | None = None
    rho_xz: float = 0.0
    rho_yz: float = 0.0
    shock_dof: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(
                    self, field.name, QUANTITIES[field.name].constraint.checked(field.name, value)
                )
        self._check_correlations_agree()

    def _check_correlations_agree(self) -> None:
        def room(other: float) -> tuple[float, float]:
            """What the third correlation can be, given rho_xy and another."""
            reach = math.sqrt((1 - self.rho_xy**2) * (1 - other**2))
            return self.rho_xy * other - reach, self.rho_xy * other + reach

        def allowed(least: float, most: float) -> str:
            return f"lie between {least:z.3f} and {most:z.3f}" if most - least > 0.002 else f"be {least:z.6g}"

        (low, high), (low_xz, high_xz) = room(self.rho_xz), room(self.rho_yz)
        if not low - _ROUNDING <= self.rho_yz <= high + _ROUNDING:
            raise ParameterError(
                "No three shocks can have these correlations, whose matrix is not positive semi-definite. "
                f"With rho_xy = {self.rho_xy:g}, either rho_yz must {allowed(low, high)}, "
                f"or rho_xz must {allowed(low_xz, high_xz)}."
            )

    @property
    def shape_z(self) -> float:
        """The tail exponent in force for Z."""
        return self.nu if self.nu_z is None else self.nu_z

    @property
    def sigma_y(self) -> float:
        """Volatility of Y, per square root of a year."""
        return math.sqrt(2 / (self.tau_y * (self.nu - 1)))

    @property
    def sigma_z(self) -> float:
        """Volatility of Z, per square root of a year."""
        return math.sqrt(2 / (self.tau_z * (self.shape_z - 1)))

    @property
    def tail_exponent(self) -> float:
        """Stationary moments of the volatility exist below this order, and only there."""
        return min(self.nu, self.shape_z) if self.z_inf > 0 else self.nu

    def as_dict(self) -> dict[str, float | None]:
        """The parameters by name, as `Params` takes them."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        """Parameters from untrusted JSON."""
        try:
            return cls(**values)
        except TypeError:
            names = ", ".join(field.name for field in fields(cls))
            raise ParameterError(
                f"Parameters are named {names}, and the first six are required; got {shown(values)}."
            ) from None
