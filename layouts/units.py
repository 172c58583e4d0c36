"""Time and numbers in words."""

import re

from sv_core.model.quantities import QUANTITIES

_PERIODS = ((200, "day"), (45, "week"), (20, "fortnight"), (10, "month"), (3, "quarter"))


def period_name(periods_per_year: float) -> str:
    if 53 < periods_per_year < 200:
        return "period"
    return next((name for least, name in _PERIODS if periods_per_year >= least), "period")


def signed(value: float, style: str = ".3g") -> str:
    """With a true minus sign, and without an exponent for the hundreds and thousands."""
    if style.endswith("g") and (value == 0 or 99 < abs(value) < 1e7):
        style = ",.0f"
    return format(value, style).replace("-", "−").removesuffix(".")


def duration(years: float, periods_per_year: float) -> str:
    count = signed(years * periods_per_year)
    return f"{count} {period_name(periods_per_year)}{'s' * (count != '1')}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_symbols(message: str) -> str:
    """A message from the core, with the page's symbols in place of the code's names."""
    return re.sub(
        r"\b(?:[yz]_inf|tau_[yz]|rho_(?:xy|xz|yz)|nu(?:_z)?|shock_dof)\b",
        lambda name: QUANTITIES[name[0]].symbol,
        message,
    )
