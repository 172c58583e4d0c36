"""Numbers as a sentence words them."""


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, with a true minus sign, and without an exponent at ordinary sizes."""
    return f"{float(f'{value:.{digits}g}'):,.10g}".replace("-", "−")


def percent(share: float, digits: int = 3) -> str:
    return f"{rounded(100 * share, digits)}%"
