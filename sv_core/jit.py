"""The one way to compile a kernel: with Numba, cached where that is possible, and working where it is not.

Numba's own `cache=True` raises when no folder is writable or the disk is full, cannot read the kernels that
came with a read-only install, and misses a change to a constant or a kernel from another file. This module
mends these through Numba's internals, which is why pyproject.toml bounds its version.
"""

import glob
import logging
import os
import secrets
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from .kernel_stamp import kernel_stamp

_log = logging.getLogger(__name__)


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Use as `@compiled` or `@compiled(fastmath=True)`. The kernel releases the GIL."""
    if function is None:
        return partial(compiled, **options)
    kernel = numba.njit(nogil=True, **options)(function)
    kernel._cache = _Caches(function, options)
    return kernel


class _Locator:
    get_cache_path: Callable[[], str]

    def ensure_cache_path(self) -> None:
        """One attempt. Numba asks `tempfile`, which on Windows takes a refusal for a name in use, and tries on."""
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f"probe-{secrets.token_hex(8)}"
        probe.touch(exist_ok=False)
        probe.unlink()


class _Chosen(_Locator, caching.UserProvidedCacheLocator):
    """NUMBA_CACHE_DIR."""


class _BesideSource(_Locator, caching.InTreeCacheLocator):
    pass


class _Home(_Locator, caching.UserWideCacheLocator):
    pass


class _Temporary(_BesideSource):
    """For a user without a home. Numba's cache holds pickles, so nobody else may be able to write there."""

    def _root(self) -> Path:
        return Path(tempfile.gettempdir()) / f"svdash-kernels-{os.getuid() if os.name == 'posix' else 0}"

    def get_cache_path(self) -> str:
        return str(self._root() / self.get_suitable_cache_subpath(self._py_file))

    def ensure_cache_path(self) -> None:
        self._root().mkdir(mode=0o700, exist_ok=True)
        status = self._root().lstat()
        private = os.name != "posix" or (status.st_uid == os.getuid() and not status.st_mode & 0o077)
        if not (private and stat.S_ISDIR(status.st_mode)):
            raise PermissionError(self._root())
        super().ensure_cache_path()


class _Installed(_BesideSource):
    """Only read, so it need not be writable."""

    def ensure_cache_path(self) -> None:
        pass


class _Files(caching.IndexDataCacheFile):
    def save(self, key: Any, data: Any) -> None:
        """The code first, under a new name. Numba starts with the index, which a failed write leaves on old code."""
        name = self._data_name(secrets.randbits(48))
        self._save_data(name, data)
        overloads = self._load_index() | {key: name}
        self._save_index(overloads)
        for path in Path(self._cache_path).glob(glob.escape(self._index_name.removesuffix("nbi")) + "*.nbc"):
            if path.name not in overloads.values():
                path.unlink(missing_ok=True)


def _cache_in(function: Callable[..., Any], stamp: bytes, *locators: type) -> Any:
    """A cache in the first of these places that can be used, or one that keeps nothing."""
    stamped = [type("Stamped", (locator,), {"get_source_stamp": lambda _: stamp}) for locator in locators]
    storage = type("Storage", (caching.CompileResultCacheImpl,), {"_locator_classes": stamped})
    try:
        cache = type("Cache", (caching.FunctionCache,), {"_impl_class": storage})(function)
    except RuntimeError:
        return caching.NullCache()
    # Numba's own index has the bare stamp, and is not trusted.
    cache._cache_file = _Files(cache.cache_path, cache._impl.filename_base, (stamp, _Files.__name__))
    return cache


class _Caches(caching.NullCache):
    """Opened at the kernel's first call, by when all that it names is defined."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self._function, self._options = function, options

    @cached_property
    def _stamp(self) -> bytes:
        return kernel_stamp(self._function, self._options)

    @cached_property
    def _writable(self) -> Any:
        return _cache_in(self._function, self._stamp, _Chosen, _BesideSource, _Home, _Temporary)

    @cached_property
    def _installed(self) -> Any:
        return _cache_in(self._function, self._stamp, _Installed)

    def load_overload(self, signature: Any, context: Any) -> Any:
        for place in (self._writable, self._installed):
            with suppress(Exception):  # a damaged pickle can raise anything, and only costs a compilation
                if (found := place.load_overload(signature, context)) is not None:
                    return found
        _log.info("Compiling %s", self._function.__qualname__)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            try:
                self._writable.save_overload(signature, result)
            except Exception:  # the index may be damaged: start it anew
                self._writable.flush()
                self._writable.save_overload(signature, result)
