"""What one press of Fit gives, as text and as JSON. The answer comes first, and the tables after it."""

import textwrap
from collections.abc import Sequence
from typing import Any

from ..estimation.answer import best_fit, why_they_differ
from ..estimation.options import METHOD_NAMES
from ..estimation.result import FitResult
from .saved_fit import fit_to_dict

_WIDTH = 100


def report_to_dict(fits: Sequence[FitResult]) -> dict[str, Any]:
    """The best fit's findings and verdict, and under `fits` each fit by its method, as `save_fit` writes it."""
    best = best_fit(fits)
    return {
        "method": best.options.method,
        "findings": best.findings,
        "grade": best.grade,
        "verdict": best.verdict,
        "warnings": best.warnings,
        "comparison": why_they_differ(fits),
        "fits": {result.options.method: fit_to_dict(result) for result in fits},
    }


def report_to_text(fits: Sequence[FitResult]) -> str:
    best = best_fit(fits)
    lines = [f"What the data say ({METHOD_NAMES[best.options.method]} fit, with 95% intervals)"]
    lines += [_point(finding) for finding in best.findings]
    lines += ["", best.verdict, *map(_point, best.warnings)]
    if comparison := why_they_differ(fits):
        lines += ["", textwrap.fill(comparison, _WIDTH)]
    for result in fits:
        lines += ["", f" {METHOD_NAMES[result.options.method]} ".center(_WIDTH, "-"), result.summary()]
    return "\n".join(lines)


def _point(sentence: str) -> str:
    return textwrap.fill(sentence, _WIDTH, initial_indent="- ", subsequent_indent="  ")
