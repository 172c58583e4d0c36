"""svdash report"""

import argparse

from ..declarations import add_flags, from_flags
from ..progress import progress_bar
from . import several
from .files import FITTING, add_ranges_switch, read, show, used

SUMMARY = "say what the model finds in a file, as the page's Fit does"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ranges_switch(parser, default=True)
    add_flags(parser.add_argument_group("the first fit, which the Bayesian fit then joins"), FITTING)
    several.add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from ..estimation.answer import fit_with_posterior
    from ..export.report import report_to_dict, report_to_text

    if several.is_asked_for(arguments):
        several.run(arguments)
        return
    data = read(arguments)
    with progress_bar() as progress:
        fits = fit_with_posterior(used(arguments, data), progress=progress, **from_flags(arguments, FITTING))
    show(arguments, data, report_to_dict(fits), report_to_text(fits))
