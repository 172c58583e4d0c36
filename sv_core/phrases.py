"""Numbers as a sentence words them."""

from collections.abc import Callable


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, with a true minus sign, and without an exponent at ordinary sizes."""
    return f"{float(f'{value:.{digits}g}'):z,.10g}".replace("-", "−")


def decimals(value: float, count: int = 2) -> str:
    """With a true minus sign, and with none on a zero."""
    return f"{value:z.{count}f}".replace("-", "−")


def percent(share: float, digits: int = 3) -> str:
    return f"{rounded(100 * share, digits)}%"


def between(lower: float, upper: float, worded: Callable[[float, int], str] = rounded) -> str:
    """An interval, as in "17 to 28", with as many digits as it takes to tell the ends apart."""
    digits = next((count for count in range(2, 6) if worded(lower, count) != worded(upper, count)), 6)
    return f"{worded(lower, digits)} to {worded(upper, digits)}"


def shown_p(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def time_unit(years: float, periods_per_year: float) -> tuple[str, float]:
    """The unit that suits a time, and how many of it make a year."""
    if years >= 1:
        unit, size = "year", 1.0
    elif years >= 0.3 or periods_per_year < 45:
        unit, size = "month", 12.0
    elif periods_per_year < 200:
        unit, size = "week", 52.0
    else:
        # An intraday series counts as its days do.
        round_the_clock = periods_per_year % 365 == 0
        unit, size = ("day", 365.0) if round_the_clock else ("trading day", min(periods_per_year, 250.0))
    return unit, size


def time_span(years: float, lower: float, upper: float, periods_per_year: float) -> tuple[str, str]:
    """A time and its interval in one unit that suits them: "22 trading days" and "17 to 28"."""
    unit, size = time_unit(years, periods_per_year)
    count = rounded(years * size)
    return f"{count} {unit}{'s' * (count != '1')}", between(lower * size, upper * size)


def days_a_year(periods_per_year: float) -> float:
    """As the findings count them. A weekly or slower series gets trading days."""
    return time_unit(0, periods_per_year if periods_per_year >= 200 else 250)[1]
