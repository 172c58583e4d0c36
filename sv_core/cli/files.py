"""What the commands share: reading a file, fitting it, and printing a result with the account of the reading."""

import argparse
import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sv_core as sv

from ..data.options import READING_OPTIONS
from ..declarations import add_flags, from_flags
from ..estimation.options import FIT_OPTIONS
from ..progress import COMPILING, on_compiling

if TYPE_CHECKING:
    from ..data.series import SeriesData

Command = Callable[[argparse.Namespace], None]

FITTING = {name: declared for name, declared in FIT_OPTIONS.items() if name not in READING_OPTIONS}


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table of prices or returns")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_flags(
        parser.add_argument_group("reading (each is decided from the file unless given)"), READING_OPTIONS
    )


def add_ranges_switch(parser: argparse.ArgumentParser, default: bool) -> None:
    parser.add_argument(
        "--ranges",
        action=argparse.BooleanOptionalAction,
        default=default,
        help=f"also use the file's highs and lows, or its realized variance (default: {'yes' if default else 'no'})",
    )


def read(arguments: argparse.Namespace) -> "SeriesData":
    return sv.read_series(arguments.file, **from_flags(arguments, READING_OPTIONS))


def used(arguments: argparse.Namespace, data: "SeriesData") -> "SeriesData":
    """As much of the series as `--ranges` allows, under the name that results give it."""
    from ..data.series import title

    return replace(data if arguments.ranges else data.closes_only(), name=title(data))


def show(arguments: argparse.Namespace, data: "SeriesData", content: dict[str, Any], text: str) -> None:
    """A result never goes out without the account of how its file was read."""
    from ..data.account import account_text
    from ..data.series import account

    if arguments.json:
        about = account(data)
        print(json.dumps(content | {"reading": about} if content else about, indent=1, allow_nan=False))
    else:
        print(f"{account_text(account(data))}\n\n{text}".rstrip())


def _tell(words: str) -> None:
    if sys.stderr is not None:  # `print` would fall back on standard output
        print(f"svdash: {words}", file=sys.stderr, flush=True)


def telling_doubts(run: Command) -> Command:
    """The command, with each `SVWarning` printed once, as a plain line on standard error. So is a wait
    for the compiler.
    """

    def telling(arguments: argparse.Namespace) -> None:
        told: set[str] = set()
        with (
            warnings.catch_warnings(action="always", category=sv.SVWarning),
            on_compiling(lambda: _tell(f"{COMPILING}.")),
        ):
            show_other = warnings.showwarning

            def show_doubt(message: Warning | str, category: type[Warning], *more: Any) -> None:
                if not issubclass(category, sv.SVWarning):
                    show_other(message, category, *more)
                elif str(message) not in told:
                    told.add(str(message))
                    _tell(f"warning: {message}")

            warnings.showwarning = show_doubt  # type: ignore[assignment]
            run(arguments)

    return telling
