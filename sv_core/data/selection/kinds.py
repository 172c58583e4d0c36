"""Prices or returns, decimal or percent: decided from the values, since headers lie."""

from enum import Enum, auto

import numpy as np

from ...arrays import Floats
from ...errors import DataError
from ..cells.shapes import sample_rows
from ..cells.vocabulary import CLOSES, Role, says, says_percent
from ..plausibility import serial_correlation
from ..wording import quoted

MISSING_CODES = (-99.99, -999.0, -999.99, -9999.0, -99999.0, -99.0, -88.0, -77.0, -66.0)
"""What research libraries write for a missing return."""

# Yearly volatility, were the values decimals. Few assets pass 200%, and few stay below 2%.
_PERCENT_ABOVE = 2.0
_DOUBTFUL = (1.0, 4.0)
_SPOKEN = {
    "price": "prices",
    "log_return": "log returns",
    "simple_return": "simple returns",
    "percent_return": "percent returns",
    "percent_log_return": "log returns in percent",
}
_FEWEST_FOR_MEMORY, _PERSISTENT = 30, 0.85
_STEADY_RETURN = 5.0
"""In percent. Larger values that have no memory and no sign are volumes."""
_IN_PERCENT = ("percent_return", "percent_log_return")


class Behaviour(Enum):
    """How a column's values behave."""

    LEVELS = auto()
    RETURNS = auto()
    GROSS_RETURNS = auto()
    """One plus the return."""
    NOISE = auto()
    """Positive and without memory, like volume."""


def behaviour_of(values: Floats) -> Behaviour:
    """A price is close to the one before it; a return is not."""
    values = values[np.isfinite(values) & (values != 0) & ~np.isin(values, MISSING_CODES)]
    if len(values) < 2:
        return Behaviour.RETURNS if len(values) and values[0] < 0.2 else Behaviour.LEVELS
    values = values[sample_rows(np.arange(len(values)), length=200)]
    size = np.abs(values)
    roughness = np.median(np.abs(np.diff(size)) / (size[1:] + size[:-1])) * 2
    negative = (values < 0).mean()
    persistence = serial_correlation(values) if len(values) >= _FEWEST_FOR_MEMORY else None
    if crosses_zero(values) and persistence is not None and persistence > _PERSISTENT:
        return Behaviour.LEVELS
    # A steady fund's returns are hardly ever negative, and yet one says little about the next.
    is_small = bool(np.median(size) < _STEADY_RETURN and (size % 1).any())
    if is_small and roughness > 0.05 and persistence is not None and persistence < 0.5:
        return Behaviour.RETURNS if negative else Behaviour.NOISE
    if negative > 0.1 and (roughness > 0.15 or size.max() < 0.2):
        return Behaviour.RETURNS
    if roughness > 0.15 and len(values) < 30 and size.max() < 0.2:
        return Behaviour.RETURNS
    if roughness > 0.15 and len(values) >= 10:
        return Behaviour.LEVELS if not negative and _is_random_walk(np.log(size)) else Behaviour.NOISE
    centre = np.median(values)
    if abs(centre - 1) < 0.03 and len(values) >= 50 and not negative:
        scatter = np.abs(values - centre).mean()
        if np.abs(np.diff(values)).mean() > 1.15 * scatter > 0:
            return Behaviour.GROSS_RETURNS
    return Behaviour.LEVELS


def crosses_zero(values: Floats) -> bool:
    """A slip, a code for a missing value, or the day on which oil cost less than nothing does not count."""
    return len(np.unique(values[values < 0])) > 3


def _is_random_walk(logs: Floats) -> bool:
    """A wild price, such as a coin's by month, moves √6 times as far in six steps as in one. A volume does not."""
    return len(logs) >= 30 and np.abs(logs[6:] - logs[:-6]).mean() > 1.6 * np.abs(np.diff(logs)).mean()


def is_quoted_rate(label: str, values: Floats) -> bool:
    """A yield or an implied volatility, which nobody can hold. A fund that is named after one is priced higher."""
    known = values[np.isfinite(values)]
    return says(label, "implied") or (says(label, "rate") and len(known) > 0 and bool(np.median(known) < 30))


def _yearly_volatility(values: Floats, periods_per_year: float) -> float:
    size = np.abs(values[(values != 0) & ~np.isin(values, MISSING_CODES)])
    if not len(size):
        return 0.0
    return float(1.25 * np.minimum(size, 10 * np.median(size)).mean() * np.sqrt(periods_per_year))


def decide_kind(
    values: Floats, label: str, role: Role, percent_signs: bool, periods_per_year: float, given: str | None
) -> tuple[str, Floats, list[str]]:
    """The kind, the values as that kind, and notes on what the file leaves open."""
    behaviour, name = behaviour_of(values), quoted(label)
    if behaviour is Behaviour.GROSS_RETURNS and (given == "simple_return" or not (given or role in CLOSES)):
        return (
            "simple_return",
            values - 1,
            [f"{name} scatters about 1, so it was read as one plus the return."],
        )
    volatility = _yearly_volatility(values, periods_per_year)
    below_total_loss = ((values < -1) & ~np.isin(values, MISSING_CODES)).any()
    hinted = below_total_loss or says_percent(label)
    # Nothing gains 100% a year with hardly a loss.
    is_steady = (values > 0).mean() > 0.75 and np.median(values) * periods_per_year > 1 and len(values) >= 24
    percent = percent_signs or is_steady or volatility > (_DOUBTFUL[0] if hinted else _PERCENT_ABOVE)
    if (
        behaviour is Behaviour.NOISE
        and np.median(values) < _STEADY_RETURN
        and role in (Role.RETURN, Role.UNKNOWN)
    ):
        behaviour = Behaviour.RETURNS
    if behaviour is not Behaviour.RETURNS and not (percent_signs and len(values) < 10):
        kind = "price"
    elif percent:
        kind = "percent_log_return" if says(label, "log") else "percent_return"
    else:
        kind = "simple_return" if role is Role.RETURN and not says(label, "log") else "log_return"
    if given == "percent_return" and kind == "percent_log_return":
        return given, values, [f"{name} was read as log returns in percent, since its name says so."]
    if behaviour is Behaviour.LEVELS and given in (None, "price") and crosses_zero(values):
        raise DataError(
            f"{name} moves as a level does, but goes below zero, as a back-adjusted future, a spread or a profit "
            "can. Such a level has no log returns. Use a price that stays positive, such as a future adjusted by "
            "ratio, or a column of each change over the price that was paid."
        )
    if given:
        return given, values, _doubts_about(given, kind, values, name)
    if kind == "price":
        return kind, values, _price_notes(values, label, behaviour, percent_signs)
    return kind, values, _return_notes(kind, name, volatility, bool(percent_signs or is_steady))


def _price_notes(values: Floats, label: str, behaviour: Behaviour, percent_signs: bool) -> list[str]:
    read = f"{quoted(label)} was read as prices"
    if behaviour is Behaviour.NOISE:
        return [f"{read}, but jumps about as volumes do. Check the column and the kind."]
    if is_quoted_rate(label, values):
        return [
            f"{read}, but it is a rate or an implied volatility. The volatility and the risk are then those of its "
            "relative changes, and not of a holding. For a holding, use its price, such as a bond fund's."
        ]
    if percent_signs or says(label, "log") or (values < 0).mean() > 0.05:
        return [
            f"{read}, but may be a rate, a spread, a log price or a cumulative return, whose log returns mean "
            "little. Check the column."
        ]
    return []


def _return_notes(kind: str, name: str, volatility: float, percent_signs: bool) -> list[str]:
    if kind == "percent_log_return":
        notes = [f"{name} was read as log returns in percent."]
    elif kind == "percent_return":
        notes = [
            f"{name} was read as simple returns in percent. The values cannot tell these from 100 times the "
            "log returns; if it is those, set the kind to log returns in percent."
        ]
    else:
        notes = [
            f"{name} was read as {_SPOKEN[kind]}, in decimals. The values cannot tell log returns from "
            "simple ones; if it is the other, set the kind."
        ]
    if not percent_signs and _DOUBTFUL[0] < volatility < _DOUBTFUL[1]:
        notes.append(
            f"The yearly volatility is {volatility:.0%} if the returns are decimals and "
            f"{volatility / 100:.1%} if they are in percent. Either is possible, so check the kind."
        )
    if kind in _IN_PERCENT and volatility > 100 * _PERCENT_ABOVE:
        notes.append(
            "The returns are very large even for percent. They may be basis points or price changes."
        )
    return notes


def _doubts_about(given: str, apparent: str, values: Floats, name: str) -> list[str]:
    """Refuse a kind that the values rule out, and question one that they speak against."""
    if given == apparent or {given, apparent} in ({"log_return", "simple_return"}, set(_IN_PERCENT)):
        return []
    known = values[~np.isin(values, MISSING_CODES)]
    if given == "price":
        impossible = (known <= 0).mean() > 0.25 if len(known) else True
    elif apparent == "price":
        impossible = bool(len(known)) and np.median(known) > (25 if given in _IN_PERCENT else 0.25)
    else:
        impossible = given == "simple_return" and (known <= -1).sum() > 0.01 * len(known)
    if impossible:
        raise DataError(
            f"{name} cannot hold {_SPOKEN[given]}: its values run from {values.min():,.6g} to "
            f"{values.max():,.6g}. Read it as {_SPOKEN[apparent]}, or choose another column."
        )
    return [f"{name} was read as {_SPOKEN[given]}, as asked, but its values look like {_SPOKEN[apparent]}."]


def log_returns(values: Floats, kind: str, label: str) -> Floats:
    """Returns of any kind as log returns. A loss of everything or more gives NaN."""
    scaled = values / 100 if kind in _IN_PERCENT else values
    if kind in ("log_return", "percent_log_return") or (kind == "percent_return" and says(label, "log")):
        return scaled
    return np.log1p(np.where(scaled > -1, scaled, np.nan))
