"""Small components that every part of the page shares."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sv_core.model.quantities import QUANTITIES

from .figures.style import Figure
from .static import Tag

GRAPH_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True, "showTips": False}
_MOST_SENTENCES = 200
"""Far more than any result has. Notes come back from the browser, which could send millions."""


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def symbol(name: str) -> Component:
    quantity = QUANTITIES[name]
    return html.Span([quantity.letter, html.Sub(quantity.subscript)], className="symbol")


def button(label: Any, action: str | None = None, value: str = "", **more: Any) -> Component:
    """With an `action`, a click runs the function of that name in the scripts' `actions`."""
    handled: dict[str, Any] = {"data-action": action, "data-value": value} if action else {}
    if action and "id" in more:
        handled["disable_n_clicks"] = True
    return html.Button(label, type="button", **handled, **more)


def job_button(name: str, label: str, action: str) -> Component:
    """The job's background callback disables it while the job runs."""
    handled: dict[str, Any] = {"data-action": action, "data-value": name}
    return html.Button(label, id=f"{name}-button", type="button", className="primary", **handled)


def term(label: Any, meaning: str) -> Component:
    """A word whose meaning opens by tap, click or keyboard: see assets/viewport/definitions.js."""
    return button(label, "define", className="term", title=meaning, **aria(expanded="false"))


def explanation(subject: str, meaning: str) -> Component:
    """Like `term`, as a question mark beside a control."""
    named = aria(expanded="false", label=f"About: {subject}")
    return button("?", "define", className="term question", title=meaning, **named)


def field(label: Any, control: Any, size: str = "") -> Component:
    return html.Div([html.Label(label, htmlFor=control.id), control], className=f"field {size}")


def box(identifier: str, value: str = "", placeholder: str = "", longest: int = 24) -> Component:
    """Text, not a number input: that one sends nothing for a typing slip, which leaves nothing to explain."""
    return Tag(
        "input",
        id=identifier,
        type="text",
        autoComplete="off",
        defaultValue=value,
        placeholder=placeholder,
        maxLength=longest,
    )


def choice(identifier: str, options: Mapping[str, str]) -> Component:
    """Native, for screen readers and phones."""
    return html.Select(
        [html.Option(label, value=key) for key, label in options.items()],
        id=identifier,
        disable_n_clicks=True,
    )


def switches(
    identifier: str,
    options: Mapping[str, Any],
    single: bool = False,
    label: str = "",
    **more: Any,
) -> Component:
    """Toggle buttons, whose value is the list of those that are on; if `single`, the one that is."""
    toggles = [button(text, "toggle", key, **aria(pressed="false")) for key, text in options.items()]
    named = {"role": "group", **aria(label=label)} if label else {}
    look = "switches single" if single else "switches"
    return html.Div(toggles, id=identifier, className=look, disable_n_clicks=True, **named, **more)


def file_button(identifier: str, label: str, look: str = "", multiple: bool = False) -> Component:
    """The file input that Dash lays over the label takes the focus."""
    return dcc.Upload(
        html.Span(label, className=f"button {look}"), id=identifier, className="upload", multiple=multiple
    )


def fold(title: Any, children: list[Any], **more: Any) -> Component:
    return html.Details([html.Summary(title), html.Div(children, className="fold-body")], **more)


def card(title: Any, children: list[Any], actions: Sequence[Component] = (), **more: Any) -> Component:
    head = html.Div([html.H2(title), html.Div(list(actions), className="actions")], className="card-head")
    more.setdefault("className", "card")
    return html.Section([head, *children], **more)


def titled(title: str, about: Any = None, **more: Any) -> list[Any]:
    """A card's title, with whose it is in small type."""
    return [title, " ", html.Small(about, **more)]


def chart(
    name: str,
    title: str,
    figure: Figure | None = None,
    caption: Any = None,
    size: str = "",
    about: str = "",
    tools: Any = None,
) -> Component:
    """A titled graph with the id graph-`name`, which can be saved as a picture. `about` names its series."""
    saves = [
        button(
            kind.upper(),
            "saveChart",
            f"{name}.{kind}",
            className="quiet",
            **aria(label=f"{kind.upper()}: {title}"),
        )
        for kind in ("svg", "png")
    ]
    blank = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}} | _CLEAR}
    # On a main chart the script undoes a zoom, since Plotly would autoscale instead.
    config = GRAPH_CONFIG | {"doubleClick": False if size == "main" else "autosize"}
    graph = dcc.Graph(
        id=f"graph-{name}", figure=figure or blank, config=config, responsive=True, className="graph"
    )
    frame = html.Div(graph, className="frame", role="img", **aria(label=f"Chart: {title}"))
    heading: Any = titled(title, about) if about else title
    if size == "main":
        heading = titled(title, className="series-name")  # assets/data/picker.js fills it
    return card(
        heading,
        [frame, html.P(caption, className="caption")],
        [tools, *saves] if tools else saves,
        className=f"card chart {size}",
    )


_CLEAR = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"}


def table(label: str, head: Sequence[Any], rows: Iterable[Sequence[Any]]) -> Component:
    """Each row's first cell names it. On a narrow screen the table scrolls, by keyboard too."""
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    element = html.Table(
        [html.Thead(html.Tr([html.Th(cell, scope="col") for cell in head])), html.Tbody(body)]
    )
    return html.Div(element, className="scroller", tabIndex=0, role="group", **aria(label=label))


def with_subscripts(text: str) -> list[Any]:
    pieces = re.split(r"(?<=[τρν])_(XY|XZ|YZ|Y|Z)\b", text, maxsplit=20)
    return [html.Sub(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def sentences(items: Iterable[str]) -> Component:
    return html.Ul(
        [html.Li(with_subscripts(item)) for item in islice(items, _MOST_SENTENCES)], className="sentences"
    )


def live(name: str, children: Any, tag: Callable[..., Component] = html.Div, **more: Any) -> Component:
    """Plain HTML, with no chart or control of Dash's in it, that a tab's `Draft` can replace during a drag."""
    named: dict[str, Any] = {"data-live": name}
    return tag(children, **named, **more)


def message(text: Any, tone: str = "problem") -> Component:
    """`tone` is "problem", "caution", "sound" or "empty"."""
    return html.Div(text, className=f"message {tone}")


def job_status(name: str, *more: Component) -> Component:
    """callbacks/jobs.py connects these and the `job_button`."""
    return html.Div(
        [
            html.Progress(id=f"{name}-bar", max="1", hidden=True, **aria(label=f"Progress of the {name}")),
            html.Span(id=f"{name}-status", role="status", disable_n_clicks=True),
            button("Cancel", id=f"{name}-cancel", hidden=True, className="quiet"),
            *(dcc.Store(id=f"{name}-{store}") for store in ("order", "progress", "outcome")),
            *more,
        ],
        id=f"{name}-job",
        className="job",
        disable_n_clicks=True,
    )
