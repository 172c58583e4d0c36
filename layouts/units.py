"""Time and numbers in words."""

from sv_core.calendars import period_name


def signed(value: float, style: str = ".3g") -> str:
    """With a true minus sign, and without an exponent for the hundreds and thousands."""
    if style.endswith("g") and (value == 0 or 99 < abs(value) < 1e7):
        style = ",.0f"
    text = format(value, style)
    return (text if text.strip("-0.%") else text.lstrip("-")).replace("-", "−").removesuffix(".")


def duration(years: float, periods_per_year: float) -> str:
    count = signed(years * periods_per_year)
    return f"{count} {period_name(periods_per_year)}{'s' * (count != '1')}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
