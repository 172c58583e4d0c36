"""svdash backtest"""

import argparse
import re
from pathlib import Path

import sv_core as sv

from ..errors import ParameterError
from ..estimation.estimators import DECLARED
from ..output import write_text
from ..progress import progress_bar
from .files import add_ranges_switch, read, show, used

SUMMARY = "walk forward through a file, and score the model's forecasts against its rivals'"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--start", type=_start, help="the first date to forecast, or the share to fit on first (default: 0.7)"
    )
    add(
        "--horizons",
        type=_horizons,
        default=(1, 5, 21, 63),
        help="in periods, with commas (default: 1,5,21,63)",
    )
    add("--refit-every", type=int, default=250, metavar="PERIODS", help="between fits (default: 250)")
    add(
        "--method",
        choices=[estimator.name for estimator in DECLARED if estimator.uses_filter],
        default="likelihood",
        help="bayes tests the fit that the page forecasts with, and takes shorter files (default: likelihood)",
    )
    add("--csv", type=Path, metavar="OUT", help="also write every forecast to this file")
    add_ranges_switch(parser, default=True)


def _start(text: str) -> str | int | float:
    """A whole number is a year or, without dates, a row."""
    if re.fullmatch(r"\d*\.\d+", text):
        return float(text)
    return int(text) if text.isdecimal() else text


def _horizons(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"write horizons as 1,5,21, not {text!r}") from None


def run(arguments: argparse.Namespace) -> None:
    from ..export.forecasts import forecasts_csv

    out = arguments.csv
    if out and out.resolve() == Path(arguments.file).resolve():
        raise ParameterError("--csv names the file that is being read. Choose another name.")
    data = read(arguments)
    with progress_bar() as progress:
        test = sv.backtest(
            used(arguments, data),
            arguments.start,
            arguments.horizons,
            arguments.refit_every,
            method=arguments.method,
            progress=progress,
        )
    show(arguments, data, test.as_dict(), test.summary())
    if out:
        write_text(out, forecasts_csv(test.by_period()), ParameterError)
