"""Files to take away. Of a user's text, only letters and digits reach a file's name."""

import re

from sv_core.checks import one_of
from sv_core.export.saved_fit import fit_from_dict, fit_to_json
from sv_core.export.tables import table_csv, table_latex

from .fits import FitTable
from .html_report import page_report
from .question import Answer, Question
from .tabs import TABS_AND_CARDS

_LONGEST_NAME = 64
_OF_A_FIT = {
    "csv": ("svdash-table.csv", table_csv),
    "tex": ("svdash-table.tex", table_latex),
    "json": ("svdash-fit.json", fit_to_json),
}
_OF_A_TAB = {file.key: file for tab in TABS_AND_CARDS.values() for file in tab.downloads}


def named_for(series: str, filename: str) -> str:
    """With the series' name before the extension."""
    stem, extension = filename.rsplit(".", 1)
    words = re.findall(r"[^\W_]+", re.sub(r"\.[A-Za-z]{3,7}\b|['&]", "", series))
    return f"{'-'.join([stem, *words])[:_LONGEST_NAME].rstrip('-')}.{extension}"


def download(question: Question) -> Answer:
    request = question.request
    kind = one_of("The download", request.get("kind"), [*_OF_A_FIT, "html", *_OF_A_TAB])
    if kind == "html":
        filename = named_for(FitTable.from_page(request).fits[0].data.name, "svdash-report.html")
        content = page_report(question)
    elif kind in _OF_A_TAB:
        file = _OF_A_TAB[kind]
        filename, content = file.filename, file.write(question)
    else:
        (filename, write), result = _OF_A_FIT[kind], fit_from_dict(request.get("shown"))
        filename = filename if result.draws is None else filename.replace("svdash-", "svdash-bayes-")
        content = write(result)
    return Answer({"download.data": {"filename": filename, "content": content}})
