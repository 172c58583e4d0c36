"""The commands that need no page. Each has a module with its `SUMMARY`, `add_arguments` and `run`."""

from typing import Any

from . import backtest, compare, fit, forecast, inspect, report
from .files import add_file_arguments, telling_doubts

_COMMANDS = (report, inspect, fit, forecast, backtest, compare)


def add_commands(commands: Any) -> None:
    """Add each command to argparse's subparsers."""
    for command in _COMMANDS:
        name = command.__name__.rpartition(".")[2]
        parser = commands.add_parser(name, help=command.SUMMARY, description=command.SUMMARY)
        parser.set_defaults(run=telling_doubts(command.run))
        add_file_arguments(parser)
        command.add_arguments(parser)
