"""svdash report"""

import argparse
from pathlib import Path

from ..declarations import add_flags, from_flags
from ..output import write_text
from ..progress import progress_bar
from . import several
from .files import FITTING, add_ranges_switch, read, show, used

SUMMARY = "say what the model finds in a file, as the page's Fit does"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--html", metavar="OUT", type=Path, help="also write the page's report to this file")
    add_ranges_switch(parser, default=True)
    add_flags(parser.add_argument_group("the first fit, which the Bayesian fit then joins"), FITTING)
    several.add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from ..estimation.answer import best_fit, fit_with_posterior
    from ..export.report_text import report_to_dict, report_to_text
    from ..forecasting.conclusion import conclude

    if several.is_asked_for(arguments):
        several.run(arguments)
        return
    several.check_outputs([arguments.html], [arguments.file])
    data = read(arguments)
    series = used(arguments, data)
    with progress_bar() as progress:
        fits = fit_with_posterior(series, progress=progress, **from_flags(arguments, FITTING))
    conclusion = conclude(best_fit(fits), series)
    show(arguments, data, report_to_dict(fits, conclusion), report_to_text(fits, conclusion))
    if arguments.html:
        page = arguments.html_report(series, fits)  # from the launcher, since the core does not draw
        write_text(arguments.html, page)
