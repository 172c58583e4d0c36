"""A progress bar for long work on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[float, str], None]
"""Hears the fraction done, and a few words on the step."""

_QUIET_SECONDS = 1.0
"""Work that ends sooner shows no bar."""


@contextmanager
def progress_bar(choice: Progress | bool | None = None) -> Iterator[Progress]:
    """A `progress` argument that draws on standard error: if that is a terminal, or as True or False says.

    A function passes through, so a caller's own reporting takes the bar's place.
    """
    if callable(choice):
        yield choice
        return
    from tqdm import tqdm

    form = "{percentage:3.0f}%|{bar:24}| {elapsed}<{remaining} {desc}"
    hidden = None if choice is None else not choice
    with tqdm(
        total=1, bar_format=form, disable=hidden, delay=_QUIET_SECONDS, leave=False, miniters=0, smoothing=0
    ) as bar:

        def show(fraction: float, message: str) -> None:
            bar.set_description_str(message, refresh=False)
            bar.update(min(fraction, 1) - bar.n)

        yield show
