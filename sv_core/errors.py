"""Errors that a user can cause, and doubts about a call. Each message names the cause and the remedy."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_caught: ContextVar[list[str] | None] = ContextVar("caught", default=None)


class SVError(ValueError):
    """Base of every error that a user can cause. Its message names the cause and the remedy.

    >>> import sv_core as sv
    >>> try:
    ...     sv.load_sample("dax")
    ... except sv.SVError as error:
    ...     print(error)
    The sample must be one of 'sp500', 'nasdaq', 'wti'; got 'dax'.
    """


class ParameterError(SVError):
    """A parameter or option lies outside what the model or the estimator allows.

    >>> import sv_core as sv
    >>> sv.Params(y_inf=0.1, z_inf=0.05, tau_y=0.07, tau_z=0.4, rho_xy=-0.7, nu=1)
    Traceback (most recent call last):
    sv_core.errors.ParameterError: The model needs nu > 1; got 1.
    """


class DataError(SVError):
    """A file or a series cannot be used.

    >>> import sv_core as sv
    >>> sv.sample_curves([0.01, -0.02, 0.005])
    Traceback (most recent call last):
    sv_core.errors.DataError: 3 returns are too few for lags up to 250. Use fewer lags.
    """


class SVWarning(UserWarning):
    """A doubt about a call's input or result, raised through `warnings`. The call still answers.

    To stop at every doubt instead:

    >>> import warnings
    >>> import sv_core as sv
    >>> with warnings.catch_warnings(action="error", category=sv.SVWarning):
    ...     sv.sample_curves(100 * sv.load_sample("sp500").returns)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    sv_core.errors.SVWarning: The returns look like percentages...
    """


def warn(doubt: str) -> None:
    """Raise an `SVWarning` at the line that called into this package, however deep the doubt arose."""
    if (caught := _caught.get()) is not None:
        caught.append(doubt)
        return
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(doubt, SVWarning, stacklevel=level)


@contextmanager
def caught_doubts() -> Iterator[list[str]]:
    """Gathers this thread's doubts in place of their warnings. `warnings.catch_warnings` acts on every thread."""
    caught: list[str] = []
    token = _caught.set(caught)
    try:
        yield caught
    finally:
        _caught.reset(token)
