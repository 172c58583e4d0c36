"""The Celery back end: a message wakes any idle worker, which then serves the board as the embedded back end does.

A message carries nothing. Users' series wait in the store, where they expire, and the board keeps the order.
"""

import threading
from typing import Any

from celery import Celery
from celery.worker import state
from kombu.exceptions import KombuError
from kombu.transport import redis as kombu_redis
from redis import RedisError

from .board import Board
from .redis_address import connection_options
from .runner import Runner
from .store import StoreUnavailableError, code_version

_TASK = "svdash.serve"
_OF_THE_STORE_ONLY = ("socket_timeout", "max_connections", "protocol", "legacy_responses")
"""The queue blocks on reads, sizes its own pool and parses raw replies."""


class _Channel(kombu_redis.Channel):
    """Connects with the store's options. Kombu's own reading of an address differs, and trusts any certificate."""

    def __init__(self, connection: Any, **rest: Any) -> None:
        self._options = dict(connection.client.transport_options["connection"])
        self.connection_class = self._options.pop("connection_class")
        super().__init__(connection, **rest)

    def _connparams(self, asynchronous: bool = False) -> dict[str, Any]:
        return dict(super()._connparams(asynchronous), **self._options)


class _Transport(kombu_redis.Transport):
    Channel = _Channel


class _App(Celery):
    """Deaf to CELERY_BROKER_URL and its like, which another program on the machine may have set."""

    def connection_for_read(self, url: Any = None, **options: Any) -> Any:
        return super().connection_for_read(self.conf.address, **options | {"transport": _Transport})

    def connection_for_write(self, url: Any = None, **options: Any) -> Any:
        return self.connection_for_read(**options)


class CeleryQueue:
    def __init__(self, board: Board) -> None:
        assert board.settings.redis_url
        self._board = board
        options = connection_options(board.settings.redis_url)
        shared = {name: value for name, value in options.items() if name not in _OF_THE_STORE_ONLY}
        host = f"[{options['host']}]" if ":" in options["host"] else options["host"]
        self._celery = _App("svdash", loader="app", set_as_current=False, fixups=[])
        self._celery.backend_cls = "disabled"
        self._celery.conf.update(
            address=f"{host}:{options['port']}",
            # A worker with other code must not be woken for this release's jobs.
            task_default_queue=f"svdash-{code_version()}",
            task_serializer="json",
            accept_content=["json"],
            task_ignore_result=True,
            task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
            # A busy worker must leave the next message to an idle one.
            worker_disable_prefetch=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            broker_connection_timeout=1,
            broker_transport_options={
                "socket_connect_timeout": 1,
                "polling_interval": 1,
                "connection": shared,
            },
        )

    def wake(self) -> None:
        try:
            self._celery.send_task(_TASK)
        except (KombuError, RedisError, OSError) as error:
            raise StoreUnavailableError(type(error).__name__) from None

    def warm_up(self) -> None:
        """Nothing to do in a web process: each worker warms itself."""

    def work(self) -> None:
        """Serve jobs until stopped. The pool's threads only watch over the processes that compute."""
        runner = Runner(self._board)
        threading.Thread(target=runner.warm_up, daemon=True).start()

        def serve() -> None:
            runner.serve(self.wake, stopping=lambda: state.should_stop is not None)

        self._celery.task(serve, name=_TASK, shared=False)
        quiet = dict.fromkeys(("quiet", "without_gossip", "without_mingle", "without_heartbeat"), True)
        self._celery.Worker(
            pool_cls="threads", concurrency=self._board.settings.jobs, loglevel="WARNING", **quiet
        ).start()
