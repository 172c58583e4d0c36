"""Limits on what one request from a browser may ask for. Files and fits have further limits in sv_core."""

from sv_core.data.limits import MAX_FILE_BYTES

MAX_REQUEST_BYTES = MAX_FILE_BYTES * 4 // 3 + 100_000
"""The largest file, in base64."""
MAX_RETURNS = 250_000
MAX_JOB_BYTES = 5_000_000
"""Holds the longest series with its dates."""
MAX_SIMULATED_DAYS = 100_000
MAX_SIMULATION_STEPS = 60_000_000
"""For one request: about two seconds."""
CHART_LAGS = (10, 1000)
PERIODS_PER_YEAR = (1, 366)

PARAMETER_LIMITS = {
    "y_inf": (1e-6, 1e3),
    "z_inf": (0, 1e3),
    "tau_y": (1e-3, 1e3),
    "tau_z": (1e-3, 1e3),
    "rho_xy": (-1, 1),
    "nu": (2.01, 1e3),
    "nu_z": (2.01, 1e3),
    "rho_xz": (-1, 1),
    "rho_yz": (-1, 1),
    "y0": (1e-6, 1e3),
    "z0": (0, 1e3),
    "elapsed": (0, 10),
}
"""What may be typed into a box: wider than the sliders, so that any fit can be shown."""
