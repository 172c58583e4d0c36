"""Formulas in LaTeX as MathML, which browsers set themselves. All else in a text stays text."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element

from dash.development.base_component import Component
from latex2mathml.converter import convert_to_element

from sv_core.errors import ParameterError

from .static import Tag

_INLINE = re.compile(r"\$(?=\S)([^$]*[^$\s])\$(?!\d)")
"""A price such as $5, even beside another, opens no formula."""
_ATTRIBUTES = {"accent", "displaystyle", "linethickness", "lspace", "mathvariant", "maxsize", "minsize"}
_ATTRIBUTES |= {"rspace", "scriptlevel", "stretchy", "width"}
"""Those that only change the look."""
_OPERANDS = {"mfrac": 2, "msub": 2, "msup": 2, "msubsup": 3}
_TIGHT = {"|", "/", "(", ")"}
"""A browser would space these out like a plus sign."""


def _styled(letter: str, variant: str) -> str:
    """Browsers ignore most variants, so a script or double-struck capital must be a character of its own."""
    for prefix in ("MATHEMATICAL ", ""):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix}{variant} CAPITAL {letter}")
    return letter


def _component(element: Element) -> Component:
    text = unescape(element.text or "")
    if re.match(r"\\[A-Za-z]", text) or len(element) != _OPERANDS.get(element.tag, len(element)):
        raise ValueError(text)
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if (element.tag, text) == ("mi", "~"):  # the converter's \sim
        return Tag("mo", ["∼"])
    if element.tag == "mo" and text in _TIGHT:
        attributes |= {"lspace": "0", "rspace": "0"}
    if "mathvariant" in attributes and text.isascii() and text.isupper() and len(text) == 1:
        text = _styled(text, attributes["mathvariant"])
    return Tag(element.tag, [*filter(None, [text]), *map(_component, element)], **attributes)


@lru_cache(maxsize=512)
def formula(latex: str, display: bool = False) -> Component:
    try:
        if len(re.findall(r"(?<!\\)\{", latex)) != len(re.findall(r"(?<!\\)\}", latex)):
            raise ValueError
        parts = [*map(_component, convert_to_element(latex))]
    except Exception:  # the converter's errors share no base class
        raise ParameterError(
            f"The formula “{latex[:80]}” cannot be read. Check its braces, and the spelling of its commands."
        ) from None
    return Tag("math", parts, displaystyle=str(display).lower())


def with_formulas(text: str) -> list[Any]:
    """What stands between dollar signs is a formula."""
    return [
        formula(piece) if place % 2 else piece for place, piece in enumerate(_INLINE.split(text)) if piece
    ]
