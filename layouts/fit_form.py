"""The fit's options as a form, built from their declarations in sv_core/estimation/options.py."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sv_core.declarations import Control, DateRanges, Option
from sv_core.estimation.options import FIT_OPTIONS, METHOD_NAMES, METHODS

from .parts import box, button, choice, explanation, field, fold, switches, symbol, with_subscripts
from .scales import MAIN

_IN_PANEL = [option for option in FIT_OPTIONS.values() if option.group]
_CONTROLS = [
    (option, control) for option in (FIT_OPTIONS["method"], *_IN_PANEL) for control in option.controls
]


def _component(control: Control) -> Component | None:
    identifier = f"option-{control.field}"
    if control.quantity in MAIN:  # its slider has a lock, and assets/follow/locks.js names them all here
        return html.P(id="locks-in-force", className="caption") if control.quantity == MAIN[-1] else None
    if control.widget == "switch":
        return switches(identifier, {"on": with_subscripts(control.label)})
    if control.widget == "select":
        return field(control.label, choice(identifier, control.choices or {}), "wide")
    if isinstance(getattr(FIT_OPTIONS.get(control.field), "kind", None), DateRanges):
        return field(control.label, box(identifier, "", control.placeholder, longest=1000), "wide dates")
    label = symbol(control.quantity) if control.quantity else control.label
    return field(label, box(identifier, placeholder=control.placeholder))


def _group(title: str | None) -> Component:
    options = [
        html.Div(
            [*map(_component, option.controls), explanation(option.label, option.help)],
            className="row option",
        )
        for option in _IN_PANEL
        if option.group == title
    ]
    return html.Fieldset([html.Legend(title), html.Div(options, className="row")])


def method_menu() -> Component:
    """assets/fit/options.js words the second entry."""
    usual, *others = METHOD_NAMES.items()
    return field("Method", choice("option-method", dict([usual, ("other-power", ""), *others])), "method")


def options_panel() -> Component:
    groups = map(_group, dict.fromkeys(option.group for option in _IN_PANEL))
    clear = button("Clear all options", "clearOptions", id="clear-options", className="quiet")
    title = ["Options", html.Span(id="options-count", disable_n_clicks=True)]
    return fold(
        title,
        [html.P("These options belong to the series in use.", className="caption"), *groups, html.Div(clear)],
        id="fit-options",
        className="popover",
    )


def _initial(option: Option, control: Control) -> Any:
    return {"box": "", "select": str(option.default), "switch": ["on"] if option.default else []}[
        control.widget
    ]


def form_settings() -> dict[str, Any]:
    """By field, whose control has the id option-FIELD: its initial value, and the methods that use it."""
    return {
        control.field: {"initial": _initial(option, control), "methods": option.methods or METHODS}
        for option, control in _CONTROLS
    }
