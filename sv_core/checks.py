"""Checks on single values, shared by everything that takes input."""

import math
import re
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .errors import ParameterError

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_NAMED_DATE = re.compile(
    r"\b(?:(?P<before>\d\d?) )?(?P<month>[A-Za-z]{3,9})\.? (?:(?P<after>\d\d?),? )?(?P<year>\d{4})\b(?!-)"
)


def shown(value: object) -> str:
    """The value as an error message quotes it, cut to a readable length."""
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float within [low, high]."""
    if isinstance(value, Decimal) and value.is_finite():
        value = float(value)
    elif isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    is_real: bool = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real or not abs(value.item() if isinstance(value, np.generic) else value) < 1e300:
        raise ParameterError(f"{name} must be a finite number; got {shown(value)}.")
    if not low <= float(value) <= high:
        span = f"at least {low:,.10g}" if high == math.inf else f"between {low:,.10g} and {high:,.10g}"
        raise ParameterError(f"{name} must be {span}; got {shown(value)}.")
    return float(value)


def whole_number(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    """`value` as an int within [low, high]."""
    if not number(name, value, low, high).is_integer():
        raise ParameterError(f"{name} must be a whole number; got {shown(value)}.")
    return int(value)


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    """`value`, if it is one of the allowed words."""
    if not isinstance(value, str) or value not in allowed:
        raise ParameterError(f"{name} must be one of {', '.join(map(repr, allowed))}; got {shown(value)}.")
    return str(value)


def flag(name: str, value: Any) -> bool:
    """`value`, if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ParameterError(f"{name} must be true or false; got {shown(value)}.")
    return bool(value)


def typed_number(name: str, value: Any) -> Any:
    """What was typed into a box, as a number for a further check; None for an empty box. "8%" is 0.08."""
    if not isinstance(value, str):
        return value
    text = value.strip().replace("−", "-")
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1) if text else None
    except ValueError:
        raise ParameterError(
            f"{name} must be a number with no comma, like 5000 or 0.25; got {shown(value)}."
        ) from None


def iso_dates(text: str) -> str:
    """With each date such as "March 2020" or "19 Oct 1987" written as 2020-03 or 1987-10-19."""

    def iso(found: re.Match[str]) -> str:
        month = next((n for n, name in enumerate(_MONTHS, 1) if name.startswith(found["month"].lower())), 0)
        day = found["before"] or found["after"]
        return f"{found['year']}-{month:02}" + (f"-{int(day):02}" if day else "") if month else found[0]

    return _NAMED_DATE.sub(iso, text)
