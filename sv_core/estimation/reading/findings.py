"""What a fit says about its series, in plain words. Doubts about the fit itself are in `verdict`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...model.quantities import QUANTITIES
from ...phrases import between, decimals, percent, rounded, shown_p, time_span
from ..derived import long_run_volatility
from ..facts import CurveCheck, SecondFactorTest
from ..likelihood.second_factor import CLEAR, PROBABLE
from ..record import AT_LOWER, FIXED, FitRecord
from ..series_checks import ENOUGH_FOR_CLUSTERING
from ..space import search_space
from ..support import (
    DATA,
    PARTLY,
    PRIOR,
    fattest_tail,
    has_two_factors,
    supports,
    told_times,
)

_QUESTIONS = {
    "second_factor": "Two time scales?",
    "fast_time": "A burst lasts",
    "slow_time": "The slow swings last",
    "leverage": "Do falls raise volatility?",
    "tails": "The tails are",
    "volatility_now": "Volatility now",
    "long_run": "Long-run average",
}
_TIMES = {
    "fast_time": "A burst of volatility fades to about a third in",
    "slow_time": "The slow swings beneath the bursts last",
}
_TO_TELL = {
    "second_factor": ("whether there are two time scales", 2000),
    "fast_time": ("how long a burst lasts", 500),
    "slow_time": ("how long the slow swings last", 2500),
    "leverage": ("whether falls raise volatility", 500),
    "tails": ("how fat the tails are", 1250),
}
"""What a short series leaves open, and how many returns tell it for most real stocks and indices."""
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
    support: str = DATA
    """What it rests on: "data", "partly" or "prior". What the user assumed counts as "prior"."""


def findings_of(fit: FitRecord) -> list[Finding]:
    support = supports(fit)
    if fit.grade == "unidentified" and fit.data.count >= ENOUGH_FOR_CLUSTERING:
        noise = "The returns look like white noise: there are no calm and stormy spells, so no time scales."
        return [_finding("second_factor", "None", "no clustering", noise), *_levels(fit, DATA)]
    second = _second_factor(fit)
    times = list(_time_scales(fit, support))
    if not (
        has_two_factors(fit) or (second.support == PRIOR and fit.estimator.has_draws and fit.params.z_inf)
    ):
        times.pop()
    # How far the long run may lie from the sample depends on the slow factor.
    levels = _levels(fit, PARTLY if times[1:] and times[1].support == PRIOR else DATA)
    return [second, *times, _leverage(fit, support["rho_xy"]), _tails(fit, support), *levels]


def _finding(topic: str, headline: str, detail: str, sentence: str, support: str = DATA) -> Finding:
    return Finding(topic, _QUESTIONS[topic], headline, detail, sentence, support)


def _untold(fit: FitRecord, topic: str) -> Finding:
    """It gives no estimate, which would only repeat the prior."""
    subject, usual = _TO_TELL[topic]
    question = subject.capitalize()
    if not fit.estimator.has_draws:
        why = ", since its errors are too small to judge by. GMM's bootstrap gives honest ones"
        sentence = f"This fit cannot tell {subject}{why * fit.has_narrow_errors}."
        return Finding(topic, question, "Unclear", "by this method", sentence, PRIOR)
    frequency = fit.options.periods_per_year
    years = float(f"{max(usual, 2 * fit.data.count) / frequency:.1g}")
    remedy = f"about {time_span(years, 0, 0, frequency)[0]} of data would tell"
    if years >= 50 and frequency < 100:
        remedy = "daily prices might tell"
    sentence = f"This series is too short to tell {subject}; {remedy}."
    return Finding(topic, question, "Too short to tell", remedy, sentence, PRIOR)


def _assumed(topic: str, value: str) -> Finding:
    subject = _TO_TELL[topic][0]
    sentence = f"The fit does not tell {subject}, since that was held fixed: {value}."
    return Finding(topic, subject.capitalize(), "Assumed", value, sentence, PRIOR)


def _held(fit: FitRecord, *names: str) -> bool:
    return all(fit.table["note"][name] == FIXED for name in names)


def _interval(fit: FitRecord, name: str, worded: str) -> str:
    _, lower, upper = fit.interval(name)
    return worded if lower < upper else fit.table["note"][name]


def against_one(test: SecondFactorTest) -> str:
    """The p-value. A simulated one shows how far another seed would move it."""
    p_value, samples = test.second_factor_p, test.second_factor_samples
    if samples and p_value < 1.5 / (samples + 1):  # no sample reached the data's rise
        return f"p ≤ {rounded(p_value)}"
    if test.error:
        digits = 1 - math.ceil(math.log10(test.error))
        return f"p = {p_value:.{digits}f} ± {test.error:.{digits}f}"
    return shown_p(p_value)


def _second_factor(fit: FitRecord) -> Finding:
    def answer(*parts: str) -> Finding:
        return _finding("second_factor", *parts)

    two, test = has_two_factors(fit), SecondFactorTest.among(fit.details)
    if _held(fit, "z_inf"):
        if two:
            return answer(
                "Assumed", "held fixed", "A second time scale was assumed, since z∞ was held above 0.", PRIOR
            )
        return answer(
            "Not asked", "held at one", "The fit was held to one time scale, with z∞ fixed at 0.", PRIOR
        )
    if not two and (test is None or fit.data.count < _TO_TELL["second_factor"][1]):
        return _untold(fit, "second_factor")
    if test is None:
        level = f"z∞ from {between(*fit.interval('z_inf')[1:], percent)}"
        return answer("Probably", level, f"Volatility probably has a second time scale ({level}).", PARTLY)
    p_value, evidence = test.second_factor_p, f"{against_one(test)} against one"
    if abs(p_value - PROBABLE) < 3 * test.error:  # another seed could change the answer
        sharper = " GMM on absolute returns tests it more sharply." * (fit.options.power == 2)
        return answer(
            "Perhaps",
            evidence,
            f"The sign of a second time scale is borderline ({evidence}).{sharper}",
            PARTLY,
        )
    if not two:
        sentence = (
            f"The data show no clear second time scale ({evidence}). A longer series might still show one."
        )
        return answer("No sign", evidence, sentence, PARTLY)
    headline, hedge, support = ("Yes", "", DATA) if p_value < CLEAR else ("Probably", " probably", PARTLY)
    return answer(
        headline, evidence, f"Volatility{hedge} has a second time scale ({evidence} alone).", support
    )


def _time_scales(fit: FitRecord, supports: dict[str, str]) -> Iterator[Finding]:
    limits = search_space(1.0, replace(fit.options, fixed={})).bounds
    for (topic, opening), told in zip(_TIMES.items(), told_times(fit, supports), strict=True):
        name, (value, lower, upper), support, is_relabelled = told
        headline, interval = time_span(value, lower, upper, fit.options.periods_per_year)
        if support == PRIOR:
            yield _assumed(topic, headline) if _held(fit, name) else _untold(fit, topic)
            continue
        detail, longest = _interval(fit, name, interval), limits[name][1]
        sentence = f"{opening} {headline} ({detail})."
        if is_relabelled:
            sentence += " The data leave open whether this is τ_Y or τ_Z, so the table's intervals span both."
        if lower < upper > _NEAR_LIMIT * longest:
            detail += " or more"
            sentence += f" It may be longer, since the fit looks no further than {rounded(longest)} years."
        yield _finding(topic, headline, detail, sentence, support)


def _leverage(fit: FitRecord, support: str) -> Finding:
    value, lower, upper = fit.interval("rho_xy")
    rho, interval = decimals(value), _interval(fit, "rho_xy", between(lower, upper, decimals))
    if _held(fit, "rho_xy"):
        return _assumed("leverage", f"ρ = {rho}")
    if support == PRIOR:
        return _untold(fit, "leverage")
    if upper < 0:
        headline = "Yes, strongly" if upper < -0.6 else "Yes"
        words = f"Falls raise volatility{' strongly' * (upper < -0.6)}"
    elif lower > 0:
        headline, words = "No, rises do", "Rises raise volatility more than falls do"
    else:
        headline, words = "No sign", "There is no clear sign that falls raise volatility more than rises do"
    sentence = f"{words}: the leverage correlation is {rho} ({interval})."
    return _finding("leverage", headline, f"ρ = {rho} ({interval})", sentence, support)


def _tails(fit: FitRecord, support: dict[str, str]) -> Finding:
    name = fattest_tail(fit)
    (value, lower, upper), symbol = fit.interval(name), QUANTITIES[name].symbol
    if support[name] == PRIOR:
        return _assumed("tails", f"{symbol} = {value:g}") if _held(fit, name) else _untold(fit, "tails")
    interval, mark = _interval(fit, name, between(lower, upper)), fit.table["note"][name]
    headline = ("Very fat" if value <= 4 else "Fat" if value <= 8 else "Mild") + " or fatter" * (
        mark == AT_LOWER
    )
    sentence = f"The tails are {headline.lower()}: {symbol} is {rounded(value)} ({interval})"
    if value <= 8:
        sentence += (
            f", so far out a volatility twice as high is only about {rounded(2**value, 1)} times as rare"
        )
    sentence += "."
    if support.get("shock_dof", PRIOR) != PRIOR and (dof := fit.interval("shock_dof"))[0] < 20:
        sentence += (
            f" One-period jumps come on top: a Student-t shock with {rounded(dof[0])} degrees of freedom "
            f"({between(*dof[1:])})."
        )
    return _finding("tails", headline, f"{symbol} = {rounded(value)} ({interval})", sentence, support[name])


def _levels(fit: FitRecord, support: str) -> Iterator[Finding]:
    if now := fit.volatility_now:
        band = f"90% band {between(now.volatility_now_lower, now.volatility_now_upper, percent)}"
        day = f"after {fit.data.last_date}" if fit.data.last_date else "after the last return"
        sentence = f"The volatility now, {day}, is {percent(now.volatility_now)} a year ({band})."
        yield _finding("volatility_now", percent(now.volatility_now), band, sentence)

    def worded(value: float, lower: float, upper: float) -> tuple[str, str]:
        """With and without the estimate. Only a posterior gives both levels an interval."""
        interval = (
            "" if fit.draws is None else between(lower, upper, percent) if lower < upper else "held fixed"
        )
        return f"{percent(value)} a year ({interval})".removesuffix(" ()"), interval

    values = fit.params.as_dict()
    ends = np.quantile(long_run_volatility(values if fit.draws is None else fit.draws), [0.025, 0.975])
    average, interval = worded(*fit.average_volatility)
    sentence = (
        f"In the long run the volatility averages {average}. Rare storms lift the returns' standard "
        f"deviation to {worded(long_run_volatility(values), *ends)[0]}"
    )
    if check := CurveCheck.among(fit.details):
        sentence += f", but a sample of this length typically shows {percent(check.typical_volatility)}"
    if fit.sampling:
        sentence += f"; in this sample it was {percent(fit.sampling.sample_volatility)}"
    headline = percent(fit.average_volatility[0])
    yield _finding("long_run", headline, interval or "a year", f"{sentence}.", support)
