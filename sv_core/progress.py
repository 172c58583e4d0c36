"""Telling of long work: a progress bar on a terminal, and a word when the compiler runs."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

Progress = Callable[[float, str], None]
"""Hears the fraction done, and a few words on the step."""

COMPILING = "Compiling the model for this machine, which takes up to a minute and is done only once"

_QUIET_SECONDS = 1.0
"""Work that ends sooner shows no bar."""


def part_of(progress: Progress, part: tuple[int, int], message: str = "") -> Progress:
    """Progress within one of several equal steps. `part` is its place, from 0, and their number."""
    place, count = part
    return lambda fraction, step: progress((place + fraction) / count, message or step)


@contextmanager
def progress_bar(choice: Progress | bool | None = None) -> Iterator[Progress]:
    """A `progress` argument that draws on standard error: if that is a terminal, or as True or False says.

    A function passes through, so a caller's own reporting takes the bar's place.
    """
    if callable(choice):
        yield choice
        return
    if sys.stderr is None or not (_is_terminal(sys.stderr) if choice is None else choice):
        yield lambda fraction, message: None
        return
    from tqdm import tqdm

    class Bar(tqdm):
        _lock = threading.RLock()  # tqdm's own is multiprocessing's, and would fix the caller's start method
        monitor_interval = 0

    form = "{percentage:3.0f}%|{bar:24}| {elapsed}<{remaining} {desc}"
    with Bar(total=1, bar_format=form, delay=_QUIET_SECONDS, leave=False, miniters=0, smoothing=0) as bar:

        def show(fraction: float, message: str) -> None:
            bar.set_description_str(message, refresh=False)
            bar.update(min(fraction, 1) - bar.n)

        yield show


def _is_terminal(stream: TextIO) -> bool:
    try:
        return stream.isatty()
    except (AttributeError, ValueError):  # a stand-in for a stream, or a closed one
        return False


@contextmanager
def on_compiling(tell: Callable[[], object]) -> Iterator[None]:
    """Within this, `tell` is called before the first kernel that has to be compiled."""
    log = logging.getLogger("sv_core.jit")
    usual_level, untold = log.level, [tell]

    def tell_once(record: logging.LogRecord) -> bool:
        if untold:
            untold.pop()()
        return False

    log.setLevel(logging.INFO)
    log.addFilter(tell_once)
    try:
        yield
    finally:
        log.removeFilter(tell_once)
        log.setLevel(usual_level)
