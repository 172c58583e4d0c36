"""svdash inspect"""

import argparse

from .files import read, show

SUMMARY = "say how a file is read"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The reading options are all that it takes."""


def run(arguments: argparse.Namespace) -> None:
    show(arguments, read(arguments), {}, "")
