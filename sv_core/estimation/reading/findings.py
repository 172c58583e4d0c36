"""What a fit says about its series, in plain words. Doubts about the fit itself are in `verdict`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.quantities import QUANTITIES
from ...phrases import percent, rounded, shown_p, time_span
from ..derived import long_run_volatility
from ..likelihood.second_factor import CLEAR, PROBABLE
from .verdict import AT_LOWER, AT_UPPER, FIXED, LOOSE, UNIDENTIFIED

if TYPE_CHECKING:
    from ..result import FitResult

Interval = tuple[float, float, float]
"""An estimate, and the ends of its 95% interval."""

_NEAR_LIMIT = 0.75
"""An interval that reaches this share of the longest time scale searched is cut short by it."""


@dataclass(frozen=True)
class Finding:
    """One question that a user has, and its answer at three lengths."""

    topic: str
    question: str
    headline: str
    """The answer in a word or a number."""
    detail: str
    """Its interval or its evidence, in a few words."""
    sentence: str
    """All of it, to stand alone."""


def findings_of(result: "FitResult") -> list[Finding]:
    if result.grade == "unidentified":
        noise = "The returns look like white noise: there are no calm and stormy spells, so no time scales."
        return [
            Finding("second_factor", "Two time scales?", "None", "no clustering", noise),
            *_levels(result),
        ]
    second = _second_factor(result)
    return [
        second,
        *_time_scales(result, two=second.headline in ("Yes", "Probably", "Assumed")),
        _leverage(result),
        _tails(result),
        *_levels(result),
    ]


def _row(result: "FitResult", name: str) -> Interval:
    value, lower, upper = (float(result.table[column][name]) for column in ("estimate", "lower", "upper"))
    return value, lower, upper


def _summarised(draws: Any) -> Interval:
    median, lower, upper = np.quantile(draws, [0.5, 0.025, 0.975])
    return median, lower, upper


def _between(lower: str, upper: str) -> str:
    return "held fixed" if lower == upper else f"{lower} to {upper}"


def _second_factor(result: "FitResult") -> Finding:
    def answer(headline: str, detail: str, sentence: str) -> Finding:
        return Finding("second_factor", "Two time scales?", headline, detail, sentence)

    notes = result.table["note"]
    if (p_value := result.details.get("second_factor_p")) is not None:
        evidence = f"{shown_p(p_value)} against one"
        if p_value >= PROBABLE:
            return answer(
                "No sign",
                evidence,
                f"The data show no clear second time scale ({evidence}). A longer series might still show one.",
            )
        headline, hedge = ("Yes", "") if p_value < CLEAR else ("Probably", " probably")
        return answer(headline, evidence, f"Volatility{hedge} has a second time scale ({evidence} alone).")
    if notes["z_inf"] == FIXED:
        if result.params.z_inf:
            return answer(
                "Assumed", "held fixed", "A second time scale was assumed, since z∞ was held above 0."
            )
        return answer("Not asked", "held at one", "The fit was held to one time scale, with z∞ fixed at 0.")
    _, lower, upper = _row(result, "z_inf")
    level = f"z∞ from {percent(lower, 2)} to {percent(upper, 2)}"
    if UNIDENTIFIED in (notes["tau_y"], notes["tau_z"]) or lower < 0.02 * (
        result.params.y_inf + result.params.z_inf
    ):
        return answer(
            "Unclear", level, f"This fit cannot tell whether there is a second time scale ({level})."
        )
    return answer("Probably", level, f"Volatility probably has a second time scale ({level}).")


def _time_scales(result: "FitResult", two: bool) -> Iterator[Finding]:
    """By speed, not by name: only the leverage tells Y from Z, and Y may be the slower."""
    draws = result.draws
    if draws is None:
        identified = [name for name in ("tau_y", "tau_z") if result.table["note"][name] != UNIDENTIFIED]
        times = sorted(_row(result, name) for name in identified[: 1 + two])
    elif two:
        times = [_summarised(column) for column in np.sort(draws[["tau_y", "tau_z"]].to_numpy()).T]
    else:
        times = [_summarised(draws["tau_y"].where(draws["y_inf"] >= draws["z_inf"], draws["tau_z"]))]
    longest = max(QUANTITIES["tau_z"].search[1], 100 * result.options.dt)
    subjects = [
        ("fast_time", "A burst lasts", "A burst of volatility fades to about a third in"),
        ("slow_time", "The slow swings last", "The slow swings beneath the bursts last"),
    ]
    for (topic, question, opening), (value, lower, upper) in zip(subjects, times, strict=False):
        headline, interval = time_span(value, lower, upper, result.options.periods_per_year)
        detail = "held fixed" if lower == upper else interval
        sentence = f"{opening} {headline} ({detail})."
        if lower < upper > _NEAR_LIMIT * longest:
            detail += " or more"
            sentence += f" It may be longer, since the fit looks no further than {rounded(longest)} years."
        yield Finding(topic, question, headline, detail, sentence)


def _leverage(result: "FitResult") -> Finding:
    value, lower, upper = _row(result, "rho_xy")
    interval = _between(*(f"{end:.2f}".replace("-", "−") for end in (lower, upper)))
    rho = f"{value:.2f}".replace("-", "−")
    if lower == upper:
        headline, words = "Assumed", "The effect of a fall on volatility was assumed"
    elif upper < 0:
        headline = "Yes, strongly" if upper < -0.6 else "Yes"
        words = f"Falls raise volatility{' strongly' * (upper < -0.6)}"
    elif lower > 0:
        headline, words = "No, rises do", "Rises raise volatility more than falls do"
    else:
        headline, words = "No sign", "There is no clear sign that falls raise volatility more than rises do"
    sentence = f"{words}: the leverage correlation is {rho} ({interval})."
    return Finding("leverage", "Do falls raise volatility?", headline, f"ρ = {rho} ({interval})", sentence)


def _tails(result: "FitResult") -> Finding:
    value, lower, upper = _row(result, "nu")
    interval = _between(rounded(lower), rounded(upper))
    mark = result.table["note"]["nu"]
    headline = "Very fat" if value <= 4 else "Fat" if value <= 8 else "Mild"
    if mark in (UNIDENTIFIED, LOOSE):
        return Finding(
            "tails",
            "The tails are",
            "Unclear",
            f"ν from {interval}",
            f"The fit cannot tell how fat the tails are (ν from {interval}).",
        )
    if mark == AT_LOWER:
        headline = f"{headline} or fatter"
    sentence = f"The tails are {headline.lower()}: ν is {rounded(value)} ({interval})"
    if mark != AT_UPPER:
        sentence += (
            f", so far out a volatility twice as high is only about {rounded(2**value, 1)} times as rare"
        )
    sentence += "."
    if "shock_dof" in result.table.index and (dof := _row(result, "shock_dof"))[0] < 20:
        sentence += (
            f" One-period jumps come on top: a Student-t shock with {rounded(dof[0])} degrees of freedom "
            f"({rounded(dof[1])} to {rounded(dof[2])})."
        )
    return Finding("tails", "The tails are", headline, f"ν = {rounded(value)} ({interval})", sentence)


def _levels(result: "FitResult") -> Iterator[Finding]:
    details, p, draws = result.details, result.params, result.draws
    if (now := details.get("volatility_now")) is not None:
        ends = (percent(details[f"volatility_now_{end}"], 2) for end in ("lower", "upper"))
        band = f"90% band {' to '.join(ends)}"
        day = f"after {result.data.last_date}" if result.data.last_date else "after the last return"
        sentence = f"The volatility now, {day}, is {percent(now)} a year ({band})."
        yield Finding("volatility_now", "Volatility now", percent(now), band, sentence)

    def interval(level: Callable[..., Any]) -> str:
        if draws is None:
            return ""
        _, lower, upper = _summarised(level(draws["y_inf"], draws["z_inf"], draws["nu"]))
        return _between(percent(lower, 2), percent(upper, 2))

    def average(y_inf: Any, z_inf: Any, nu: Any) -> Any:
        return y_inf + z_inf

    def worded(level: Callable[..., Any]) -> str:
        return f"{percent(level(p.y_inf, p.z_inf, p.nu))} a year ({interval(level)})".removesuffix(" ()")

    sentence = (
        f"In the long run the volatility averages {worded(average)}. Rare storms lift the returns' standard "
        f"deviation to {worded(long_run_volatility)}"
    )
    if sample := details.get("sample_volatility"):
        sentence += f"; in this sample it was {percent(sample)}"
    detail = interval(average) or "a year"
    yield Finding("long_run", "Long-run average", percent(p.y_inf + p.z_inf), detail, f"{sentence}.")
