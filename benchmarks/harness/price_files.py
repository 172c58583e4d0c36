"""The series that a forecasting benchmark is run on."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import sv_core as sv


def add_series_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", type=Path, help="price files, or folders of them")
    parser.add_argument("--since", help="the first date to use")
    parser.add_argument("--until", help="the last date to use")


def named_series(paths: list[Path]) -> Iterator[tuple[str, sv.SeriesData]]:
    """Every series of every file, or the built-in samples without one."""
    if not paths:
        yield from ((name, sv.load_sample(name)) for name in ("sp500", "nasdaq", "wti"))
    for file in (file for path in paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])):
        for name, data in (found := sv.read_all(file)).items():
            if isinstance(data, sv.SVError):
                print(f"{file.name} is left out: {data}")
            else:
                yield name if len(found) > 1 else f"{file.parent.name}/{file.stem}", data
