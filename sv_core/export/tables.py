"""The parameter table as CSV and LaTeX, and any other table as CSV. Text stays text in both."""

import re

import pandas as pd

from ..estimation.reading.comparison import fit_label, unsettled
from ..estimation.result import FitResult


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that opens like a formula, also after a semicolon that it splits on."""
    if not isinstance(cell, str):
        return cell
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@])', r"\1'", " ".join(cell.split()))


def to_csv(frame: pd.DataFrame, *, marked: bool = False) -> str:
    """With a byte-order mark if `marked` or if the text is not ASCII: without it Excel guesses a legacy encoding.

    A plain UTF-8 reader takes the mark for part of the first column's name. So that column is then repeated at
    the end, where such a reader finds it by name, and every column keeps its place.
    """
    inert = frame.map(_inert).rename(columns=_inert)
    text = inert.to_csv(index=False, lineterminator="\n")
    if text.isascii() and not marked:
        return text
    return "\ufeff" + inert.iloc[:, [*range(inert.shape[1]), 0]].to_csv(index=False, lineterminator="\n")


def matched_lags(result: FitResult) -> dict[str, int]:
    """By column. It is empty for a method that matches no curves."""
    return {name: int(lag) for name, lag in result.matched.as_details().items()} if result.matched else {}


def table_csv(result: FitResult) -> str:
    context = {
        "series": result.data.name,
        "method": result.options.method,
        "errors": result.uncertainty,
        "verdict": " ".join([result.verdict, *result.warnings]),
        "options": fit_label(result),
        "unsettled": [unsettled(result, name) for name in result.table.index],
    } | matched_lags(result)
    return to_csv(result.table.rename_axis("parameter").reset_index().assign(**context), marked=True)


def table_latex(result: FitResult) -> str:
    return result.to_latex()
