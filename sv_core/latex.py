"""Text, numbers and tables as ASCII that pdfLaTeX compiles with no package, in any font encoding."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from .model.quantities import QUANTITIES

_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvdcc", strict=True))
_OGONEK = "\u0328"
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau
    upsilon phi chi psi omega"""
_GREEK_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
_CYRILLIC = "a b v g d e zh z i j k l m n o p r s t u f kh ts ch sh shch - y - e yu ya"


def _if_font_has(command: str, otherwise: str, argument: str = "") -> str:
    """LaTeX's default encoding lacks some letters that T1 has, and stops at them."""
    return rf"\ifcsname\encodingdefault\string\{command}\endcsname\{command}{{{argument}}}\else{{}}{otherwise}\fi{{}}"


def _alphabet(first: str, names: str) -> dict[str, str]:
    return {chr(ord(first) + at): name for at, name in enumerate(names.split())}


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {character: form % name for character, name in zip(characters, names.split(), strict=True)}


_ROMANISED = {letter: sound.strip("-") for letter, sound in _alphabet("а", _CYRILLIC).items()} | {
    "і": "i",
    "є": "ye",
    "ґ": "g",
}
_SPELLED = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # at a row's start, `\\` would take them
    **_commands("\\~^<>|", "backslash asciitilde asciicircum less greater bar", r"\text%s{}"),
    **_commands("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i", r"\%s{}"),
    **_commands("√≥≤≈≠±×·∞→§", "surd geq leq approx neq pm times cdot infty to mathsection", r"$\%s$"),
    **{
        letter: _if_font_has(command, plain)
        for small, name, sound in (("ð", "dh", "d"), ("þ", "th", "th"), ("đ", "dj", "d"), ("ŋ", "ng", "ng"))
        for letter, command, plain in (
            (small, name, sound),
            (small.upper(), name.upper(), sound.capitalize()),
        )
    },
    **{
        letter: rf"$\{name}$" if len(name) > 1 else name
        for letter, name in (_alphabet("α", _GREEK) | _alphabet("Α", _GREEK_CAPITALS)).items()
    },
    **_ROMANISED,
    **{letter.upper(): sound.capitalize() for letter, sound in _ROMANISED.items()},
    **dict.fromkeys("“„«", "``"),
    **dict.fromkeys('"”»', "''"),
    **dict.fromkeys("`‘‚", "{`}"),
    "’": "'",
    "‐": "-",
    "‑": "-",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "⁄": "/",
    "′": "$'$",
    "²": "$^2$",
    "³": "$^3$",
    "°": r"$^\circ$",
    "χ²": r"$\chi^2$",
    "ħ": "h",
    "Ħ": "H",
    "€": "EUR",
    "£": r"$\mathsterling$",
    "¥": "Y",
    "₹": "INR",
    "₽": "RUB",
    "®": "(R)",
    "©": "(c)",
    **{q.symbol: f"${q.latex}$" for q in QUANTITIES.values() if not q.symbol.isascii()},
}
_PIECES = re.compile("|".join([*(re.escape(s) for s in sorted(_SPELLED, key=len, reverse=True)), "[^ -~]"]))


def _spelled(piece: str) -> str:
    if piece in _SPELLED:
        return _SPELLED[piece]
    if unicodedata.category(piece) in ("Mn", "Cf"):  # a stray accent, or nothing visible
        return ""
    base, *marks = list(unicodedata.normalize("NFD", piece))
    if not marks:
        plain = unicodedata.normalize("NFKC", piece)
        return "?" if plain == piece else _PIECES.sub(lambda match: _spelled(match[0]), plain)
    if not (base.isascii() and base.isalpha()):
        return _spelled(base)
    if _OGONEK in marks:
        return _if_font_has("k", rf"\c{{{base}}}", base)
    accent = next((_ACCENTS[mark] for mark in marks if mark in _ACCENTS), None)
    return rf"\{accent}{{{base}}}" if accent else base


def latex_text(text: str) -> str:
    """Escaped. Cyrillic is romanised, and what TeX's basic fonts cannot show becomes a question mark."""
    return _PIECES.sub(lambda match: _spelled(match[0]), unicodedata.normalize("NFC", " ".join(text.split())))


def latex_number(value: float, digits: int) -> str:
    """For math mode."""
    if not math.isfinite(value):
        return r"\mbox{--}" if math.isnan(value) else r"\infty" if value > 0 else r"-\infty"
    return re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", f"{value:.{digits}g}")


def latex_interval(lower: float, upper: float, digits: int = 3) -> str:
    return rf"$[{latex_number(lower, digits)},\ {latex_number(upper, digits)}]$"


def latex_table(
    caption: str,
    alignment: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    label: str = "",
    notes: Iterable[str] = (),
    small: bool = False,
) -> str:
    """The cells are LaTeX already. The caption, and the notes under the table, are plain text."""
    below = latex_text(" ".join(notes))
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{latex_text(caption)}}}",
        *([rf"\label{{tab:{'-'.join(re.findall('[a-z0-9]+', label.lower()))}}}"] if label else []),
        r"\smallskip",
        r"\scriptsize\setlength{\tabcolsep}{3pt}" if small else r"\footnotesize\setlength{\tabcolsep}{4pt}",
        r"\renewcommand{\arraystretch}{1.2}",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        " & ".join(header) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline",
        r"\end{tabular}",
        *([rf"\par\smallskip\parbox{{\linewidth}}{{{below}\par}}"] if below else []),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
