"""svdash compare"""

import argparse

import sv_core as sv

from ..progress import progress_bar
from .files import read, show

SUMMARY = "score the model against GARCH models, out of sample"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--train-fraction", type=float, default=0.7, help="share to fit on (default: 0.7)")


def run(arguments: argparse.Namespace) -> None:
    data = read(arguments)
    with progress_bar() as progress:
        comparison = sv.compare_models(
            data.closes_only(), progress=progress, train_fraction=arguments.train_fraction
        )
    show(arguments, data, comparison.as_dict(), comparison.summary())
