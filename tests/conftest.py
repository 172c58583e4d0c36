import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from filelock import FileLock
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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever starts a browser or a server is slow without saying so."""
    for item in items:
        if not {"browser", "compiled"}.isdisjoint(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def paper_returns():
    return sv.load_sample("sp500").returns[PAPER_SPAN[0] : PAPER_SPAN[1]]


@pytest.fixture(scope="session")
def simulated():
    return sv.simulate(TABLE_1, 4000)["return"]


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """Fill Numba's cache once, so that the servers' processes do not each compile the kernels."""
    from svdash.service.tasks import warm_up_job

    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling"):  # shared by xdist's processes
        warm_up_job(print)
