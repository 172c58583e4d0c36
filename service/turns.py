"""Slow requests take turns, so that a slider's request always finds a free thread and a share of the interpreter."""

import sys
import threading

import flask

THREADS = 96
"""Most of them only wait for a turn: enough for a class of sixty on the slow tabs, with some to spare."""
_SWITCH_SECONDS = 0.0005
"""A slider's request gives up the interpreter at each read and write. Python's usual 5 ms would pass every time."""
_LARGE_BYTES = 1_000_000

slow_tabs = threading.Semaphore(1)
"""Their answers are mostly Python, so a second one at once would only slow the first, and the sliders."""
main_charts = threading.Semaphore(1)
"""A line of their own, so that the first screen never waits for the other tabs."""
_large_requests = threading.Semaphore(8)


def favour_short_requests() -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)


def limit_large_requests(server: flask.Flask) -> None:
    """With so many threads, this bounds the memory that uploads hold at once."""

    @server.before_request
    def take_turn() -> None:
        if (flask.request.content_length or 0) > _LARGE_BYTES:
            flask.g.is_large = _large_requests.acquire()

    @server.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if flask.g.pop("is_large", False):
            _large_requests.release()
