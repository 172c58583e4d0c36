"""Where the factors start: at given levels, or in their stationary law."""

from dataclasses import dataclass
from typing import Any

from ..checks import number, shown
from ..errors import ParameterError
from .params import Params

Start = tuple[float, float] | None


@dataclass(frozen=True)
class Model:
    """Parameters, with where the factors started and how many years ago."""

    params: Params
    start: Start = None
    elapsed: float = 0.0


def checked_start(start: Any) -> Start:
    if start is None:
        return None
    try:
        y0, z0 = start
    except (TypeError, ValueError):
        raise ParameterError(
            f"start must be a pair (y0, z0), or None if stationary; got {shown(start)}."
        ) from None
    if number("y0", y0) <= 0:
        raise ParameterError(f"The model needs y0 > 0; got {y0}.")
    return float(y0), number("z0", z0, 0)
