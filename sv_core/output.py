"""Text on its way out: to a file, or to a stream whose encoding has no Greek letters."""

import codecs
import io
import os
import re
import shutil
import sys
import unicodedata
from contextlib import suppress
from functools import partial
from pathlib import Path

from .errors import DataError, SVError

_SPELLED = {
    **dict.fromkeys("−–—‑⁻", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
    "∞": "inf",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "≠": "!=",
    "±": "+/-",
    "→": "->",
    "…": "...",
    "×": "x",
    "·": "*",
    "÷": "/",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "\ufffd": "?",
    **dict.fromkeys("\xa0\u2009\u202f", " "),
    "λ": "lambda",
    "\u0302": "-hat",
}


def encodable(text: str) -> str:
    """With � for each byte of a file's name that is not UTF-8. Python holds those as halves of characters."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def write_text(path: str | Path, text: str, error: type[SVError] = DataError) -> None:
    """As UTF-8, whole or not at all: a failure leaves no empty file, and an older file as it was."""
    content, target = encodable(text).encode(), Path(path)
    try:
        if target.exists() and not (target.is_file() and _is_replaceable(target.resolve())):
            target.write_bytes(content)
        else:
            _replace(target.resolve(), content)
    except OSError as failure:
        raise error(f"Cannot write {path}: {failure.strerror}. Choose another place.") from None


def written(text: str, path: str | Path | None) -> str:
    """The text, after writing it to `path` if there is one."""
    if path is not None:
        write_text(path, text)
    return text


def _is_replaceable(file: Path) -> bool:
    return os.access(file, os.W_OK) and os.access(file.parent, os.W_OK)


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".svdash-{os.urandom(8).hex()}")
    try:
        draft.write_bytes(content)
        with suppress(OSError):
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except OSError:  # a file that is mounted into a container, or open on Windows, cannot be replaced
            target.write_bytes(content)
    finally:
        with suppress(OSError):
            draft.unlink()


def spell_out_symbols(otherwise: str | None = None) -> None:
    """Have the standard streams write τ as tau and − as -, where their encoding lacks them.

    Redirected output on Windows is such a case, in which `print` would raise. Other characters are handled as
    before, or by the error handler `otherwise`.
    """
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper) or stream.closed:
            continue
        if otherwise or not codecs.lookup(stream.encoding).name.startswith("utf"):
            fallback = otherwise or stream.errors or "strict"
            codecs.register_error(name := f"svdash.{fallback}", partial(_spell, fallback))
            stream.reconfigure(errors=name)


def _spell(fallback: str, error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, at = error.object, error.start
    spelled = _SPELLED.get(text[at])
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(text[at], "")):
        spelled = spelled or (greek[2].lower() if greek[1] == "SMALL" else greek[2].title())
    if spelled is None:
        return codecs.lookup_error(fallback)(
            UnicodeEncodeError(error.encoding, text, at, at + 1, error.reason)
        )
    is_subscript = text[at] == "∞" and text[at - 1 : at].isalpha()
    return "_" * is_subscript + spelled, at + 1
