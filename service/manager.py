"""Dash's background callbacks, on the job board.

The stock managers fork a process for every request without bound, unpickle their cache, and end silently
when a job dies. This one answers every poll with an explicit status.
"""

import json
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from sv_core.errors import SVError

from .batches import SPLITS, store_parts
from .board import Board, QueueFullError, Status, failed
from .failures import UNEXPECTED, log_failure
from .limits import MAX_JOB_BYTES, MAX_RETURNS
from .local_queue import LocalQueue
from .runner import STORE_DOWN, Order
from .store import StoreUnavailableError, content_key
from .tasks import task_name

_HOLD_SECONDS, _HOLD_STEP_SECONDS = 1.5, 0.01
_MOST_HELD = 2
"""Polls at once, since each takes one of the server's threads."""
_REFUSALS = {
    "full": "The server is busy, and its queue is full. Please try again in a minute.",
    "down": STORE_DOWN,
    "large": f"This request is too large. The page takes up to {MAX_RETURNS:,} returns.",
}


class Queue(Protocol):
    def wake(self) -> None:
        """Have a free runner, if there is one, serve the board."""

    def warm_up(self) -> None: ...


def open_queue(board: Board) -> Queue:
    if not board.settings.redis_url:
        return LocalQueue(board)
    from .celery_queue import CeleryQueue

    return CeleryQueue(board)


class JobManager(BaseBackgroundCallbackManager):
    """For callbacks whose one input is {"run": a number, "order": JSON}. Their output is a `Status`.

    The browser's handle is "job.ticket.run", signed by Dash. Each status repeats the run, so that the page can
    tell it from that of an earlier order.
    """

    def __init__(self, board: Board) -> None:
        self.board, self._queue = board, open_queue(board)
        self.warm_up = self._queue.warm_up
        self._secret = secrets.token_hex(32)
        self._holders = threading.Semaphore(_MOST_HELD)
        super().__init__(cache_by=None)

    def shared_secret(self) -> str:
        """The key that signs handles. All processes take the store's, and put theirs back if it is lost."""
        store = self.board.store
        with suppress(StoreUnavailableError):
            if (secret := store.get("secret")) is None:
                with store.locked():
                    secret = store.get("secret") or self._secret
                    store.set("secret", secret)
            self._secret = secret
        return self._secret

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return self.shared_secret().encode()

    def make_job_fn(self, fn: Callable[..., Any], progress: bool, key: str | None = None) -> str:
        return task_name(fn)

    def build_cache_key(self, fn: Callable[..., Any], args: Any, *_: Any, **__: Any) -> str:
        return self.handle_for(task_name(fn), args[0]["order"], int(args[0]["run"]))

    def call_job_fn(self, key: str, job_fn: str, args: Any, context: Any) -> str:
        return self.start(key, job_fn, args[0]["order"])

    @staticmethod
    def handle_for(task: str, order: Any, run: int = 0) -> str:
        return f"{content_key([task, order])}.{secrets.token_hex(16)}.{run}"

    def start(self, handle: str, task: str, order: Any) -> str:
        """The handle. A refusal's name takes the job's place in it: that works even when the store does not."""
        job, ticket, run = handle.split(".")
        if task not in SPLITS and len(json.dumps(order)) > MAX_JOB_BYTES:
            return f"large..{run}"
        try:
            self._submit(job, ticket, {"task": task, "arguments": [order]})
        except QueueFullError:
            return f"full..{run}"
        except StoreUnavailableError:
            return f"down..{run}"
        return handle

    def _submit(self, job: str, ticket: str, order: Order) -> None:
        """The order goes into the store first, since any runner may take the job as soon as it is on the board."""
        board, parts = self.board, None
        try:
            if order["task"] in SPLITS:
                parts = store_parts(board.store, job, SPLITS[order["task"]](*order["arguments"]))
            elif board.result(job) is None:
                board.store.set(f"order:{job}", order)
        except SVError as error:
            board.refuse(job, ticket, str(error))
        except (TypeError, LookupError, AttributeError, ValueError) as error:
            log_failure(error)
            board.refuse(job, ticket, UNEXPECTED)
        else:
            if board.join(job, ticket, parts):
                self._queue.wake()

    def status(self, handle: str) -> Status:
        job, ticket, run = handle.split(".")
        try:
            status = (
                failed(_REFUSALS[job])
                if job in _REFUSALS
                else self.board.status(job, ticket, self._queue.wake)
            )
        except StoreUnavailableError:
            status = failed(STORE_DOWN)
        return status | {"run": int(run)}

    def _await_first_result(self, handle: str) -> None:
        """A young job's poll is held until there is a result, which then need not wait for the next poll."""
        if self._holders.acquire(blocking=False):
            try:
                with suppress(StoreUnavailableError):
                    while self.board.is_silent_and_young(handle.partition(".")[0], _HOLD_SECONDS):
                        time.sleep(_HOLD_STEP_SECONDS)
            finally:
                self._holders.release()

    def _status(self, handle: str) -> Status:
        """Read once per request: Dash asks three questions, and their answers must agree."""
        if "job_status" not in flask.g:
            self._await_first_result(handle)
            flask.g.job_status = self.status(handle)
        status: Status = flask.g.job_status
        return status

    def get_progress(self, key: str) -> list[Status] | None:
        return [self._status(key)] if self.job_running(key) else None

    def get_result(self, key: str, job: str | None) -> Any:
        if job and job.partition(".")[0] in _REFUSALS:  # a refusal, which `get_progress` could not know of
            flask.g.job_status = self.status(job)
        return self.UNDEFINED if self.job_running(key) else self._status(key)

    def job_running(self, job: str) -> bool:
        return self._status(job)["state"] == "working"

    def terminate_job(self, job: str | None) -> None:
        if job:
            with suppress(StoreUnavailableError):
                self.board.leave(*job.split(".")[:2])

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        return {}
