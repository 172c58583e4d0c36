"""The panel of "Copy link": a QR code, and what the link does and does not carry."""

from collections.abc import Collection
from typing import Any

import segno
from dash import html

from sv_core.declarations import DateRanges, Option, Subset
from sv_core.estimation.options import FIT_OPTIONS

from .parts import aria, button, message

_LACKS = {
    "ranges": "Its fit will differ from yours, which was made before “Use highs and lows” was switched. Press Fit, "
    "and copy it again.",
    "fits": "It lacks the table's other fits. Send those as Fit JSON.",
    "results": "It lacks this tab's results, so its receiver must press the tab's button.",
}


def share_panel(
    link: str, copied: bool, carries: list[Any], local: bool, room_link: str | None, choice: Any
) -> list[Any]:
    """`local` says that `link` works on this machine only. `room_link` is then its twin for others, if any."""
    address = room_link or link
    code = segno.make_qr(address, error="l").svg_data_uri(border=4, dark="#000", light="#fff", omitsize=True)
    head = [
        html.H2("Link copied" if copied else "The link to this screen"),
        button("Close", "closeShare", className="quiet"),
    ]
    reach: Any = None
    if room_link:
        reach = html.P(
            "The copied link works on this machine only. The code and the address above are for others on "
            "your network."
        )
    elif local:
        remedy = [
            " To serve a room, start svdash with ",
            html.Code("--host 0.0.0.0"),
            " and copy the link again. Anyone on your network can then open it.",
        ]
        reach = message([html.Strong("This address works on this machine only."), *remedy], "caution")
    return [
        html.Div(head, className="card-head"),
        html.Img(src=code, alt="QR code of the link", id="share-code"),
        html.Code(address, id="share-address"),
        reach,
        choice,
        html.P(carries, className="caption"),
    ]


def address_choice(adapters: dict[str, str], chosen: str | None) -> Any:
    """A button for each of this machine's addresses, with its adapter's name, if it has several."""
    if len(adapters) < 2:
        return None
    buttons = [
        button(f"{adapter}: {host}", "shareAt", host, **aria(pressed=str(host == chosen).lower()))
        for host, adapter in adapters.items()
    ]
    hint = html.P("If their phones cannot open it, choose the network that they are on:", className="caption")
    return html.Div([hint, *buttons], id="share-networks", role="group", **aria(label="Network"))


def what_a_link_carries(own_series: bool, fit: bool, lacks: Collection[str] = ()) -> list[Any]:
    if own_series:
        return [
            "It carries the sliders and the tab. Your own series and its fits stay here, and the receiver is told so."
        ]
    carries = "It carries the sample, the sliders and the tab" + (", and repeats the fit." if fit else ".")
    return [carries, *(html.Strong(f" {words}") for key, words in _LACKS.items() if key in lacks)]


def _fields(option: Option) -> dict[str, Any]:
    fields = {}
    for place, control in enumerate(option.controls):
        path: list[Any] = [option.name]
        usual = option.default
        more: dict[str, Any] = {}
        if control.quantity:
            path, usual = [*path, control.quantity], usual.get(control.quantity)
        elif isinstance(option.kind, Subset):
            usual, more = False, {"member": list(option.kind.labels)[place]}
        elif isinstance(option.kind, DateRanges):
            usual = ""
        elif len(option.controls) > 1:
            path, usual = [*path, place], usual[place]
        allowed = ["on"] if control.widget == "switch" else control.choices and list(control.choices)
        fields[control.field] = {"path": path, "usual": usual, "allowed": allowed} | more
    return fields


def fit_fields() -> dict[str, Any]:
    """By field of the fit's form: where a saved fit's options hold its value, and its default there."""
    options = [option for name, option in FIT_OPTIONS.items() if name != "periods_per_year"]
    return {field: settings for option in options for field, settings in _fields(option).items()}
