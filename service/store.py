"""The store that web processes and workers share: a private folder, or Redis.

It holds only what can be computed or sent again. Values are JSON behind a checksum, never pickles, so
damage reads as a miss.
"""

import hashlib
import json
import logging
import os
import re
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

import sv_core

from .redis_address import connection_options
from .settings import Settings

LIFETIME = 3600
"""Seconds."""
_FOLDER_BYTES = 500_000_000
_SWEEP_SECONDS = 20
_LOCK_SECONDS = 5


class StoreUnavailableError(Exception):
    """The store cannot be reached or written just now."""


@cache
def code_version() -> str:
    """A digest of the source, so that no release reads another's results."""
    digest = hashlib.sha256()
    for folder in (Path(sv_core.__file__).parent, Path(__file__).parent):
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def content_key(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


class _Verbatim:
    """Takes the place of Flask-Caching's pickling serializer."""

    def dumps(self, value: bytes) -> bytes:
        return value

    def loads(self, value: bytes | None) -> bytes | None:
        return value

    def dump(self, value: bytes, file: IO[bytes]) -> None:
        file.write(value)

    def load(self, file: IO[bytes]) -> bytes:
        return file.read()


class Store(ABC):
    def __init__(self, backend: Any, failures: tuple[type[Exception], ...]) -> None:
        backend.serializer = _Verbatim()
        self._backend, self._failures = backend, failures

    @abstractmethod
    def _lock(self) -> AbstractContextManager[Any]: ...

    def now(self) -> float:
        """A clock that every user of the store shares."""
        return time.time()

    @contextmanager
    def _reached(self) -> Iterator[None]:
        try:
            yield
        except self._failures as error:
            raise StoreUnavailableError(type(error).__name__) from None

    @contextmanager
    def locked(self) -> Iterator[None]:
        with self._reached(), self._lock():
            yield

    def get(self, key: str) -> Any:
        with self._reached():
            sealed = self._backend.get(_name(key))
        if not sealed or sealed[:32] != _seal(key, sealed[32:]):
            return None
        return json.loads(sealed[32:])

    def set(self, key: str, value: Any) -> None:
        body = json.dumps(value).encode()
        with self._reached():
            if not self._backend.set(_name(key), _seal(key, body) + body, LIFETIME):
                raise StoreUnavailableError("the write failed")

    def delete(self, key: str) -> None:
        with self._reached():
            self._backend.delete(_name(key))


def _name(key: str) -> str:
    return f"svdash:{code_version()}:{key}"


def _seal(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()


class FolderStore(Store):
    def __init__(self, folder: Path) -> None:
        from flask_caching.backends.filesystemcache import FileSystemCache

        self._folder, self._swept, self._threads = folder, -float(_SWEEP_SECONDS), threading.Lock()
        try:
            self._claim_folder()
        except OSError as error:
            raise sv_core.SVError(
                f"Cannot use the cache folder {folder}: {error.strerror}. Set SVDASH_CACHE_DIR to another."
            ) from None
        logging.getLogger().addFilter(_is_not_cache_noise)
        super().__init__(FileSystemCache(str(folder), threshold=0), (OSError,))

    def _claim_folder(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = self._folder.lstat()
        if hasattr(os, "getuid") and status.st_uid != os.getuid():
            raise PermissionError(0, "it belongs to another user")
        if status.st_mode & 0o077:
            self._folder.chmod(0o700)

    @contextmanager
    def _lock(self) -> Iterator[None]:
        from filelock import FileLock

        with self._threads:
            self._claim_folder()
            with FileLock(self._folder / "lock", timeout=_LOCK_SECONDS, poll_interval=0.002):
                yield

    def set(self, key: str, value: Any) -> None:
        with self._reached():
            self._claim_folder()
            if time.monotonic() - self._swept > _SWEEP_SECONDS:
                self._swept = time.monotonic()
                self._sweep()
        super().set(key, value)

    def _sweep(self) -> None:
        """Remove what has expired, and the oldest entries beyond the size limit. Other files stay."""
        entries = []
        for path in self._folder.iterdir():
            if re.fullmatch(r"[0-9a-f]{64}|tmp\w+\.__wz_cache", path.name):
                with suppress(OSError):
                    entries.append((path.stat(), path))
        total = 0
        for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
            total += status.st_size
            if total > _FOLDER_BYTES or time.time() - status.st_mtime > LIFETIME:
                path.unlink(missing_ok=True)


def _is_not_cache_noise(record: logging.LogRecord) -> bool:
    """The file cache logs a traceback for every damaged file, which the store already handles."""
    return not str(record.msg).startswith("Exception raised while handling cache file")


class RedisStore(Store):
    def __init__(self, url: str) -> None:
        import redis
        from flask_caching.backends.rediscache import RedisCache
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        # One retry mends a connection that a restart of Redis has broken; more would keep a user waiting.
        patience: dict[str, Any] = {
            "socket_timeout": 2,
            "socket_connect_timeout": 1,
            "retry": Retry(NoBackoff(), 1),
        }
        self._client = redis.Redis(connection_pool=redis.ConnectionPool(**patience | connection_options(url)))
        super().__init__(RedisCache(self._client), (redis.RedisError, OSError))

    def _lock(self) -> AbstractContextManager[Any]:
        return self._client.lock(
            _name("lock"), timeout=_LOCK_SECONDS, sleep=0.002, blocking_timeout=_LOCK_SECONDS + 1
        )

    def now(self) -> float:
        with self._reached():
            clock: Any = self._client.time()
        return float(clock[0] + clock[1] / 1e6)


def open_store(settings: Settings) -> Store:
    return RedisStore(settings.redis_url) if settings.redis_url else FolderStore(settings.cache_dir)
