"""Several fits as one table: a row a fit, also as CSV and LaTeX."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from ..estimation.facts import MatchedLags
from ..estimation.reading.description import lags_in_words
from ..estimation.record import FIXED
from ..estimation.result import FitResult
from ..estimation.support import PRIOR, has_two_factors
from ..latex import latex_interval, latex_number, latex_table, latex_text, shortened
from ..model.quantities import FITTED, QUANTITIES
from ..output import encodable
from .tables import matched_lags, to_csv

Row = dict[str, Any]
"""A fit in brief, as JSON. `name` names it, `measured` says whether it used ranges or realized variance,
`second_factor`, with its `_detail` and `_found`, is its answer on that, and the other keys are
the table's columns."""

FREEABLE = ("nu_z", "rho_xz")
_FURTHER = ("shock_dof", *FREEABLE)
"""A table has these only if some fit does."""
PARAMETERS = (*FITTED, *_FURTHER)
FAILED = "failed"
"""The grade of a series that could not be fitted."""

_ENDS = {"": "estimate", "_lower": "lower", "_upper": "upper"}
_INTERVALS = [f"{name}_{end}" for name in (*PARAMETERS, "volatility") for end in ("lower", "upper")]
_FINDINGS = ["volatility", "second_factor_p"]
"""The long-run average y∞ + z∞, and the test against one factor where the method has one."""
_WORDS = ["grade", "verdict", "notes", "warnings", "method", "errors", "first_date", "last_date"]
_LAGS = [field.name for field in fields(MatchedLags)]
_FITS_A_PAGE = 10
_LONGEST_NAME, _LONGEST_REASON = 40, 300


def row_of(name: Any, result: FitResult) -> Row:
    table = result.table.loc[[parameter for parameter in PARAMETERS if parameter in result.table.index]]
    table.loc["volatility", list(_ENDS.values())] = result.average_volatility
    numbers = {
        f"{parameter}{suffix}": float(value) if math.isfinite(value) else None
        for suffix, column in _ENDS.items()
        for parameter, value in table[column].items()
    }
    marks = [
        f"{QUANTITIES[str(parameter)].symbol} {note}"
        for parameter, note in table["note"].dropna().items()
        if note
    ]
    support = result.support
    unsettled = [p for p, note in table["note"].items() if support.get(str(p)) == PRIOR and note != FIXED]
    answer = next(answer for answer in result.answers if answer.topic == "second_factor")
    return (
        numbers
        | matched_lags(result)
        | {
            "name": name,
            "second_factor_p": result.second_factor_p,
            "second_factor": answer.headline,
            "second_factor_detail": answer.detail,
            "second_factor_found": None if answer.support == PRIOR else bool(has_two_factors(result)),
            "unsettled": " ".join(map(str, unsettled)),
            "grade": result.grade,
            "trustworthy": result.trustworthy,
            "verdict": result.verdict,
            "notes": "; ".join(marks),
            "warnings": " ".join(result.warnings),
            "method": result.options.method,
            "errors": result.uncertainty,
            "returns": result.data.count,
            "measured": result.measured is not None,
            "first_date": result.data.first_date,
            "last_date": result.data.last_date,
        }
    )


def failed_row(name: Any, reason: str) -> Row:
    return {"name": name, "grade": FAILED, "trustworthy": False, "verdict": encodable(reason)}


def table_of(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """By name: the estimates, the verdict, the sample, then each 95% interval. Unfinished rows are left out."""
    done = [row for row in rows if "grade" in row]
    labels = [encodable(name) if isinstance(name := row["name"], str) else name for row in done]
    names = pd.Index(labels, name="series", tupleize_cols=False)
    table = pd.DataFrame(
        [{**row, "name": None} for row in done],
        names,
        [*PARAMETERS, *_FINDINGS, "trustworthy", *_WORDS, "returns", *_INTERVALS, "unsettled", *_LAGS],
    )
    words = [*_WORDS, "unsettled"]
    table[words] = table[words].astype(object).fillna("").astype(str)
    kinds = dict.fromkeys([*PARAMETERS, *_FINDINGS, *_INTERVALS], "float64") | {
        "trustworthy": "bool",
        "returns": "Int64",
    }
    table = table.astype(kinds | dict.fromkeys(_LAGS, "Int64"))
    absent = [name for name in _FURTHER if table[name].isna().all()]
    unmatched = [name for name in _LAGS if table[name].isna().all()]
    return table.drop(columns=[name + suffix for name in absent for suffix in _ENDS] + unmatched)


def is_unsettled(fit: Mapping[Any, Any] | pd.Series, name: str) -> bool:
    """Whether the data of a table's row leave this parameter open."""
    return name in fit["unsettled"].split()


def rests_on_prior(fit: Mapping[Any, Any] | pd.Series, name: str) -> bool:
    """Its estimate would then only repeat the prior, and is not shown."""
    return fit["errors"] == "posterior" and is_unsettled(fit, name)


def shown_parameters(table: pd.DataFrame) -> list[str]:
    return [name for name in PARAMETERS if name in table and name != "mu"]


def interval_digits(name: str) -> int:
    """A tail exponent's bound of 4.05 must not read as 4."""
    return 3 if name.startswith("nu") else 2


def marked(fit: pd.Series, name: str, estimate: str) -> str:
    """An estimate as a printed table has it."""
    return "?" if rests_on_prior(fit, name) else estimate + "?" * is_unsettled(fit, name)


def legend(table: pd.DataFrame) -> list[str]:
    """Of `marked`, if the table needs one."""
    is_used = any(is_unsettled(fit, name) for _, fit in table.iterrows() for name in shown_parameters(table))
    return ["A ? marks what the series is too short to tell, or the method cannot."] * is_used


def many_csv(table: pd.DataFrame) -> str:
    return to_csv(table.rename(index=str).reset_index(), marked=True)


def many_latex(table: pd.DataFrame, notes: Iterable[str] = ()) -> str:
    """Each estimate over its interval. LaTeX cannot break a table, so a long one becomes several."""
    shown = shown_parameters(table)
    methods = ", ".join(sorted(set(table["method"]) - {""})) or "none"
    errors = " or ".join(sorted(set(table["errors"]) - {""}))
    below = [f"Fits by method {methods}, over their 95% {errors} intervals. Times are in years."]
    if (~table["trustworthy"] & (table["grade"] != FAILED)).any():
        below.append("Do not rely on a fit marked (!): the word under its name is its grade.")
    below += [*legend(table), *notes]
    header = ["Series", *(f"${QUANTITIES[name].latex}$" for name in shown)]
    pages = []
    for first in range(0, max(len(table), 1), _FITS_A_PAGE):
        fits = table.iloc[first : first + _FITS_A_PAGE].iterrows()
        rows = [line for name, fit in fits for line in _latex_lines(str(name), fit, shown)]
        caption, label = (
            f"Estimates for each series{', continued' * bool(first)}.",
            f"fits {first + 1 if first else ''}",
        )
        pages.append(
            latex_table(caption, "l" + "c" * len(shown), header, rows, label=label, notes=below, small=True)
        )
    return "\\clearpage\n".join(pages)


def remarks(fit: pd.Series) -> str:
    """On a row's single parameters, and the lags that it matched."""
    lags = [] if pd.isna(fit.get(_LAGS[0], math.nan)) else [lags_in_words(MatchedLags(*fit[_LAGS]))]
    return "; ".join(filter(None, [fit["notes"], *lags]))


def _latex_lines(name: str, fit: pd.Series, shown: list[str]) -> list[list[str]]:
    def across(text: str) -> str:
        return rf"\multicolumn{{{len(shown)}}}{{p{{0.7\linewidth}}}}{{{latex_text(shortened(text, _LONGEST_REASON))}}}"

    title = latex_text(shortened(name, _LONGEST_NAME))
    if fit["grade"] == FAILED:
        return [[title, across(f"Not fitted. {fit['verdict']}")]]
    intervals = [
        "" if math.isnan(fit[p]) else latex_interval(fit[f"{p}_lower"], fit[f"{p}_upper"], interval_digits(p))
        for p in shown
    ]
    return [
        [
            title + ("" if fit["trustworthy"] else " (!)"),
            *(marked(fit, p, f"${latex_number(fit[p], 3)}$") for p in shown),
        ],
        [rf"\quad\emph{{{latex_text(fit['grade'])}}}", *intervals],
        *([["", across(remarks(fit))]] if remarks(fit) else []),
    ]
