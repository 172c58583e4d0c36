"""svdash report, for several files or for every column of a file."""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sv_core as sv

from ..data.options import READING_OPTIONS
from ..data.wording import counted
from ..declarations import from_flags
from ..errors import DataError, ParameterError
from ..estimation.answer import CHECKS
from ..output import encodable
from .files import FITTING, used

if TYPE_CHECKING:
    from ..data.series import SeriesData

    Read = SeriesData | DataError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("more_files", metavar="FILE", nargs="*", help="further files, to set side by side")
    add = parser.add_argument_group("several series: a row each, by --method (default: bayes)").add_argument
    add("--every-column", action="store_true", help="fit each column, ticker and sheet of the files")
    add("--csv", type=Path, metavar="OUT", help="also write the table to this file")
    add("--latex", type=Path, metavar="OUT", help="likewise, as LaTeX")
    add("--processes", type=int, metavar="N", help="fits at once (default: one for each core)")


def is_asked_for(arguments: argparse.Namespace) -> bool:
    return bool(arguments.more_files or arguments.every_column or arguments.csv or arguments.latex)


def run(arguments: argparse.Namespace) -> None:
    from ..batch import distinct

    files = [arguments.file, *arguments.more_files]
    if arguments.html:
        raise ParameterError("--html reports on one series. For a table of several, use --csv or --latex.")
    check_outputs([arguments.csv, arguments.latex], files)
    found = [pair for file in files for pair in _series_in(file, arguments, among_others=len(files) > 1)]
    read = dict(zip(distinct(name for name, _ in found), (data for _, data in found), strict=True))
    options: dict[str, Any] = {"method": "bayes", **CHECKS} | from_flags(arguments, FITTING)
    fits = sv.fit_many(
        {name: data if isinstance(data, DataError) else used(arguments, data) for name, data in read.items()},
        processes=arguments.processes,
        **options,
    )
    if arguments.json:
        series = [_as_dict(name, data, fits) for name, data in read.items()]
        print(json.dumps({"series": series}, indent=1, allow_nan=False))
    else:
        text = "\n".join([*_readings(read), "", fits.summary()])
        # A name from a file must not steer the terminal.
        print("".join(c if c.isprintable() or c == "\n" else " " for c in text).strip("\n"))
    fits.to_csv(arguments.csv)
    fits.to_latex(arguments.latex)
    if not fits.results:
        raise DataError("None of the series could be fitted. The reasons are above.")


def check_outputs(outputs: list[Path | None], files: list[str]) -> None:
    """Before the fits, which may take long."""
    taken = {Path(file).resolve() for file in files}
    for out in filter(None, outputs):
        if out.resolve() in taken:
            raise ParameterError(f"{out} is already read or written by this command. Choose another name.")
        if out.is_dir() or not out.resolve().parent.is_dir():
            raise ParameterError(f"Cannot write {out}. Name a file in a folder that exists.")
        taken.add(out.resolve())


def _series_in(file: str, arguments: argparse.Namespace, among_others: bool) -> Iterator[tuple[str, "Read"]]:
    from ..data.series import title

    options, label = from_flags(arguments, READING_OPTIONS), encodable(Path(file).name)
    try:
        if arguments.every_column:
            every = sv.read_all(file, **options)
            for name, data in every.items():
                yield f"{label}: {name}" if among_others and len(every) > 1 else name, data
        else:
            data = sv.read_series(file, **options)
            yield title(data), data
    except DataError as error:
        yield label, error


def _as_dict(name: Any, data: "Read", fits: "sv.ManyFits") -> dict[str, Any]:
    from ..data.series import account
    from ..export.fit_table import failed_row, row_of
    from ..export.saved_fit import fit_to_dict

    reading = None if isinstance(data, DataError) else account(data) | {"choices": None}
    if name in fits.reasons:
        return failed_row(name, fits.reasons[name]) | {"reading": reading}
    result = fits[name]
    return row_of(name, result) | {
        "findings": result.findings,
        "fit": fit_to_dict(result),
        "reading": reading,
    }


def _readings(read: dict[Any, "Read"]) -> Iterator[str]:
    """A line on how each series was read, and its notes. A note that all of several share is said once."""
    from ..data.account import facts
    from ..data.series import account

    series = {name: data for name, data in read.items() if not isinstance(data, DataError)}
    counts = Counter(note for data in series.values() for note in set(data.notes))
    shared = sorted(note for note, count in counts.items() if count == len(series) > 1)
    for name, data in series.items():
        about = facts(account(data))
        parts = (
            f"{key.lower()}: {about[key]}"
            for key in ("Column", "Kind", "Dates", "Periods a year")
            if key in about
        )
        yield f"{name}: {counted(len(data.returns), 'return')}; {'; '.join(parts)}"
        yield from (f"  - {note}" for note in data.notes if note not in shared)
    yield from (f"Each series: {note}" for note in shared)
