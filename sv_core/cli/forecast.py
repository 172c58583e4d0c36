"""svdash forecast"""

import argparse
from typing import TYPE_CHECKING

import sv_core as sv

from .files import add_ranges_switch, read, show, used

if TYPE_CHECKING:
    from ..data.series import SeriesData
    from ..estimation.result import FitResult

SUMMARY = "forecast volatility and risk after a file's last return"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--fit", metavar="JSON", help="a saved fit to use (default: fit by likelihood)")
    add_ranges_switch(parser, default=False)


def run(arguments: argparse.Namespace) -> None:
    whole = read(arguments)
    data = used(arguments, whole)
    result = sv.load_fit(arguments.fit) if arguments.fit else sv.fit(data, "likelihood", bootstrap=0)
    forecast = sv.forecast_volatility(result, data, periods_per_year=data.periods_per_year)
    risk = sv.value_at_risk(result, data, periods_per_year=data.periods_per_year)
    warnings = _other_data(result, data) + result.warnings
    if result.details.get("measured_periods") and not arguments.ranges:
        warnings.append(
            "The fit also used highs and lows, or realized variance, and this forecast goes by the closes alone. "
            "Add --ranges to use them here too."
        )
    content = {
        "params": result.params.as_dict(),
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
    show(arguments, whole, content, "\n".join(text))


def _other_data(result: "FitResult", data: "SeriesData") -> list[str]:
    from ..arrays import fingerprint

    fitted = result.data.fingerprint, result.options.periods_per_year
    if fitted == (fingerprint(data.returns.to_numpy()), data.periods_per_year):
        return []
    return [
        f"The fit was made from other data ({result.data.origin}), and its verdict speaks of those. "
        "Leave out --fit to fit this file."
    ]
