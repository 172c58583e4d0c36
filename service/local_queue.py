"""The embedded back end: each web process runs the jobs that it accepted, when the board gives them a core."""

import threading
import time
from contextlib import suppress

from .board import Board
from .runner import Order, Runner
from .store import StoreUnavailableError

_LOOK_SECONDS = 0.1
"""How soon a core freed by another web process is noticed. This process's own wake the dispatcher at once."""
_VOUCH_SECONDS = 2.0


class LocalQueue:
    def __init__(self, board: Board) -> None:
        self._board, self._runner = board, Runner(board)
        self._waiting: dict[str, tuple[str, Order]] = {}
        self._lock, self._changed = threading.Lock(), threading.Event()
        self._dispatching = False

    def warm_up(self) -> None:
        self._runner.warm_up()

    def submit(self, job: str, run: str, order: Order) -> None:
        with self._lock:
            self._waiting[run] = (job, order)
            self._changed.set()
            if not self._dispatching:
                self._dispatching = True
                threading.Thread(target=self._dispatch, daemon=True).start()

    def _dispatch(self) -> None:
        vouched = time.monotonic()
        while True:
            self._changed.wait(_LOOK_SECONDS)
            with self._lock:
                self._changed.clear()
                mine = set(self._waiting)
                if not mine:
                    self._dispatching = False
                    return
            with suppress(StoreUnavailableError):
                if time.monotonic() - vouched > _VOUCH_SECONDS:
                    vouched = time.monotonic()
                    self._board.vouch(mine)
                self._start_those_due(mine)

    def _start_those_due(self, mine: set[str]) -> None:
        entries, slots = self._board.entries().values(), self._board.settings.jobs
        line = [entry.run for entry in entries if entry.waiting]
        for run in mine.difference(line):
            del self._waiting[run]
        for run in line[: max(0, slots - sum(entry.running for entry in entries))]:
            if run in mine and self._board.start(self._waiting[run][0], run, slots):
                threading.Thread(target=self._run, args=(run, *self._waiting.pop(run)), daemon=True).start()

    def _run(self, run: str, job: str, order: Order) -> None:
        self._runner.run(job, run, order)
        self._changed.set()
