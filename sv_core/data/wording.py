"""Phrases for the reader's notes and errors, which stay short however much they have to list."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def quoted(text: object) -> str:
    """A name or a cell from the file, in quotation marks and cut to a readable length."""
    line = " ".join(str(text).split())
    return f"“{line if len(line) <= 60 else line[:59] + '…'}”"


def joined(phrases: Sequence[str], last: str = "and") -> str:
    """All of them, as "a, b and c"."""
    return f" {last} ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def listed(items: Sequence[Any] | np.ndarray, show: Callable[[Any], str] = quoted, most: int = 8) -> str:
    """The first few items as "a, b and c", or as "a, b and 40 more"."""
    shown = [show(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return joined(shown)


def counted(count: int, noun: str) -> str:
    """ "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
