"""From bytes to text."""

import codecs
import re
import unicodedata
from contextlib import suppress

from ...errors import DataError
from ..cells.vocabulary import is_known_spelling

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_COMMON_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", "euc_jp", "koi8_r")
_RARE_PAGES = ("cp1254", "cp866", "iso8859_2", "cp1253", "cp850", "mac_roman", "cp874", "cp1256", "cp1255")
_SAMPLE_BYTES = 40_000
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u2060"
_WIDE_AND_EASTERN = {
    **{code: chr(code - 0xFEE0) for code in (0xFF05, 0xFF0B, *range(0xFF0D, 0xFF1B))},
    **{zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
}


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be inferred."""
    encoding, notes = _marked_encoding(data), []
    try:
        text = data.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        notes = [f"The text was read as {encoding}. If names look garbled, save the file as UTF-8."]
    head = text[:_SAMPLE_BYTES].rstrip("\x00")
    if len(_CONTROLS.findall(head)) > 2 + len(head) / 20:
        raise DataError("The file is neither text nor a workbook. Export the series as CSV or xlsx.")
    return text, notes


def tidy(text: str) -> str:
    """The text with ASCII digits and spaces, and without invisible marks."""
    if text.isascii():
        return text
    if "Ã" in text:  # UTF-8 that a spreadsheet opened as cp1252 and saved again
        with suppress(UnicodeError):
            text = text.removeprefix("\ufeff").encode("cp1252").decode()
    plain = {**_WIDE_AND_EASTERN, **dict.fromkeys(map(ord, _INVISIBLE), "")}
    # These stand inside numbers, so they must not become the spaces that separate columns.
    plain |= {0x202F: "\xa0", 0x2009: "\xa0", 0x3000: " "}
    for code, replacement in plain.items():
        if chr(code) in text:
            text = text.replace(chr(code), replacement)
    return unicodedata.normalize("NFC", text.removeprefix("ï»¿"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without its mark: digits and separators leave every other byte zero.
    even, odd = data[:4000:2], data[1:4000:2]
    if odd.count(0) > len(odd) / 2 > 2 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 2 * odd.count(0):
        return "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """A price file has too few letters for statistics, so known words decide where there are any."""
    lines = (data[:_SAMPLE_BYTES] + b"\n" + data[-_SAMPLE_BYTES:]).splitlines()
    distinct = dict.fromkeys(re.sub(rb"(?<![\x80-\xff])\d+", b"", ln) for ln in lines if not ln.isascii())
    sample = b"\n".join(distinct)[:4000]

    def known_words(page: str) -> int:
        words = set(re.findall(r"[^\W\d_]{2,30}", sample.decode(page, errors="replace")))
        return sum(is_known_spelling(word) for word in words if not word.isascii())

    scores = {page: known_words(page) for page in ("utf-8", *_COMMON_PAGES, *_RARE_PAGES)}
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][@-\xfc]){2}", sample):
        return "cp1252"  # lone accents and currency signs
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    guess = from_bytes(sample, cp_isolation=list(_COMMON_PAGES)).best()
    return guess.encoding if guess else "cp1252"
