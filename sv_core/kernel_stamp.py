"""A digest of all that goes into a kernel's machine code, by which its cache knows that it is stale."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher


def kernel_stamp(function: Callable[..., Any], options: dict[str, Any]) -> bytes:
    """Covers the function's code and options, and the constants and functions that it names, and theirs in turn.

    Numba freezes these into the kernel, whichever file they come from. An edit to anything else leaves the stamp be.
    """
    digest = hashlib.sha256()
    for part in _Dependencies(function.__module__).of_kernel(function, options):
        digest.update(repr(part).encode())
    return digest.digest()


class _Dependencies:
    def __init__(self, module: str) -> None:
        self._package = module.partition(".")[0]
        self._seen: set[Any] = set()

    def of_kernel(self, function: Any, options: dict[str, Any]) -> Iterator[Any]:
        yield sorted(
            (name, sorted(value) if isinstance(value, set) else value) for name, value in options.items()
        )
        codes = list(_nested(function.__code__))
        for code in codes:
            yield code.co_code, code.co_names, [c for c in code.co_consts if not isinstance(c, CodeType)]
        names = sorted({name for code in codes for name in code.co_names})
        used = [function.__globals__[name] for name in names if name in function.__globals__]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        used += [function.__defaults__, *function.__annotations__.values()]
        for value in used:
            yield from self._of(value, names)

    def _of(self, value: Any, attributes: list[str]) -> Iterator[Any]:
        if value is None or isinstance(value, int | float | complex | str | bytes | Enum | np.generic):
            yield value
        elif isinstance(value, np.ndarray):
            yield value.dtype.str, value.shape, value.tobytes()
        elif isinstance(value, tuple):
            yield getattr(value, "_fields", len(value))
            for item in value:
                yield from self._of(item, attributes)
        elif isinstance(value, type):
            yield value.__name__, getattr(value, "_fields", list(getattr(value, "__members__", {}).values()))
        elif isinstance(value, Dispatcher | FunctionType | np.ufunc):
            yield getattr(value, "__name__", "")
            if isinstance(value, Dispatcher) and self._is_new(value):
                yield from self.of_kernel(value.py_func, value.targetoptions)
            elif isinstance(value, FunctionType) and self._is_ours(value.__module__):
                yield from self._of_extension(value)
        elif isinstance(value, ModuleType) and self._is_new((value, *attributes)):
            yield value.__name__
            if self._is_ours(value.__name__):
                for name in attributes:
                    yield from self._of(vars(value).get(name), attributes)

    def _of_extension(self, function: FunctionType) -> Iterator[Any]:
        """A plain function's compiled form is registered somewhere in its file, so all of that counts."""
        if self._is_new(function.__module__):
            yield Path(inspect.getfile(function)).read_bytes()
            for name, value in sorted(function.__globals__.items()):
                if not name.startswith("__"):
                    yield from self._of(value, [])

    def _is_ours(self, module: str | None) -> bool:
        return (module or "").partition(".")[0] == self._package

    def _is_new(self, key: Any) -> bool:
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
