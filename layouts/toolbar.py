"""The bar above every tab: which data, and the Fit button with its options."""

from dash import html
from dash.development.base_component import Component

from sv_core.estimation.options import FITTED
from sv_core.model.catalogue import PAPER_SPAN

from .parts import aria, box, button, choice, field, file_button, fold, switches, symbol

PICKS = {
    "paper": {"label": "S&P 500, the paper's sample", "sample": "sp500", "span": PAPER_SPAN},
    "sp500": {"label": "S&P 500, 1950–2015", "sample": "sp500", "span": ("", "")},
    "nasdaq": {"label": "NASDAQ, 1999–2018", "sample": "nasdaq", "span": ("", "")},
    "wti": {"label": "Crude oil, 1986–2019", "sample": "wti", "span": ("", "")},
}
METHOD_NAMES = {"gmm": "GMM", "likelihood": "Likelihood", "paper": "The paper's GMM"}

FORM_BOXES = (
    "bootstrap",
    "seed",
    "iterations",
    "newey_west",
    *(f"{curve}_{end}" for curve in ("leverage", "acf") for end in ("first", "last")),
    *(f"fixed_{name}" for name in FITTED),
)
FORM_FIELDS = ("method", "formula", "shock", "smooth_lags", "free_nu", *FORM_BOXES)
"""Each has a control with the id option-FIELD."""


def _option(label: object, name: str, placeholder: str) -> Component:
    return field(label, box(f"option-{name}", placeholder=placeholder, debounce=False))


def _group(title: str, methods: str, controls: list[Component]) -> Component:
    """CSS hides a group that the chosen method does not use."""
    classes = " ".join(f"for-{method}" for method in methods.split())
    return html.Fieldset([html.Legend(title), html.Div(controls, className="row")], className=classes)


def _options() -> Component:
    formulas = {"exact": "Exact", "published": "As published"}
    shocks = {
        "auto": "As the data ask",
        "normal": "Normal, as in the paper",
        "student": "Student-t, an addition",
    }
    groups = [
        _group(
            "Conditions",
            "gmm paper",
            [
                field("Leverage formula", choice("option-formula", formulas, "optionChanged"), "wide"),
                _option("Leverage from lag", "leverage_first", "1"),
                _option("to lag", "leverage_last", "a year"),
                _option("ACF from lag K′", "acf_first", "by rule"),
                _option("to lag", "acf_last", "a year"),
            ],
        ),
        _group(
            "Weights",
            "paper",
            [
                _option("Iterations", "iterations", "1"),
                _option("Newey–West lags", "newey_west", "0"),
                switches("option-smooth_lags", {"on": "Smooth lag weights"}, "optionChanged"),
            ],
        ),
        _group(
            "Likelihood",
            "likelihood",
            [
                field("Return shock", choice("option-shock", shocks, "optionChanged"), "wide"),
                switches("option-free_nu", {"on": "Let ν go down to 2"}, "optionChanged"),
            ],
        ),
        _group(
            "Hold a parameter fixed",
            "gmm paper likelihood",
            [_option(symbol(n), f"fixed_{n}", "free") for n in FITTED],
        ),
        _group(
            "Bootstrap",
            "gmm likelihood",
            [_option("Refits (0 for none)", "bootstrap", "200"), _option("Seed", "seed", "0")],
        ),
    ]
    clear = button("Clear all options", "clearOptions", id="clear-options", className="quiet")
    return fold(
        ["Options", html.Span(id="options-count")],
        [*groups, html.Div(clear)],
        id="fit-options",
        className="popover",
    )


def job_status(name: str, *more: Component) -> Component:
    return html.Div(
        [
            html.Progress(id=f"{name}-bar", max="1", hidden=True, **aria(label=f"Progress of the {name}")),
            html.Span(id=f"{name}-status", role="status"),
            html.Button("Cancel", id=f"{name}-cancel", hidden=True, className="quiet"),
            *more,
        ],
        className="job",
    )


def toolbar() -> Component:
    controls = [
        field("Data", choice("data-pick", {}, "picked"), "pick"),
        field("From", box("span-first", PAPER_SPAN[0], "start"), "date"),
        field("To", box("span-last", PAPER_SPAN[1], "end"), "date"),
        file_button("upload", "Upload a file"),
        field("Method", choice("option-method", METHOD_NAMES, "optionChanged"), "method"),
        _options(),
        button("Fit", "fit", id="fit-button", className="primary"),
    ]
    to_table = button("Show the table", "reveal", "fit-card", id="show-fit", hidden=True, className="quiet")
    return html.Section(
        [
            html.Div(controls, className="row"),
            html.Div([html.Div(id="data-line"), job_status("fit", to_table)], className="status-line"),
        ],
        className="card toolbar",
        **aria(label="Data and fit"),
    )
