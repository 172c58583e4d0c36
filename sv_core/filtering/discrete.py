"""The model over one period, in the rows that the filter's kernel reads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import digamma, poch, zeta

from ..arrays import Floats
from . import kernel
from .measurement import Measurement
from .nodes import MAX_SKEW, Factor, ShockLaw
from .simd import width_of

ABSENT_FACTOR = 1e-12
"""The filter works with log Z, so z_inf = 0 becomes this share of y_inf."""
NORMAL_DOF = 1e7
"""A Student-t beyond this is the normal to within rounding."""


@dataclass(frozen=True)
class DiscreteModel:
    """Arguments of `kernel.run`, one column a parameter set."""

    rows: Floats
    stationary: Floats
    """The state before any return."""
    student: bool

    def __len__(self) -> int:
        return self.rows.shape[1]

    def columns(self, positions: Any) -> Self:
        """A copy with these parameter sets."""
        return replace(self, rows=self.rows.take(positions, 1), stationary=self.stationary.take(positions, 1))

    def batches(self, precision: type = np.float64) -> Iterator[Self]:
        """Copies with a parameter set for each of the kernel's lanes. The last set fills the last batch."""
        width = width_of(precision)
        cast = replace(self, rows=self.rows.astype(precision), stationary=self.stationary.astype(precision))
        for start in range(0, len(self), width):
            yield cast.columns(np.minimum(start + np.arange(width), len(self) - 1))

    @property
    def factors(self) -> tuple[Factor, Factor]:
        """The fast and the slow factor."""
        return Factor(*self.rows[kernel.FAST : kernel.SLOW]), Factor(*self.rows[kernel.SLOW : kernel.LAW])

    @property
    def law(self) -> ShockLaw:
        return ShockLaw(*self.rows[kernel.LAW : kernel.DRIFT])

    @property
    def drift(self) -> Floats:
        return self.rows[kernel.DRIFT]

    @property
    def shared_noise(self) -> Floats:
        """The covariance of the factors' moves, given the return's shock."""
        return self.rows[kernel.SHARED_NOISE]

    @property
    def inner_leverages(self) -> Floats:
        """The factors' leverages as they act inside a period, where the kernel limits them."""
        return np.clip([factor.leverage for factor in self.factors], -2 * MAX_SKEW, 2 * MAX_SKEW)

    def period_variance(self, yy: Floats, yz: Floats, zz: Floats) -> Floats:
        """A return's variance from the factors' second moments, with what leverage adds inside the period."""
        y, z = self.inner_leverages
        return yy * (1 + y * y / 2) + yz * (2 + y * z) + zz * (1 + z * z / 2)


def discretise(
    dt: float,
    *,
    mu: Any,
    y_inf: Any,
    z_inf: Any,
    tau_y: Any,
    tau_z: Any,
    rho_xy: Any,
    nu: Any,
    nu_z: Any = None,
    rho_xz: Any = 0.0,
    rho_yz: Any = 0.0,
    shock_dof: Any = None,
    measurement: Measurement | None = None,
) -> DiscreteModel:
    """Each parameter is as in `Params`: one number, or one for each parameter set."""
    nu_z = nu if nu_z is None else nu_z
    fast, step_sd_y, mean_y, variance_y = _factor(y_inf, tau_y, nu, rho_xy, dt)
    slow, step_sd_z, mean_z, variance_z = _factor(
        np.maximum(z_inf, ABSENT_FACTOR * y_inf), tau_z, nu_z, rho_xz, dt
    )
    shared_noise = step_sd_y * step_sd_z * (rho_yz - rho_xy * rho_xz)
    # The factors' stationary correlation has no closed form. That of two linear factors serves as a start.
    correlation = 2 * np.sqrt(tau_y) * np.sqrt(tau_z) / (tau_y + tau_z)
    covariance = rho_yz * correlation * np.sqrt(variance_y * variance_z)
    measurement = measurement or Measurement.typical("range")  # unused without measures
    rows = *fast, *slow, *_shock_law(shock_dof), mu * dt, shared_noise, *measurement.rows
    bias, break_test = (0.0, 0.0, 0.0, measurement.first_bias_variance), (0.0, 0.0)
    table = _stacked(*rows, mean_y, mean_z, variance_y, covariance, variance_z, *bias, *break_test)
    return DiscreteModel(table[: len(rows)], table[len(rows) :], student=shock_dof is not None)


def _factor(level: Any, tau: Any, nu: Any, rho: Any, dt: float) -> tuple[tuple[Any, ...], Any, Any, Any]:
    """The kernel's `Factor`, σ√Δt, and the stationary mean and variance of the log factor."""
    level = level * np.sqrt(dt)
    rate = dt / np.maximum(tau, dt / 100)  # any quicker and the factor is constant over a period anyway
    step_sd = np.sqrt(2 * rate / (nu - 1))
    rows = (level, np.exp(-rate), rho * step_sd, (1 - rho**2) * step_sd**2)
    return rows, step_sd, np.log(level) + np.log(nu - 1) - digamma(nu), zeta(2, nu)


def _shock_law(dof: Any) -> tuple[Any, ...]:
    """The kernel's `ShockLaw`. Given a Student-t shock, its Gaussian part is proportional to χ(dof + 1)."""
    if dof is None:
        return 0.0, -0.5 * np.log(2 * np.pi), 1.0, 0.0
    dof = np.minimum(dof, NORMAL_DOF)
    chi_mean = np.sqrt(2) * poch((dof + 1) / 2, 0.5)
    log_constant = np.log(poch(dof / 2, 0.5) / np.sqrt(np.pi * (dof - 2)))
    return 1 / (dof - 2), log_constant, chi_mean / np.sqrt(dof - 2), (dof + 1) / chi_mean**2 - 1


def _stacked(*values: Any) -> Floats:
    rows = np.empty((len(values), max(map(np.size, values))))
    for row, value in zip(rows, values, strict=True):
        row[:] = value
    return rows
