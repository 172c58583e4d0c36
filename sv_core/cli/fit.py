"""svdash fit"""

import argparse

import sv_core as sv

from ..declarations import add_flags, from_flags
from ..progress import progress_bar
from .files import FITTING, add_ranges_switch, read, show, used

SUMMARY = "fit the model to a file, by one method"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_ranges_switch(parser, default=False)
    add_flags(parser.add_argument_group("fitting"), FITTING)


def run(arguments: argparse.Namespace) -> None:
    from ..export.saved_fit import fit_to_dict

    data = read(arguments)
    with progress_bar() as progress:
        result = sv.fit(used(arguments, data), progress=progress, **from_flags(arguments, FITTING))
    show(arguments, data, fit_to_dict(result), result.summary())
