"""Parameter sets and strategies for the tests of the model."""

import math

import numpy as np
from hypothesis import strategies as st

from sv_core import Params
from sv_core.model.quantities import FITTED

THIN_TAILS = Params(y_inf=0.1, z_inf=0.06, tau_y=0.07, tau_z=0.4, rho_xy=-0.77, nu=12)
GENERAL = Params(0.09, 0.07, 0.05, 0.3, -0.6, 13, nu_z=15, rho_xz=-0.3, rho_yz=0.4)


@st.composite
def models(draw: st.DrawFn, general: bool = True) -> Params:
    """Any model that has both curves."""
    times, tails, shares = (
        st.floats(0.004, 10),
        st.floats(4.01, 50),
        st.integers(-99, 99).map(lambda n: n / 100),
    )
    levels = draw(st.floats(0.005, 0.4)), draw(st.just(0.0) | st.floats(0.005, 0.4))
    basic = (*levels, draw(times), draw(times), rho_xy := draw(shares), draw(tails))
    if not general:
        return Params(*basic)
    rho_xz = draw(shares)
    rho_yz = rho_xy * rho_xz + draw(shares) * math.sqrt((1 - rho_xy**2) * (1 - rho_xz**2))
    return Params(*basic, nu_z=draw(tails), rho_xz=rho_xz, rho_yz=rho_yz)


def as_vector(p):
    return np.array([getattr(p, name) for name in FITTED])


def as_params(vector):
    return Params(**dict(zip(FITTED, vector, strict=True)))
