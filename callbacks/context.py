"""What the handlers share: the series in use, and a memory of what is slow to compute."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from flask_caching.backends.simplecache import SimpleCache

from sv_core.errors import ParameterError
from sv_core.model.params import Params

from ..service.batches import saved_fit
from ..service.limits import MAX_SIMULATION_STEPS
from ..service.parsed_files import ParsedFiles
from ..service.series import Series, SeriesCache
from ..service.store import LIFETIME, Store, StoreUnavailableError, content_key

T = TypeVar("T")

_LARGEST_HELD = 1_000_000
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
class HeldQuestion:
    tab: str
    request: dict[str, Any]
    kept: dict[str, Any] = field(default_factory=dict)
    """What its drafts have worked out so far that no slider changes."""


class HeldQuestions:
    """The latest questions of tabs that have drafts, less the sliders, so that a drag sends only those.

    They are in the shared store too, since a drag's requests can reach any web process.
    """

    def __init__(self, store: Store | None, size: int) -> None:
        self._held: OrderedDict[str, HeldQuestion] = OrderedDict()
        self._store, self._size, self._lock = store, size, threading.Lock()

    def add(self, tab: str, request: dict[str, Any]) -> str:
        """Gives its key, a hash of its content."""
        still = request | dict.fromkeys(("zoom", "params", "result"))
        text = json.dumps(still)
        key = content_key([tab, text])
        if len(text) <= _LARGEST_HELD:
            self._hold(key, HeldQuestion(tab, still))
            with suppress(StoreUnavailableError):
                if self._store:
                    self._store.set(f"question:{key}", [tab, still])
        return key

    def get(self, key: Any) -> HeldQuestion | None:
        key = str(key)[:64]
        with suppress(StoreUnavailableError):
            if key not in self._held and self._store and (stored := self._store.get(f"question:{key}")):
                self._hold(key, HeldQuestion(*stored))
        return self._held.get(key)

    def _hold(self, key: str, question: HeldQuestion) -> None:
        with self._lock:
            self._held.setdefault(key, question)
            self._held.move_to_end(key)
            if len(self._held) > self._size:
                self._held.popitem(last=False)


class Context:
    def __init__(self, source: SeriesCache | Series) -> None:
        """Outside a server there is one series, whatever a request selects."""
        self._source, self._store = source, source.store if isinstance(source, SeriesCache) else None
        self.remember = Memo(size=100)
        self.held_questions = HeldQuestions(self._store, size=128)
        self.files = ParsedFiles()

    def batched_fit(self, key: Any) -> dict[str, Any] | None:
        """The saved fit behind a row of a batch, while the server holds it."""
        return saved_fit(self._store, key) if self._store else None

    def reference(self, source: dict[str, Any]) -> dict[str, Any]:
        """A small stand-in for a source, by which `series` finds it again."""
        return self._source.reference(source) if isinstance(self._source, SeriesCache) else {}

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
