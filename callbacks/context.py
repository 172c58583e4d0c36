"""What the handlers share: the series in use, and a memory of what is slow to compute."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from flask_caching.backends.simplecache import SimpleCache

from sv_core.errors import ParameterError
from sv_core.model.params import Params

from ..service.batches import saved_fit
from ..service.limits import MAX_SIMULATION_STEPS
from ..service.series import Series, SeriesCache
from ..service.store import LIFETIME, content_key

T = TypeVar("T")

_LARGEST_SCENE = 1_000_000
"""In characters: several times a fit with its draws."""


class Memo:
    """In this process's memory, keyed by a hash of the content: `memoize` would key arrays by their repr."""

    def __init__(self, size: int) -> None:
        self._cache = SimpleCache(threshold=size, default_timeout=LIFETIME)

    def __call__(
        self, key: Any, compute: Callable[[], T], turn: AbstractContextManager[Any] | None = None
    ) -> T:
        """With a `turn`, it waits for that before computing, and takes what another has computed meanwhile."""
        digest = content_key(key)
        value: T | None = self._cache.get(digest)
        if value is None and turn:
            with turn:
                return self(key, compute)
        if value is None:
            value = compute()
            self._cache.set(digest, value)
        return value


@dataclass
class HeldScene:
    tab: str
    request: dict[str, Any]
    parsed: dict[str, Any] = field(default_factory=dict)
    """What its drafts have worked out so far that no slider changes."""


class Scenes:
    """The latest questions of tabs that have drafts, less the sliders, so that a drag sends only those."""

    def __init__(self, size: int) -> None:
        self._held: OrderedDict[str, HeldScene] = OrderedDict()
        self._size, self._lock = size, threading.Lock()

    def add(self, tab: str, request: dict[str, Any]) -> str:
        """Gives its key, a hash of its content."""
        still = request | dict.fromkeys(("id", "screen", "zoom", "params", "result"))
        text = json.dumps(still)
        key = content_key([tab, text])
        with self._lock:
            if len(text) <= _LARGEST_SCENE:
                self._held.setdefault(key, HeldScene(tab, still))
                self._held.move_to_end(key)
            if len(self._held) > self._size:
                self._held.popitem(last=False)
        return key

    def get(self, key: Any) -> HeldScene | None:
        return self._held.get(str(key))


class Context:
    def __init__(self, source: SeriesCache | Series) -> None:
        """Outside a server there is one series, whatever a request selects."""
        self._source = source
        self.remember = Memo(size=100)
        self.scenes = Scenes(size=128)

    def batched_fit(self, key: Any) -> dict[str, Any] | None:
        """The saved fit behind a row of a batch, while the server holds it."""
        return saved_fit(self._source.store, key) if isinstance(self._source, SeriesCache) else None

    def series(self, selection: Any) -> Series:
        return self._source.series(selection) if isinstance(self._source, SeriesCache) else self._source


def affordable_paths(p: Params, periods: int, dt: float, least: int, most: int) -> int:
    """How many paths of this length one request may simulate."""
    from sv_core.model.simulation import steps_per_period

    count = min(most, MAX_SIMULATION_STEPS // (periods * steps_per_period(p, dt)))
    if count < least:
        raise ParameterError(
            "Simulating this would take too long. Use a shorter series, or longer time scales."
        )
    return count
