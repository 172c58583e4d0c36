"""Runs the board's jobs in child processes, and stops one when nobody wants it or its time is up."""

import json
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from sv_core.parallel import ONE_THREAD, cores

from .batches import row_for
from .board import LOST, Board, Lease, Status, failed
from .failures import UNEXPECTED, log_failure
from .store import StoreUnavailableError

Order = dict[str, Any]
"""`task` is a name for `tasks.find_task`, and `arguments` is its JSON input. An `unanswered` one has no outcome."""

STORE_DOWN = "The server cannot reach or write its cache just now. Try again in a moment."

_IDLE_SECONDS = 300
_CHECK_SECONDS = 0.2
_HEARTBEAT_SECONDS = 1.0


class _Child:
    """A fresh interpreter, not a fork: a threaded server cannot fork safely, and Windows not at all."""

    def __init__(self) -> None:
        command = [
            sys.executable,
            str(Path(__file__).parents[1] / "checkout.py"),
            "svdash.service.job_process",
        ]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD
        )
        self.statuses: queue.SimpleQueue[Status] = queue.SimpleQueue()
        self.retirement: threading.Timer | None = None
        self._orders: queue.SimpleQueue[Order | None] = queue.SimpleQueue()
        for work in (self._listen, self._write):
            threading.Thread(target=work, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines, suppress(ValueError):  # a kill can cut a line short
            for line in lines:
                self.statuses.put(json.loads(line))
        self.kill()
        self.statuses.put(failed(LOST))

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, order: Order) -> None:
        """At once: a child that is slow to start lets its pipe fill, and the heartbeats must go on."""
        self._orders.put(order)

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:  # the listener reports a dead child
            for order in iter(self._orders.get, None):
                pipe.write(json.dumps(order).encode() + b"\n")
                pipe.flush()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._orders.put(None)


class Runner:
    """Keeps finished children for a while, since a new one needs a second to load the compiled kernels."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._idle: list[_Child] = []
        self._lock, self._used = threading.Lock(), False

    def serve(
        self, wake: Callable[[], None], slots: int | None = None, stopping: Callable[[], bool] = lambda: False
    ) -> None:
        """Run what waits on the board, in turn, until nothing does. `wake` starts another runner on the rest."""
        with suppress(StoreUnavailableError):  # the board shows the silence
            lease = self._board.take(slots)
            if lease and any(entry.waiting for entry in self._board.entries().values()):
                with suppress(StoreUnavailableError):
                    wake()
            while lease:
                self._run(lease)
                lease = None if stopping() else self._board.take(slots)

    def _run(self, lease: Lease) -> None:
        board = self._board
        try:
            if lease.of_batch:
                board.finish_part(lease, row_for(board.store, lease, partial(self._outcome, lease)))
            else:
                order = board.store.get(f"order:{lease.job}")
                board.finish(lease, self._outcome(lease, order) if order else failed(LOST))
        except StoreUnavailableError:
            board.finish(lease, failed(STORE_DOWN))
        except Exception as error:
            log_failure(error)
            board.finish(lease, failed(UNEXPECTED))

    def warm_up(self) -> None:
        """Have a child compile or load the kernels now. A job that comes meanwhile follows on in that child."""
        if not self._used:
            child = _Child()
            child.send({"task": "warm_up_job", "arguments": [], "unanswered": True})
            self._rest(child)

    def _outcome(self, lease: Lease, order: Order) -> Status:
        try:
            child = self._child()
        except OSError:
            return failed(LOST)
        ended = None
        try:
            child.send(order | {"threads": self._threads()})
            ended, outcome = self._watch(child, lease)
            return outcome
        finally:
            if ended:
                self._rest(child)
            else:
                child.kill()

    def _watch(self, child: _Child, lease: Lease) -> tuple[bool, Status]:
        """Whether the child ended the job itself, and the outcome."""
        limit = self._board.settings.job_seconds
        began, last_heartbeat = time.monotonic(), -_HEARTBEAT_SECONDS
        while (now := time.monotonic()) - began < limit:
            if now - last_heartbeat > _HEARTBEAT_SECONDS:
                last_heartbeat = now
                self._board.heartbeat(lease)
                child.send({"threads": self._threads()})
            with suppress(queue.Empty):
                status = child.statuses.get(timeout=_CHECK_SECONDS)
                if status["state"] != "working":
                    return True, status
                self._board.report(lease, status)
            if not self._board.wanted(lease):
                return False, failed(LOST)
        return False, failed(
            f"The job reached this server's time limit of {limit} seconds. "
            "Use fewer bootstrap refits or a shorter date range."
        )

    def _threads(self) -> int:
        """A job's share of the cores that jobs may use, among all that run or wait."""
        entries = self._board.entries().values()
        parts = sum(entry.running + entry.waiting * len(entry.todo) for entry in entries)
        return max(min(cores(), self._board.settings.jobs) // max(parts, 1), 1)

    def _child(self) -> _Child:
        with self._lock:
            self._used = True
            while self._idle:
                child = self._idle.pop()
                assert child.retirement is not None
                child.retirement.cancel()
                if child.alive:
                    return child
        return _Child()

    def _rest(self, child: _Child) -> None:
        child.retirement = threading.Timer(_IDLE_SECONDS, self._retire, [child])
        child.retirement.daemon = True
        with self._lock:
            if len(self._idle) < self._board.settings.jobs:
                child.retirement.start()
                self._idle.append(child)
            else:
                child.kill()

    def _retire(self, child: _Child) -> None:
        with self._lock:
            if child in self._idle[:-1]:  # the last stays, so that a fit after a pause starts at once
                self._idle.remove(child)
                child.kill()
