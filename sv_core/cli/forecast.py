"""svdash forecast"""

import argparse
from typing import TYPE_CHECKING

import sv_core as sv

from ..estimation.estimators import ESTIMATORS
from .files import add_ranges_switch, read, show, used

if TYPE_CHECKING:
    from ..data.series import SeriesData
    from ..estimation.result import FitResult

SUMMARY = "forecast volatility and risk after a file's last return"
_METHOD, _PAGES_METHOD = "likelihood", next(iter(ESTIMATORS))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--fit", metavar="JSON", help="a saved fit to use, instead of fitting the file")
    source.add_argument(
        "--method",
        choices=list(ESTIMATORS),
        help=f"how to fit the file (default: {_METHOD}). With `--method {_PAGES_METHOD} --ranges` the figures "
        "are those of the page and of `svdash report`",
    )
    add_ranges_switch(parser, default=False)


def run(arguments: argparse.Namespace) -> None:
    from ..export.forecasts import summary_to_dict, summary_to_text
    from ..forecasting.summary import summarise_volatility

    whole = read(arguments)
    data = used(arguments, whole)
    result = sv.load_fit(arguments.fit) if arguments.fit else _fit(data, arguments.method)
    # This call also warns of a recent break.
    forecast = sv.forecast_volatility(result, data, periods_per_year=data.periods_per_year)
    summary = summarise_volatility(result, data, periods_per_year=data.periods_per_year)
    warnings = _other_data(result, data) + result.warnings
    if not arguments.ranges:
        warnings += _unused_measures(whole, result)
    content = {
        "params": result.params.as_dict(),
        "method": result.estimator.name,
        "verdict": result.verdict,
        "warnings": warnings,
        "forecast": forecast.reset_index().to_dict("records"),
        **summary_to_dict(summary),
    }
    text = [
        summary_to_text(summary),
        "\nIn detail, the annualised volatility in single periods ahead:",
        forecast.loc[[1, 5, 10, 20, 60, 120, 250]].to_string(float_format="{:.2%}".format),
        f"\n{result.method_in_words} {result.verdict}",
        *(f"- {warning}" for warning in warnings),
    ]
    show(arguments, whole, content, "\n".join(text))


def _fit(data: "SeriesData", method: str | None) -> "FitResult":
    """A file that is too short for the default method gets the one that takes fewer returns."""
    if method is None:
        method = _METHOD if len(data.returns) >= ESTIMATORS[_METHOD].least_returns else _PAGES_METHOD
    return sv.fit(data, method, bootstrap=0)


def _unused_measures(whole: "SeriesData", result: "FitResult") -> list[str]:
    from ..data.intake import observe
    from ..errors import caught_doubts
    from ..filtering.measurement import kinds_in

    with caught_doubts():
        kinds = kinds_in(observe(whole))
    if not kinds:
        return []
    unused = "highs and lows" if kinds[0] == "range" else "realized variance"
    return [
        f"This forecast goes by the closes alone, and leaves the file's {unused} unused"
        f"{', although the fit weighed them' if result.measured else ''}. Add --ranges to use them, as the page "
        "and `svdash report` do."
    ]


def _other_data(result: "FitResult", data: "SeriesData") -> list[str]:
    from ..arrays import fingerprint

    fitted = result.data.fingerprint, result.options.periods_per_year
    if fitted == (fingerprint(data.returns.to_numpy()), data.periods_per_year):
        return []
    return [
        f"The fit was made from other data ({result.data.origin}), and its verdict speaks of those. "
        "Leave out --fit to fit this file."
    ]
