"""Numbers as people write them: decimal commas, thousands marks, currency and percent signs."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from .shapes import Cells, Mask, by_shape, shape_of, text_of, whole_numbers

_MISSING = re.compile(
    r"[-–—−_.?*/:\s'\"]*|#.*|\$\$er.*|<?(n\.?\s?/?[acdv]\.?|nan|nat|null|nil|none|missing|\\n|[-+]?inf(inity)?"
    r"|k\.\s?a\.|s/?d|н/?д|no data|not available|(bank )?holiday|closed|undefined)>?",
    re.IGNORECASE,
)
_CURRENCY = (
    r"(?:[A-Z]{0,3}[$£¥]|[₠-₿฿¢円元원￥￦\\\ufffd]|zł|Kč|Ft|lei|kr\.?|Rs\.?|Rp\.?|Fr\.?|руб\.?|р\.|грн|TL|GBp"
    r"|USDT?|EUR|GB[PX]|CHF|JPY|CNY|RMB|HKD|CAD|AUD|SEK|NOK|DKK|PLN|HUF|RUB|INR|KRW|IDR|Pkt\.?|pts"
    # Any other code counts only beside cents, since CAC40 is a name.
    r"|(?:[A-Z]{2,3}|S/)(?=\s?[0.,]+[.,]0+$)|(?:(?<=[.,]0\s)|(?<=[.,]00\s))[A-Z]{3})"
)
_NUMBER = re.compile(
    rf"""[='"\s]*(?P<bracket>\()?(?P<sign>[-−–‐+])?\s*(?:{_CURRENCY}|%)?\s*(?P<inner>[-−–+(])?
    (?P<digits>0+(?:[.,'’\s]0+)*\.?|[.,]0+)(?P<exponent>[eE][-+]?0{{1,3}}|[dD][-+]0{{2,3}})?
    \s*(?P<scale>[KMB])?(?P<after>-)?\)?\s*(?:{_CURRENCY}|%|p)?\)?\s*(?:\*+|\([a-z]\))?['"]*""",
    re.VERBOSE,
)
_EXPONENT = re.compile(rb"0[ed][-+0]", re.IGNORECASE)  # Fortran writes 1.5D+02
_AS_PYTHON = bytes.maketrans(b",dD", b".ee")
_SCALES = {"K": 1e3, "M": 1e6, "B": 1e9}


@dataclass(frozen=True)
class _Spelling:
    """Where a shape keeps its digits, under each decimal mark that it can be read with."""

    positions: dict[str, tuple[int, ...]]
    factor: float
    percent: bool


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN where the cell is missing or is not a number."""
    missing: Mask
    percent_signs: bool
    decimal_mark: str | None
    """Set if the column itself shows which mark is the decimal one."""


@lru_cache(maxsize=8192)
def is_missing(shape: bytes) -> bool:
    return bool(_MISSING.fullmatch(text_of(shape)))


def is_number(shape: bytes) -> bool:
    return _spelling(shape) is not None


@lru_cache(maxsize=8192)
def _spelling(shape: bytes) -> _Spelling | None:
    text = shape.decode(errors="surrogateescape")
    match = _NUMBER.fullmatch(text) if len(text) < 60 else None
    if not match:
        return None
    offsets = np.cumsum([0, *(len(character.encode(errors="surrogateescape")) for character in text)])
    positions = {}
    for mark, other in (".,", ",."):
        groups = rf"0{{1,3}}(?:[{other}'’\s]000)+" + ("|00?(?:,00)+,000" if mark == "." else "")  # lakhs
        whole = "0*" if match["exponent"] else f"0*|{groups}"
        if re.fullmatch(rf"(?:{whole})(?:[{mark}]0*)?", match["digits"]):
            kept = [at for at in range(*match.span("digits")) if text[at] in ("0", mark)]
            positions[mark] = tuple(int(offsets[at]) for at in (*kept, *range(*match.span("exponent"))))
    signs = "".join(match[name] or "" for name in ("bracket", "sign", "inner", "after"))
    factor = _SCALES.get(match["scale"], 1.0) * (-1 if signs.strip("+") else 1)
    return _Spelling(positions, factor, "%" in text) if positions else None


def parse_numbers(cells: Cells, usual_mark: str = ".") -> Numbers:
    """Read a column. `usual_mark` decides between 1.234 and 1,234 where the column itself does not."""
    readings = {mark: np.full(len(cells), np.nan) for mark in ".,"}
    missing, fractional = np.zeros(len(cells), bool), np.zeros(len(cells), bool)
    percent_signs = 0
    for shape, rows, characters in by_shape(cells):
        spelling = _spelling(shape)
        if spelling is None:
            missing[rows] = is_missing(shape)
            continue
        percent_signs += spelling.percent * len(rows)
        values = {
            kept: _floats(characters[:, kept], spelling.factor) for kept in set(spelling.positions.values())
        }
        for mark, kept in spelling.positions.items():
            has_mark = any(shape[at] == ord(mark) for at in kept)
            fractional[rows] |= has_mark
            # An exponent leaves no doubt about the mark, and says nothing about the other cells.
            for reading in ".," if _EXPONENT.search(shape) else mark:
                readings[reading][rows] = values[kept]
            if not has_mark and len(values) == 2:  # 0,123 has no thousands
                readings[mark][rows[characters[:, kept[0]] == ord("0")]] = np.nan
    shown = _decimal_mark(readings["."], readings[","])
    chosen, other = (readings[m] for m in (".," if (shown or usual_mark) == "." else ",."))
    numbers = np.where(np.isnan(chosen) & fractional, other, chosen)
    numbers[(np.abs(numbers) > 1e60) | ((np.abs(numbers) < 1e-60) & (numbers != 0))] = np.nan
    return Numbers(numbers, missing, bool(percent_signs > np.isfinite(numbers).sum() / 2), shown)


def _floats(characters: np.ndarray, factor: float) -> Floats:
    shape = shape_of(characters[0].tobytes()).translate(_AS_PYTHON)
    if len(shape) <= 15 and b"e" not in shape.lower():
        # Both sides of the division are exact, so it rounds as `float` would, in a fraction of the time.
        digits = characters[:, [at for at, character in enumerate(shape) if character == ord("0")]]
        decimals = len(shape.partition(b".")[2])
        return whole_numbers(digits, (0, digits.shape[1])) / 10.0**decimals * factor
    texts = np.frombuffer(characters.tobytes().translate(_AS_PYTHON), f"S{characters.shape[1]}")
    with np.errstate(over="ignore"):
        return texts.astype(np.float64) * factor


def _decimal_mark(point: Floats, comma: Floats) -> str | None:
    both = np.isfinite(point) & np.isfinite(comma)
    lead = int(np.isfinite(point).sum() - np.isfinite(comma).sum())
    doubtful, plain = both & (point != comma), both & (point == comma) & (point != 0)
    if lead or not (doubtful.any() and plain.any()):
        return None if not lead else "." if lead > 0 else ","
    # 998 beside 1.002 makes the point a thousands mark; 1 beside 1.002 makes it a decimal one.
    size = np.median(np.log(np.abs(point[plain])))
    misses = [abs(np.median(np.log(np.abs(reading[doubtful]))) - size) for reading in (point, comma)]
    return "." if misses[0] <= misses[1] else ","
