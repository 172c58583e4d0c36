"""The commands that need no page: inspect, fit, forecast and compare."""

import argparse
import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sv_core as sv

from .declarations import add_flags, from_flags
from .estimation.options import FIT_OPTIONS

if TYPE_CHECKING:
    from .data.series import SeriesData
    from .estimation.result import FitResult

_READING = ("column", "kind", "ticker", "sheet", "date_order", "periods_per_year", "newest_first")
_FITTING = {name: declared for name, declared in FIT_OPTIONS.items() if name not in _READING}


def add_commands(commands: Any) -> None:
    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
        parser.set_defaults(run=run)
        _add_reading_options(parser)
        return parser

    command("inspect", _inspect, "say how a file is read")
    add_flags(command("fit", _fit, "fit the model to a file").add_argument_group("fitting"), _FITTING)
    forecast = command("forecast", _forecast, "forecast volatility and risk after a file's last return")
    forecast.add_argument("--fit", metavar="JSON", help="a saved fit to use (default: fit by likelihood)")
    compare = command("compare", _compare, "score the model against GARCH models, out of sample")
    compare.add_argument("--train-fraction", type=float, default=0.7, help="share to fit on (default: 0.7)")


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table of prices or returns")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("reading (each is decided from the file unless given)").add_argument
    add("--column")
    add("--kind", help="price, log_return, simple_return or percent_return")
    add("--ticker")
    add("--sheet")
    add("--date-order", help="day_first, month_first or year_first")
    add("--periods-per-year", type=float)
    add("--newest-first", action="store_true", default=None, help="for a file without dates")


def _given(arguments: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _read(arguments: argparse.Namespace) -> "SeriesData":
    return sv.read_series(arguments.file, **_given(arguments, _READING))


def _show(arguments: argparse.Namespace, data: "SeriesData", content: dict[str, Any], text: str) -> None:
    """A result never goes out without the account of how its file was read."""
    from .data.account import account, account_text

    if arguments.json:
        about = account(data)
        print(json.dumps(content | {"reading": about} if content else about, indent=1, allow_nan=False))
    else:
        print(f"{account_text(data)}\n\n{text}".rstrip())


def _inspect(arguments: argparse.Namespace) -> None:
    _show(arguments, _read(arguments), {}, "")


def _fitted(data: "SeriesData", **options: Any) -> "FitResult":
    from .data.account import title

    result = sv.fit(data.returns, periods_per_year=data.periods_per_year, **options)
    return replace(result, data=replace(result.data, name=title(data)))


def _fit(arguments: argparse.Namespace) -> None:
    from .export.saved_fit import fit_to_dict

    data = _read(arguments)
    result = _fitted(data, **from_flags(arguments, _FITTING))
    _show(arguments, data, fit_to_dict(result), result.summary())


def _other_data(result: "FitResult", data: "SeriesData") -> list[str]:
    from .arrays import fingerprint

    fitted = result.data.fingerprint, result.options.periods_per_year
    if fitted == (fingerprint(data.returns.to_numpy()), data.periods_per_year):
        return []
    return [
        f"The fit was made from other data ({result.data.origin}), and its verdict speaks of those. "
        "Leave out --fit to fit this file."
    ]


def _forecast(arguments: argparse.Namespace) -> None:
    data = _read(arguments)
    result = sv.load_fit(arguments.fit) if arguments.fit else _fitted(data, method="likelihood", bootstrap=0)
    p, frequency = result.params, data.periods_per_year
    forecast = sv.forecast_volatility(p, data.returns, periods_per_year=frequency)
    risk = sv.value_at_risk(p, data.returns, periods_per_year=frequency)
    warnings = _other_data(result, data) + result.warnings
    content = {
        "params": p.as_dict(),
        "verdict": result.verdict,
        "warnings": warnings,
        "forecast": forecast.reset_index().to_dict("records"),
        "risk": risk.to_dict("records"),
    }
    percent = "{:.2%}".format
    text = [
        "Annualised volatility, by periods ahead:",
        forecast.loc[[1, 5, 10, 20, 60, 120, 250]].to_string(float_format=percent),
        "\nLosses in log return:",
        risk.to_string(index=False, float_format=percent),
        f"\n{result.method_in_words} {result.verdict}",
        *(f"- {warning}" for warning in warnings),
    ]
    _show(arguments, data, content, "\n".join(text))


def _compare(arguments: argparse.Namespace) -> None:
    data = _read(arguments)
    comparison = sv.compare_models(
        data.returns, train_fraction=arguments.train_fraction, periods_per_year=data.periods_per_year
    )
    _show(arguments, data, comparison.as_dict(), comparison.summary())
