"""Files to take away. Of a user's text, only letters and digits reach a file's name."""

import re

from sv_core.checks import one_of
from sv_core.estimation.reading.comparison import fit_label
from sv_core.estimation.reading.latex_tables import fits_latex
from sv_core.estimation.result import FitResult
from sv_core.export.saved_fit import fit_from_dict, fit_to_json
from sv_core.export.tables import table_csv

from ..layouts.estimates import references
from .fits import FitTable
from .html_report import page_report
from .question import Answer, Question
from .tabs import TABS_AND_CARDS

_LONGEST_PART, _LONGEST_NAME = 90, 200
_OF_A_FIT = {
    "csv": ("svdash-table.csv", table_csv),
    "json": ("svdash-fit.json", fit_to_json),
}
_OF_A_TAB = {file.key: (tab, file) for tab in TABS_AND_CARDS.values() for file in tab.downloads}


def named_for(filename: str, *about: str) -> str:
    """With the series' name, and whatever else tells this file from others, before the extension."""
    stem, extension = filename.rsplit(".", 1)
    parts = ["-".join(re.findall(r"[^\W_]+", re.sub(r"\.[A-Za-z]{3,7}\b|['&]", "", part))) for part in about]
    name = "-".join([stem, *(part[:_LONGEST_PART] for part in parts if part)]).encode()
    return f"{name[:_LONGEST_NAME].decode(errors='ignore').rstrip('-')}.{extension}"


def _about(fit: FitResult) -> list[str]:
    return [
        fit.data.name,
        fit.data.with_dates(""),
        fit_label(fit) + f" seed {fit.options.seed}" * bool(fit.options.seed),
    ]


def download(question: Question) -> Answer:
    request = question.request
    kind = one_of("The download", request.get("kind"), [*_OF_A_FIT, "html", "tex", *_OF_A_TAB])
    if kind == "html":
        filename = named_for("svdash-report.html", *_about(FitTable.from_page(request).fits[0]))
        content = page_report(question)
    elif kind == "tex":
        table = FitTable.from_page(request)
        filename = named_for("svdash-table.tex", *_about(table.fits[0]))
        content = fits_latex(table.fits, references(table.fits[0], table.is_paper, table.truth))
    elif kind in _OF_A_TAB:
        tab, file = _OF_A_TAB[kind]
        content, about = file.write(question), []
        if "selection" in tab.reads:
            about = [question.series_name, f"{question.series.place(0)} to {question.series.place(-1)}"]
        filename = named_for(file.filename, *about, file.options(question))
    else:
        (filename, write), result = _OF_A_FIT[kind], fit_from_dict(request.get("shown"))
        filename, content = named_for(filename, *_about(result)), write(result)
    return Answer({"download.data": {"filename": filename, "content": content}})
