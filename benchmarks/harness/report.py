"""Timing side by side, and printing a figure against its target."""

import os
import platform
import time
import tracemalloc
from collections.abc import Callable


def seconds(action: Callable[[], object], repeats: int = 1) -> float:
    """The best of `repeats` runs, which is the least disturbed by whatever else the machine does."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return min(times)


def best_times(*actions: Callable[[], object], repeats: int = 7) -> list[float]:
    """The least processor time of each action, interleaved so that a busy machine slows them all alike."""
    best = [float("inf")] * len(actions)
    for _ in range(repeats):
        for at, action in enumerate(actions):
            began = time.process_time()
            action()
            best[at] = min(best[at], time.process_time() - began)
    return best


def peak_bytes(action: Callable[[], object]) -> int:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def machine() -> str:
    return f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def against(label: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> None:
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"at most {at_most:g}" if at_least is None else f"at least {at_least:g}"
    print(f"{label}: {value:.3g} (target: {target}; {'met' if met else 'MISSED'})")
