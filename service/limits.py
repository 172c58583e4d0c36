"""Limits on what one request from a browser may ask for. Files and fits have further limits in sv_core."""

from sv_core.data.limits import MAX_FILE_BYTES
from sv_core.model.quantities import QUANTITIES

MAX_REQUEST_BYTES = MAX_FILE_BYTES * 4 // 3 + 100_000
"""The largest file, in base64."""
MAX_RETURNS = 250_000
MAX_JOB_BYTES = 12_500_000
"""Holds the longest series with its dates, highs, lows and realized variance."""
MAX_BATCH_FITS = 1000
MAX_SIMULATED_DAYS = 100_000
MAX_SIMULATION_STEPS = 60_000_000
"""For one request: about two seconds."""
CHART_LAGS = (10, 1000)
PERIODS_PER_YEAR = (1, 366)

_LIMITS = {name: q.limits for name, q in QUANTITIES.items() if q.limits}
PARAMETER_LIMITS = _LIMITS | {"y0": _LIMITS["y_inf"], "z0": _LIMITS["z_inf"], "elapsed": (0, 10)}
"""What may be typed into a box: wider than the sliders, so that any fit can be shown."""
MAX_FITS = 12
"""To the same returns, in one browser tab."""
