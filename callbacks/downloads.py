"""Files to take away. Of a user's text, only letters and digits reach a file's name."""

import re
from functools import partial

from dash import Dash

from sv_core.checks import one_of
from sv_core.export.saved_fit import fit_from_dict, fit_to_json
from sv_core.export.tables import table_csv, table_latex

from .context import Context
from .fits import Fits
from .question import Question
from .report import page_report
from .tabs import TABS_AND_CARDS
from .wiring import Answer, Request, answer

_LONGEST_NAME = 64
_OF_A_FIT = {
    "csv": ("svdash-table.csv", table_csv),
    "tex": ("svdash-table.tex", table_latex),
    "json": ("svdash-fit.json", fit_to_json),
}
_OF_A_TAB = {file.key: file for tab in TABS_AND_CARDS.values() for file in tab.downloads}


def register(app: Dash, context: Context) -> None:
    answer(app, "download", ["download.data"], partial(_download, context))


def named_for(series: str, filename: str) -> str:
    """With the series' name before the extension."""
    stem, extension = filename.rsplit(".", 1)
    words = re.findall(r"[^\W_]+", re.sub(r"\.[A-Za-z]{3,7}\b|['&]", "", series))
    return f"{'-'.join([stem, *words])[:_LONGEST_NAME].rstrip('-')}.{extension}"


def _download(context: Context, request: Request) -> Answer:
    kind = one_of("The download", request.get("kind"), [*_OF_A_FIT, "html", *_OF_A_TAB])
    if kind == "html":
        filename, content = (
            named_for(Fits.from_page(request).chosen.data.name, "svdash-report.html"),
            page_report(context, request),
        )
    elif kind in _OF_A_TAB:
        file = _OF_A_TAB[kind]
        filename, content = file.filename, file.write(Question(context, request))
    else:
        (filename, write), result = _OF_A_FIT[kind], fit_from_dict(request.get("shown"))
        filename = filename if result.draws is None else filename.replace("svdash-", "svdash-bayes-")
        content = write(result)
    return Answer([{"filename": filename, "content": content}])
