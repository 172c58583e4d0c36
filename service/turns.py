"""Slow requests take turns, so that a slider's request always finds a free thread and a share of the interpreter."""

import sys
import threading
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import flask

THREADS = 96
"""Most of them only wait for a turn: enough for a class of sixty on the slow tabs, with some to spare."""
_SWITCH_SECONDS = 0.0011 if sys.platform == "win32" else 0.0005  # Windows rounds down to whole milliseconds
"""A slider's request gives up the interpreter at each read and write. Beside a slow answer, Python's usual 5 ms
would pass every time. Among sliders' requests alone the usual is better, since each then runs to its end."""
_PAUSE_FOR_EACH, _LONGEST_PAUSE = 0.25, 2.0
"""In multiples of the time that the last holder took, and for each request that waits in the other line."""
_USUAL_HOLD_SECONDS = 0.05
"""A holder who took longer had something to load, and counts for no more than this."""
_LARGE_BYTES = 1_000_000


class Turn:
    """One holder at a time. While any turn is held, the interpreter switches threads more often."""

    _guard, _held, _usual_seconds = threading.Lock(), 0, sys.getswitchinterval()

    def __init__(self, yields_to: "Turn | None" = None) -> None:
        """The longer the line for `yields_to`, the longer each holder of this turn pauses first."""
        self._lock, self._yields_to = threading.Lock(), yields_to
        self._waiting: set[int] = set()
        self._began = self._took = 0.0

    def __enter__(self) -> None:
        self._waiting.add(threading.get_ident())
        self._lock.acquire()
        self._waiting.remove(threading.get_ident())
        if self._yields_to and (line := len(self._yields_to._waiting)):
            time.sleep(self._took * min(line * _PAUSE_FOR_EACH, _LONGEST_PAUSE))
        self._began = time.monotonic()
        self._count(+1)

    def __exit__(self, *_: object) -> None:
        self._took = min(time.monotonic() - self._began, _USUAL_HOLD_SECONDS)
        self._count(-1)
        self._lock.release()

    @staticmethod
    def _count(change: int) -> None:
        with Turn._guard:
            Turn._held += change
            sys.setswitchinterval(_SWITCH_SECONDS if Turn._held else Turn._usual_seconds)


slow_tabs = Turn()
"""Their answers are mostly Python, so a second one at once would only slow the first, and the sliders."""
drafts = Turn(yields_to=slow_tabs)
"""A draft never waits for a whole answer. But a crowd sends drafts as fast as they are answered, and without a
pause they would take half the interpreter from those who have stopped and wait for the exact figures."""
main_charts = Turn()
"""A line of their own, so that the first screen never waits for the other tabs."""
_large_requests = threading.Semaphore(8)


def limit_large_requests(server: "flask.Flask") -> None:
    """With so many threads, this bounds the memory that uploads hold at once."""
    import flask

    @server.before_request
    def take_turn() -> None:
        if (flask.request.content_length or 0) > _LARGE_BYTES:
            flask.g.is_large = _large_requests.acquire()

    @server.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if flask.g.pop("is_large", False):
            _large_requests.release()
