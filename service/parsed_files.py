"""The files that this process parsed last, so that choosing another of their series reads nothing again."""

import hashlib
import threading
import time

from sv_core.data.limits import MEGABYTE
from sv_core.data.reader import ParsedFile

from .series import SeriesMissingError
from .store import LIFETIME

MOST_BYTES = 200 * MEGABYTE
_MOST_FILES = 100


class ParsedFiles:
    """Keyed by a hash of the content, so only someone who has a file can name it.

    The shared store holds only JSON, so each web process keeps its own, for no longer than the store would.
    """

    def __init__(self) -> None:
        self._files: dict[str, tuple[float, ParsedFile]] = {}
        self._lock = threading.Lock()

    def parse(self, content: bytes) -> tuple[str, ParsedFile]:
        """The file's key, and the file."""
        key = hashlib.sha256(content).hexdigest()
        try:
            return key, self.find(key)
        except SeriesMissingError:
            file = ParsedFile(content)
        if file.nbytes <= MOST_BYTES:
            with self._lock:
                self._files[key] = time.monotonic(), file
                self._evict()
        return key, file

    def find(self, key: str) -> ParsedFile:
        with self._lock:
            self._evict()
            if key not in self._files:
                raise SeriesMissingError
            self._files[key] = self._files.pop(key)  # the most recently used comes last
            return self._files[key][1]

    def _evict(self) -> None:
        total = 0
        for count, (key, (parsed_at, file)) in enumerate(reversed(list(self._files.items())), start=1):
            total += file.nbytes
            if total > MOST_BYTES or count > _MOST_FILES or time.monotonic() - parsed_at > LIFETIME:
                del self._files[key]
