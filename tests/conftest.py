import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

import sv_core as sv
from sv_core.model.catalogue import PAPER_SPAN, TABLE_1

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def paper_returns():
    return sv.load_sample("sp500").returns[PAPER_SPAN[0] : PAPER_SPAN[1]]


@pytest.fixture(scope="session")
def simulated():
    return sv.simulate(TABLE_1, 4000)["return"]


@pytest.fixture(scope="session")
def compiled():
    """Fill Numba's cache once, so that the servers' processes do not each compile the kernels."""
    from svdash.service.tasks import warm_up_job

    warm_up_job(print)
