"""The parameter table as CSV and LaTeX, and any other table as CSV. Text stays text in both."""

import re

import pandas as pd

from ..estimation.reading.comparison import fit_label
from ..estimation.result import FitResult
from ..model.quantities import QUANTITIES
from .latex import latex_number, latex_table, latex_text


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


def table_csv(result: FitResult) -> str:
    context = {
        "series": result.data.name,
        "method": result.options.method,
        "errors": result.uncertainty,
        "verdict": " ".join([result.verdict, *result.warnings]),
        "options": fit_label(result),
    }
    return to_csv(result.table.rename_axis("parameter").reset_index().assign(**context), marked=True)


def table_latex(result: FitResult) -> str:
    rows = [
        [
            f"${QUANTITIES[str(name)].latex}$",
            f"${latex_number(row['estimate'], 4)}$",
            f"${latex_number(row['std_error'], 2)}$",
            rf"$[{latex_number(row['lower'], 3)},\ {latex_number(row['upper'], 3)}]$",
            latex_text(QUANTITIES[str(name)].shown_unit),
            latex_text(row["note"]),
        ]
        for name, row in result.table.iterrows()
    ]
    title = f"{result.data.name}. " if result.data.name else ""
    caption = " ".join(
        [title + result.method_in_words, result.errors_in_words, result.verdict, *result.warnings]
    )
    header = ["Parameter", "Estimate", r"Std.\ error", r"95\% interval", "Unit", "Note"]
    return latex_table(caption, "lrrcll", header, rows)
