"""Where the year, the month, the day and the time stand in one spelling of a date."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..options import DATE_ORDERS
from .numbers import is_number
from .vocabulary import fold, month_number

Span = tuple[int, int]
Field = Span | int
"""The place of some digits in the cell, or the value itself."""

_CLOCK = re.compile(
    r"(?P<lead>(?:오전|오후|上午|下午|午前|午後)\s*)?".encode()
    + rb"(?<!0)(?P<hour>00?)[:h](?P<minute>00)(?::(?P<second>00)(?:[.,:]0+)?)?(?!0)"
    rb"\s*(?P<half>[ap]\.?\s?m\b\.?)?\s*(?P<zone>z\b|utc|gmt)?\s*(?P<offset>[-+]00?(?::?00)?(?!0))?"
    rb"(?:\s*[(\[].*)?",
    re.IGNORECASE,
)
_PACKED_CLOCK = re.compile(
    rb"(?<=0{8})[T\s_-]*(?P<hour>00)(?P<minute>00)(?P<second>00)?(?:(?<=\s0{6})\s?000)?(?P<zone>Z)?$"
)
_TRAILING = re.compile(rb"(?<=0000-00-00)(?:Z|[-+]00:00)$|(?<=^0{8})[.,]0+$|\s[A-Za-z]+/[A-Za-z_/]+$")
_OTHER_CLOCK = re.compile(rb"(?:[\sT_]+|\sklo?\.?\s)00?(?:\s?[ap]m|([.-])00\1[0.]+)", re.IGNORECASE)
_ERAS = {"s": 1925, "h": 1988, "r": 2018, "昭和": 1925, "平成": 1988, "令和": 2018}
_QUARTER_WORDS = {"q", "t", "k"}
_MONTHLY_FILLERS = {"m", "de", "г", "年", "月", "년", "월"}


@dataclass(frozen=True)
class Clock:
    hour: Span
    minute: Span
    second: Field
    afternoon: bool | None
    """None on a 24-hour clock."""
    utc: bool


@dataclass(frozen=True)
class DateShape:
    readings: dict[str, tuple[Field, Field, Field]]
    """Year, month and day under each date order. A shape that leaves no doubt has the same for all."""
    clock: Clock | None = None
    era: int = 0
    months_per_step: int = 1


def _everywhere(year: Field, month: Field, day: Field) -> dict[str, tuple[Field, Field, Field]]:
    return dict.fromkeys(DATE_ORDERS, (year, month, day))


def _clock(match: re.Match[bytes]) -> Clock:
    parts = {name: (text or b"").decode().lower() for name, text in match.groupdict().items()}
    half = parts.get("half") or parts.get("lead")
    afternoon = bool(re.search("p|후|下|後", half)) if half else None
    second = match.span("second") if parts["second"] else 0
    utc = bool(parts["zone"] or parts.get("offset"))
    return Clock(match.span("hour"), match.span("minute"), second, afternoon, utc)


@lru_cache(maxsize=1024)
def clock_shape(shape: bytes) -> Clock | None:
    """The layout of a cell that holds only a time of day."""
    match = _CLOCK.match(shape)
    return _clock(match) if match and b"0" not in shape[match.end() :] else None


@lru_cache(maxsize=16384)
def date_shape(shape: bytes) -> DateShape | None:
    """The layout of a cell that holds a date, or None if no date looks like it."""
    if shape.count(b"0") < 2 or len(shape) > 75:
        return None
    shape = _TRAILING.sub(b"", shape)
    match = _CLOCK.search(shape) or _PACKED_CLOCK.search(shape)
    clock = _clock(match) if match else None
    if match:
        shape = shape[: match.start()] + b" " * len(match[0]) + shape[match.end() :]
    numbers = [found.span() for found in re.finditer(b"0+", shape)]
    words = re.findall(r"[^\W\d_]+", fold(shape.decode(errors="replace")))
    others = [word for word in words if not month_number(word)]
    if sum(word.isascii() and len(word) > 2 for word in others) > 2 or re.search(rb"[;|\t%$]", shape):
        return None
    return _date_in(shape, numbers, words, clock)


def _date_in(shape: bytes, numbers: list[Span], words: list[str], clock: Clock | None) -> DateShape | None:
    sizes = [end - start for start, end in numbers]
    # The last one, since "mar" can also be a Tuesday in front of the date.
    month = next(filter(None, map(month_number, reversed(words))), None)
    if sizes[:3] == sizes[3:] in ([4, 2, 2], [2, 2, 4]) and not re.search(rb"0 0|,", shape):
        return _three_numbers(shape, numbers[3:], sizes[3:], clock)  # a period is dated by its end
    if len(numbers) > 3 and 4 in sizes[:3] and _OTHER_CLOCK.fullmatch(shape, numbers[2][1]):
        return _three_numbers(shape, numbers[:3], sizes[:3], clock)
    if len(numbers) == 3 and not is_number(shape.strip()):
        return _three_numbers(shape, numbers, sizes, clock)
    if month and len(numbers) > 1 and sizes[2:] in ([], sizes[:2]):  # twice: a period, or long and short
        leads = not re.match(rb".*0.*[a-z\x80-\xff]{3}", shape, re.IGNORECASE)
        return _named_month(numbers[-2:], sizes, month, clock, leads)
    if len(numbers) == 1 and not words:
        bare = re.fullmatch(rb"[='\"\s]*0+['\"\s]*", shape)
        return _packed(numbers[0], clock) if bare else None
    if (
        month
        and sizes in ([2], [4])
        and all(month_number(word) or word in _MONTHLY_FILLERS for word in words)
    ):
        return DateShape(_everywhere(numbers[0], month, 1))
    if sorted(sizes) in ([1, 4], [2, 4]) and not clock:
        year, part = numbers if sizes[0] == 4 else numbers[::-1]
        return _month_or_quarter(shape, year, part, words)
    return None


def _month_or_quarter(shape: bytes, year: Span, part: Span, words: list[str]) -> DateShape | None:
    if len(words) == 1 and words[0] in _QUARTER_WORDS:
        return DateShape(_everywhere(year, part, 1), months_per_step=3)
    is_month = set(words) <= _MONTHLY_FILLERS and (words or re.fullmatch(rb"0+[-/.:]0+", shape))
    return DateShape(_everywhere(year, part, 1)) if is_month else None


def _three_numbers(shape: bytes, at: list[Span], sizes: list[int], clock: Clock | None) -> DateShape | None:
    first, second, third = at
    between = [shape[a[1] : b[0]].strip() for a, b in ((first, second), (second, third))]
    if between != [b"M", b"D"] and re.search(b"[A-Za-z]", b"".join(between)):
        return None
    if sizes[1] > 2 or b"," in between or (b"" in between and between[0] != between[1]):
        return None
    if sizes[2] == 4 and sizes[0] <= 2:
        readings = {"day_first": (third, second, first), "month_first": (third, first, second)}
        return DateShape(dict(readings), clock)
    if sizes[2] > 2 or sizes[0] > 4:
        return None
    era = _ERAS.get(shape[: first[0]].decode(errors="replace").strip().lower(), 0)
    if era or sizes[0] > 2 or between[0] in ("年".encode(), "년".encode()):
        return DateShape(_everywhere(first, second, third), clock, era)
    return DateShape(_any_order(first, second, third), clock) if 2 in (sizes[0], sizes[2]) else None


def _any_order(first: Span, second: Span, third: Span) -> dict[str, tuple[Field, Field, Field]]:
    return {
        "day_first": (third, second, first),
        "month_first": (third, first, second),
        "year_first": (first, second, third),
    }


def _named_month(
    at: list[Span], sizes: list[int], month: int, clock: Clock | None, leads: bool
) -> DateShape | None:
    if sizes[0] == 4 and sizes[1] <= 2:
        return DateShape(_everywhere(at[0], month, at[1]), clock)
    if sizes[0] > 2 or sizes[1] not in (2, 4):
        return None
    readings = _everywhere(at[1], month, at[0])
    if sizes == [2, 2] and not leads:
        readings["year_first"] = (at[0], month, at[1])
    return DateShape(readings, clock)


def _packed(span: Span, clock: Clock | None) -> DateShape | None:
    """Digits without separators. A spreadsheet may have dropped the leading zero."""
    start, end = span
    if end - start in (5, 6):
        return DateShape(_any_order((start, end - 4), (end - 4, end - 2), (end - 2, end)), clock)
    if end - start not in (7, 8):
        return None
    readings = _any_order((start, end - 6), (end - 6, end - 4), (end - 4, end))
    readings["year_first"] = ((start, end - 4), (end - 4, end - 2), (end - 2, end))
    return DateShape(readings, clock)
