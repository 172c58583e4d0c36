"""The parameter table as CSV and LaTeX, and any other table as CSV. Text stays text in both."""

import re

import pandas as pd

from ..estimation.result import FitResult
from ..model.catalogue import QUANTITIES

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "–": "--",
    "−": "$-$",
    "√": r"$\surd$",
    "χ²": r"$\chi^2$",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
    **{q.symbol: f"${q.latex}$" for q in QUANTITIES.values() if not q.symbol.isascii()},
}
_LATEX_PATTERN = re.compile("|".join(map(re.escape, sorted(_LATEX, key=len, reverse=True))))


def _inert(cell: object) -> object:
    """A spreadsheet runs a cell that opens like a formula, also after a semicolon that it splits on."""
    if not isinstance(cell, str):
        return cell
    return re.sub(r'(^|;)(?=[\s"]*[=+\-@])', r"\1'", " ".join(cell.split()))


def to_csv(frame: pd.DataFrame) -> str:
    return frame.map(_inert).rename(columns=_inert).to_csv(index=False, lineterminator="\n")


def table_csv(result: FitResult) -> str:
    context = {
        "series": result.data.name,
        "method": result.options.method,
        "errors": result.uncertainty,
        "verdict": " ".join([result.verdict, *result.warnings]),
    }
    return to_csv(result.table.rename_axis("parameter").reset_index().assign(**context))


def latex_text(text: str) -> str:
    """Escaped for pdfLaTeX, which stops at a letter beyond the Latin ones: those become question marks."""
    escaped = _LATEX_PATTERN.sub(lambda match: _LATEX[match.group()], " ".join(text.split()))
    return re.sub(r"[^\x20-\x7e\u00c0-\u017f]", "?", escaped)


def table_latex(result: FitResult) -> str:
    rows = [
        f"${QUANTITIES[str(name)].latex}$ & ${row['estimate']:.4g}$ & ${row['std_error']:.2g}$ & "
        f"$[{row['lower']:.3g},\\ {row['upper']:.3g}]$ & {latex_text(row['unit'])} & {latex_text(row['note'])} \\\\"
        for name, row in result.table.iterrows()
    ]
    body = [re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", row) for row in rows]
    title = f"{result.data.name}. " if result.data.name else ""
    caption = " ".join(
        [title + result.method_in_words, result.errors_in_words, result.verdict, *result.warnings]
    )
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{latex_text(caption)}}}",
        r"\begin{tabular}{lrrcll}",
        r"\hline",
        r"Parameter & Estimate & Std.\ error & 95\% interval & Unit & Note \\",
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
