"""The bar above every tab: which data, and the Fit button with its options."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.data.limits import MAX_FILE_BYTES, MEGABYTE
from sv_core.model.catalogue import PAPER_SPAN

from .fit_form import method_menu, options_panel
from .parts import aria, box, button, choice, field, file_button, job_button, job_status, switches

PICKS: dict[str, dict[str, Any]] = {
    "paper": {"label": "S&P 500, the paper's sample", "sample": "sp500", "span": PAPER_SPAN},
    "sp500": {"label": "S&P 500, 1950–2015", "sample": "sp500", "span": ("", "")},
    "nasdaq": {"label": "NASDAQ, 1999–2018", "sample": "nasdaq", "span": ("", "")},
    "wti": {"label": "Crude oil, 1986–2019", "sample": "wti", "span": ("", "")},
}
MAX_FILES, MAX_TOTAL_BYTES = 30, 100 * MEGABYTE
"""What one browser tab keeps."""
UPLOAD_LIMITS = (
    f"Upload one file or several. The page keeps up to {MAX_FILES} files, of {MAX_FILE_BYTES // MEGABYTE} MB "
    f"each and {MAX_TOTAL_BYTES // MEGABYTE} MB in all."
)
_RANGES_HELP = (
    "They show each day's volatility far better than its close does. The likelihood, the Bayesian fit, "
    "the forecasts and the backtest use them. GMM and the curves use the closes alone."
)


def toolbar() -> Component:
    controls = [
        field("Data", choice("data-pick", {}), "pick"),
        html.Div(file_button("upload", "Upload a file", multiple=True), title=UPLOAD_LIMITS),
        field("From", box("span-first", PAPER_SPAN[0], "start"), "date"),
        field("To", box("span-last", PAPER_SPAN[1], "end"), "date"),
        method_menu(),
        options_panel(),
        job_button("fit", "Fit", "fit"),
        job_button("forecast", "Fit", "fitForecast"),
    ]
    ranges = switches("ranges", {"on": "Use highs and lows"}, hidden=True, title=_RANGES_HELP)
    remove = button("", "removeData", id="remove-data", hidden=True, className="quiet")
    to_table = button("Show the table", "view", "curves", id="show-fit", className="quiet")
    return html.Section(
        [
            html.Div(controls, className="row"),
            html.Div(
                [
                    html.Div(
                        [html.Div(id="data-line"), ranges, remove, html.Span(id="too-short")],
                        className="actions",
                    ),
                    job_status("fit", to_table),
                    job_status("forecast"),
                ],
                className="status-line",
            ),
        ],
        className="card toolbar",
        **aria(label="Data and fit"),
    )
