"""Time and numbers in words."""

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
    return f"{signed(years * periods_per_year)} {period_name(periods_per_year)}s"
