"""Parameters and series that the tests of the filter, the forecasts and the likelihood share."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

import sv_core as sv

PAPER = sv.Params(y_inf=0.095, z_inf=0.052, tau_y=0.07, tau_z=0.40, rho_xy=-0.77, nu=4.15, mu=0.05)
JUMPY = replace(PAPER, shock_dof=6)
GENERAL = replace(PAPER, nu=7, nu_z=9, rho_xy=-0.5, rho_xz=-0.5, rho_yz=0.4)
ONE_FACTOR = replace(PAPER, y_inf=0.15, z_inf=0, nu=6, rho_xy=-0.5)
CASES = {"paper": PAPER, "jumpy": JUMPY, "general": GENERAL, "one factor": ONE_FACTOR}


def simulated(p, days, seed=0):
    return sv.simulate(p, days, seed)["return"].to_numpy().copy()


def hostile_returns():
    """A crash, a +0.78 day, a long standstill and a jump out of it."""
    calm = simulated(PAPER, 150)
    return np.r_[calm[:50], -0.229, calm[50:100], 0.78, np.zeros(300), -0.5, calm[100:]]


def _log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def any_params(draw):
    """Far beyond the sliders, edges included."""
    correlation = st.one_of(st.sampled_from([-1.0, 0.0, 1.0]), st.floats(-1, 1))
    shape = _log_uniform(1e-3, 1e6).map(lambda excess: 1 + excess)
    rho_xy, rho_xz = draw(correlation), draw(correlation)
    rho_yz = rho_xy * rho_xz + draw(correlation) * math.sqrt((1 - rho_xy**2) * (1 - rho_xz**2))
    return sv.Params(
        y_inf=draw(_log_uniform(1e-6, 100)),
        z_inf=draw(st.just(0.0) | _log_uniform(1e-6, 100)),
        tau_y=draw(_log_uniform(1e-6, 1e6)),
        tau_z=draw(_log_uniform(1e-6, 1e6)),
        rho_xy=rho_xy,
        nu=draw(shape),
        mu=draw(st.floats(-5, 5)),
        nu_z=draw(st.none() | shape),
        rho_xz=rho_xz,
        rho_yz=min(max(rho_yz, -1), 1),
        shock_dof=draw(st.none() | _log_uniform(1e-3, 1e9).map(lambda excess: 2 + excess)),
    )
