"""The priors of the Bayesian fit, in words."""

from ..likelihood.priors import FAST_TIME_SCALE, LOG_TIME_DOF, MEDIAN_EXCESS, SEPARATION

_STUDENT = f"Student-t({LOG_TIME_DOF})"

PRIORS_IN_WORDS = {
    "mu": "normal about 0, with twice the sample's annual volatility as its standard deviation",
    "y_inf": "exponential, with half the sample's volatility as its mean",
    "z_inf": "the same, so that every split between the two factors is equally likely",
    "tau_y": f"its logarithm is a {_STUDENT} about that of one month, with scale {FAST_TIME_SCALE:g}",
    "tau_z": f"log(τ_Z/τ_Y) is a {_STUDENT} about log {SEPARATION:g}, with scale 1",
    "rho_xy": "uniform from −1 to 1",
    "nu": f"log(ν − 2) is normal about log {MEDIAN_EXCESS['nu']:g}, with scale 1",
    "nu_z": f"log(ν_Z − 2) is normal about log {MEDIAN_EXCESS['nu_z']:g}, with scale 1",
    "rho_xz": "uniform over what ρ_XY leaves it, which is ±√(1 − ρ_XY²)",
    "shock_dof": "1/d is uniform, from d = 2.5 to d = 200",
}
