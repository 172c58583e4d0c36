from contextlib import ExitStack

import pytest

from harness import processes
from support.deployment import Deployment
from support.tools import require


@pytest.fixture
def deploy(tmp_path, compiled):
    """Starts a back end: "embedded", or "celery" with Redis and so many web processes and workers."""
    with ExitStack() as stack:

        def start(back_end, webs=1, workers=1, **settings):
            if back_end == "embedded":
                return Deployment(
                    [stack.enter_context(processes.web(tmp_path, processes.WITH_JOB_ROUTES, **settings))]
                )
            require("redis-server")
            store = stack.enter_context(processes.redis(tmp_path))
            settings = {"REDIS_URL": store.url, "SVDASH_JOBS": "1"} | settings
            working = [stack.enter_context(processes.worker(tmp_path, **settings)) for _ in range(workers)]
            serving = [
                stack.enter_context(processes.web(tmp_path, processes.WITH_JOB_ROUTES, **settings))
                for _ in range(webs)
            ]
            return Deployment(serving, working, store)

        yield start
