"""The Celery back end: Redis carries each job to any worker, which runs it as the embedded back end would."""

import threading
from contextlib import suppress

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from .board import Board
from .runner import Order, Runner
from .store import StoreUnavailableError, code_version

_TASK = "svdash.run"


class CeleryQueue:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._celery = Celery("svdash", broker=board.settings.redis_url, set_as_current=False)
        self._celery.conf.update(
            # A worker with other code must not compute this release's results.
            task_default_queue=f"svdash-{code_version()}",
            task_serializer="json",
            accept_content=["json"],
            task_ignore_result=True,
            task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_connection_timeout=1,
            broker_transport_options={"socket_connect_timeout": 1, "polling_interval": 1},
        )

    def submit(self, job: str, run: str, order: Order) -> None:
        try:
            # Celery would otherwise put the arguments, a user's series among them, into its logs.
            self._celery.send_task(_TASK, (job, run, order), argsrepr="(...)")
        except (KombuError, RedisError, OSError) as error:
            raise StoreUnavailableError(type(error).__name__) from None

    def warm_up(self) -> None:
        """Nothing to do in a web process: each worker warms itself."""

    def work(self) -> None:
        """Serve jobs until stopped. The pool's threads only watch over the processes that compute."""
        runner = Runner(self._board, shared_queue=True)
        threading.Thread(target=runner.warm_up, daemon=True).start()

        def run_job(job: str, run: str, order: Order) -> None:
            with suppress(StoreUnavailableError):  # the board shows the silence
                if self._board.start(job, run):
                    runner.run(job, run, order)

        self._celery.task(run_job, name=_TASK, shared=False)
        quiet = ["--loglevel=WARNING", "--without-gossip", "--without-mingle", "--without-heartbeat"]
        pool = ["--pool=threads", f"--concurrency={self._board.settings.jobs}"]
        self._celery.worker_main(["--quiet", "worker", *pool, *quiet])
