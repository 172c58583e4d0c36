"""What one press of Fit gives, as text and as JSON. The answer comes first, and one table after it."""

import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from ..estimation.answer import best_first
from ..estimation.reading.comparison import fit_label, qualifiers, standing, unsettled, why_they_differ
from ..estimation.record import FIXED
from ..estimation.result import FitResult
from ..estimation.support import PARTLY, PRIOR
from ..forecasting.conclusion import Conclusion
from ..model.quantities import QUANTITIES
from ..phrases import rounded
from .forecasts import summary_to_dict, summary_to_text
from .saved_fit import fit_to_dict

_WIDTH = 100


def report_to_dict(fits: Sequence[FitResult], conclusion: Conclusion) -> dict[str, Any]:
    """The best fit's answer, and under `fits` each fit by its method, as `save_fit` writes it."""
    best, summary = conclusion.fit, conclusion.summary
    return {
        "method": best.options.method,
        "findings": best.findings,
        "support": {answer.topic: answer.support for answer in best.answers},
        **(summary_to_dict(summary) if summary else {"outlook": None, "risk": None}),
        "grade": best.grade,
        "verdict": best.verdict,
        "warnings": best.warnings + _about_outlook(conclusion),
        "misses": [asdict(miss) for miss in best.misses],
        "comparison": why_they_differ(best_first(fits)),
        "fits": {result.options.method: fit_to_dict(result) for result in fits},
    }


def report_to_text(fits: Sequence[FitResult], conclusion: Conclusion) -> str:
    best, summary, ranked = conclusion.fit, conclusion.summary, best_first(fits)
    about = ", ".join([f"{best.estimator.title} fit", *qualifiers(best)])
    answers = [answer for answer in best.answers if not (summary and answer.topic == "volatility_now")]
    blocks = [
        [f"What the data say ({about})"],
        [] if best.trustworthy else [best.verdict],
        [summary_to_text(summary)] if summary else [],
        [*map(_point, _about_outlook(conclusion))],
        ["Findings, with 95% intervals"]
        + [
            _point(answer.sentence + " The data settle this only in part." * (answer.support == PARTLY))
            for answer in sorted(answers, key=lambda answer: answer.support == PRIOR)
        ],
        [best.verdict, *map(_point, best.warnings)],
        ["Estimates ± standard errors (95% intervals)", _side_by_side(ranked)],
        [textwrap.fill(why_they_differ(ranked), _WIDTH)],
        [f"Correlations of the errors ({fit_label(fits[0])})", _correlations(fits[0])],
        *(_notes(fit, fit is ranked[0]) for fit in ranked),
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if any(lines))


def _about_outlook(conclusion: Conclusion) -> list[str]:
    if conclusion.summary is None:
        return [f"There is no outlook. {conclusion.problem}"]
    return [conclusion.summary.recent_break.warning] if conclusion.summary.recent_break else []


def _side_by_side(fits: Sequence[FitResult]) -> str:
    names = [name for name in QUANTITIES if any(name in fit.table.index for fit in fits)]
    columns = {fit.estimator.title: [_cell(fit, name) for name in names] for fit in fits}
    units = {"unit": [QUANTITIES[name].shown_unit for name in names]}
    return pd.DataFrame(columns | units, [QUANTITIES[name].symbol for name in names]).to_string()


def _cell(fit: FitResult, name: str) -> str:
    if name not in fit.table.index:
        return ""
    value, lower, upper = (rounded(figure, 3) for figure in fit.interval(name))
    if fit.table["note"][name] == FIXED:
        return f"{value} ({FIXED})"
    estimate = unsettled(fit, name) or f"{value} ± {rounded(fit.table['std_error'][name])}"
    return f"{estimate} ({lower} to {upper})"


def _correlations(fit: FitResult) -> str:
    symbols = {name: QUANTITIES[name].symbol for name in fit.correlation.columns}
    return fit.correlation.rename(index=symbols, columns=symbols).to_string(float_format="{:.2f}".format)


def _notes(fit: FitResult, is_best: bool) -> list[str]:
    """The best fit's verdict stands with its answer."""
    doubts = [] if is_best else [standing(fit, is_best), *fit.warnings]
    return [f"About {fit.estimator.noun}", *map(_point, [fit.method_in_words, fit.errors_in_words, *doubts])]


def _point(sentence: str) -> str:
    return textwrap.fill(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  ")
