"""The power q of the returns that a curve is built on, and what each power asks of the model.

Both curves measure volatility by |r|^q: squared returns (q = 2, the paper's) or absolute returns (q = 1).
"""

from numbers import Real
from typing import Any

from ..checks import shown
from ..errors import ParameterError
from .params import Params
from .shock import absolute_moment, multiplier_moment

CURVES = ("leverage", "acf")
POWERS = {2: "squared", 1: "absolute"}
_CURVE_NAMES = {"leverage": "leverage", "acf": "autocorrelation"}


def checked_power(power: Any) -> int:
    if isinstance(power, bool) or not isinstance(power, Real) or power not in POWERS:
        raise ParameterError(
            f"power must be 2 for squared returns, or 1 for absolute returns; got {shown(power)}."
        )
    return 1 if power == 1 else 2


def check_published_power(formula: str, power: int) -> None:
    if formula == "published" and power == 1:
        raise ParameterError(
            "The published leverage is for squared returns only. Use the exact formula, or power=2."
        )


def why_undefined(p: Params, curve: str, power: int) -> str | None:
    """Why the stationary `curve`, "leverage" or "acf", does not exist, as a sentence; None where it does."""
    order = power + 1 if curve == "leverage" else 2 * power
    if p.tail_exponent > order:
        return None
    name = "nu" if p.nu == p.tail_exponent else "nu_z"
    return (
        f"The {_CURVE_NAMES[curve]} of {POWERS[power]} returns needs {name} > {order}; got "
        f"{p.tail_exponent:g}, at which the volatility has no moment of order {order}."
    )


def require_curve(p: Params, curve: str, power: int) -> None:
    """Refuse a stationary curve that does not exist, and name the nearest thing that does."""
    if cause := why_undefined(p, curve, power):
        remedy = (
            "Raise it, or use typical_curves, which shows what a finite sample gives at any nu."
            if why_undefined(p, curve, 1)
            else "Use absolute returns (power=1), whose curves need only nu > 2."
        )
        raise ParameterError(f"{cause} {remedy}")


def leverage_normaliser(p: Params, power: int, level: float) -> float:
    """What divides the response of E[σ^q] to a return, given `level` = E[σ^q].

    The leverage is E[r |r'|^q] / E[|r|^q]^(1 + 2/q), the one normalisation free of the period's length.
    """
    size = absolute_moment(p, power)
    return (size * level) ** (1 + 2 // power) / (size * multiplier_moment(p, 1))


def acf_normaliser(p: Params, power: int, level: Any, square: Any) -> Any:
    """Var(|r|^q) / (E|ε|^q)², given `level` = E[σ^q] and `square` = E[σ^2q]. It divides Cov(σ^q, σ'^q)."""
    return absolute_moment(p, 2 * power) / absolute_moment(p, power) ** 2 * square - level**2
