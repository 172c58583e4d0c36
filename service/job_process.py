"""The process in which jobs run, one at a time. It reads tasks and writes statuses, as lines of JSON."""

import json
import os
import queue
import signal
import threading
import time
from typing import Any, BinaryIO, TextIO

from sv_core.errors import SVError
from sv_core.parallel import thread_share
from sv_core.progress import COMPILING, on_compiling

from .board import Status, failed
from .failures import UNEXPECTED, log_failure, refusal
from .tasks import find_task

_REPORT_SECONDS = 0.15


class _Reporter:
    def __init__(self, channel: TextIO) -> None:
        self._channel, self._last = channel, -_REPORT_SECONDS
        self._progress: dict[str, Any] = {}

    def send(self, status: Status) -> None:
        print(json.dumps(status, allow_nan=False), file=self._channel, flush=True)

    def compiling(self) -> None:
        self.send({"state": "working", **self._progress, "message": COMPILING})

    def __call__(self, progress: dict[str, Any]) -> None:
        """Fields stay until they are replaced, so a slow poll cannot miss the early estimate."""
        self._progress |= progress
        if "partial" in progress or time.monotonic() - self._last > _REPORT_SECONDS:
            self._last = time.monotonic()
            self.send({"state": "working", **self._progress})


class _Inbox:
    """The parent's lines: orders, and at any time the number of threads that is now this process's share."""

    def __init__(self, pipe: BinaryIO) -> None:
        self.orders: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self.threads = 1
        threading.Thread(target=self._listen, args=(pipe,), daemon=True).start()

    def _listen(self, pipe: BinaryIO) -> None:
        """The pipe closes however the parent ends, and that ends this process too, even in mid-job."""
        try:
            for message in map(json.loads, pipe):
                self.threads = message.get("threads", self.threads)
                if "task" in message:
                    self.orders.put(message)
        finally:
            os._exit(0)


def _take_pipes() -> tuple[BinaryIO, TextIO]:
    """Move both off the standard streams, where a library could print into one or, on Windows, block on the other."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    pipe, channel = _take_pipes()
    inbox = _Inbox(pipe)
    while True:
        order, reporter = inbox.orders.get(), _Reporter(channel)
        try:
            with thread_share(lambda: inbox.threads), on_compiling(reporter.compiling):
                result = find_task(order["task"])(reporter, *order["arguments"])
            outcome: Status = {"state": "done", "result": result}
        except SVError as error:
            outcome = failed(refusal(error))
        except Exception as error:
            log_failure(error)
            outcome = failed(UNEXPECTED)
        if not order.get("unanswered"):
            reporter.send(outcome)


if __name__ == "__main__":
    main()
