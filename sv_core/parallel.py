"""Independent pieces of work, spread over the cores."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The environment of a process that has one core to itself: a linear-algebra pool there would only spin."""

_HEAD_START = 0.3
"""Seconds. Work that ends sooner starts no process."""
_ORPHAN_CHECK_SECONDS = 0.5

_share: ContextVar[Callable[[], int]] = ContextVar("share")


def cores() -> int:
    """How many this process may use, given its affinity and a container's CPU quota."""
    from loky import cpu_count

    return int(cpu_count())


def available_threads() -> int:
    """How many threads one piece of work may use just now: the cores, or its share of them beside other work.

    NUMBA_NUM_THREADS caps it, as joblib and other pools of processes set it.
    """
    cap = os.environ.get("NUMBA_NUM_THREADS", "")
    share = _share.get(cores)()
    return max(min(share, int(cap)) if cap.isdecimal() else share, 1)


@contextmanager
def thread_share(share: Callable[[], int]) -> Iterator[None]:
    """Within this, `available_threads` asks `share`."""
    token = _share.set(share)
    try:
        yield
    finally:
        _share.reset(token)


def on_threads(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """The results in order, for work that mostly runs in a kernel, which lets other threads run."""
    count = min(available_threads(), len(items)) if len(items) > 1 else 1
    if count == 1:
        return list(map(work, items))
    todo, results = deque(range(len(items))), {}

    def serve() -> None:
        while (position := _next(todo)) is not None:
            results[position] = _with_share(1, work, items[position])

    with ThreadPoolExecutor(count - 1) as pool:
        helpers = [pool.submit(serve) for _ in range(count - 1)]
        try:
            serve()
        finally:
            todo.clear()
    for helper in helpers:
        helper.result()
    return [results[position] for position in range(len(items))]


def as_finished(work: Callable[[T], R], items: Sequence[T], processes: int) -> Iterator[tuple[int, R]]:
    """Each item's position and result, as they finish. `work` and the items are pickled.

    This process takes items too, and a helper takes none until it has started. So short work never waits for a
    helper, and what a helper cannot do is done here. loky's helpers do not import the caller's script, so that
    needs no main guard.
    """
    from threadpoolctl import threadpool_limits

    work = partial(_with_share, processes // max(len(items), 1), work)
    todo, over = deque(range(len(items))), threading.Event()
    finished: SimpleQueue[tuple[int, R] | None] = SimpleQueue()
    helpers: list[Any] = []
    starting = threading.Lock()

    def feed_a_helper() -> None:
        from loky import ProcessPoolExecutor

        over.wait(_HEAD_START)
        with suppress(Exception):  # no process can start here, or one has died
            with starting:
                if over.is_set() or not todo:
                    return
                helpers.append(
                    helper := ProcessPoolExecutor(
                        1, initializer=_serve, initargs=(os.getpid(),), env=ONE_THREAD
                    )
                )
                ready = helper.submit(_prepare, work)
            ready.result()
            while (position := _next(todo)) is not None:
                try:
                    finished.put((position, helper.submit(work, items[position]).result()))
                except Exception:
                    todo.append(position)
                    finished.put(None)
                    raise

    for _ in range(min(processes, len(items)) - 1):
        threading.Thread(target=feed_a_helper, daemon=True).start()
    try:
        with threadpool_limits(1):
            remaining = len(items)
            while remaining:
                position = _next(todo) if finished.empty() else None
                outcome = finished.get() if position is None else (position, work(items[position]))
                if outcome is not None:
                    remaining -= 1
                    yield outcome
    finally:
        with starting:
            over.set()
            todo.clear()
        for helper in helpers:
            helper.shutdown(kill_workers=True)


def _with_share(count: int, work: Callable[[T], R], item: T) -> R:
    with thread_share(lambda: count):
        return work(item)


def _next(todo: deque[int]) -> int | None:
    try:
        return todo.popleft()
    except IndexError:
        return None


def _serve(parent_id: int) -> None:
    """Ctrl-C is for the parent, which then ends its helpers. One that is killed cannot, so they watch for that."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent_id,), daemon=True).start()


def _end_with(parent_id: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_ORPHAN_CHECK_SECONDS)
    os._exit(1)


def _prepare(work: Callable[..., Any]) -> None:
    """Unpickling `work` has imported what it needs."""
