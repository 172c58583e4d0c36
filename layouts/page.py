"""The whole page, and the settings that its scripts share with Python."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .data_card import READING_CONTROLS
from .fit_form import form_settings
from .guide import paper_link
from .lesson_card import lesson_settings
from .lessons import Lessons
from .parts import aria, button, job_button, job_status
from .scales import MAIN
from .share import fit_fields
from .sliders import DEFAULTS, PRESETS, slider_panel, slider_settings
from .toolbar import toolbar

ROOMS = {"model": "Model", "forecast": "Forecast"}

Panels = Mapping[str, tuple[str, str, list[Any]]]
"""By tab: its room, its title and its components."""


def _tabs(room: str, panels: Panels) -> Component:
    tabs = [
        button(title, "view", key, id=f"tab-{key}", role="tab", **aria(controls=f"panel-{key}"))
        for key, (own, title, _) in panels.items()
        if own == room
    ]
    return html.Div(tabs, role="tablist", className=room, **aria(label=ROOMS[room]))


def _header(panels: Panels, lessons: Lessons) -> Component:
    first_tabs = {room: key for key, (room, _, _) in reversed([*panels.items()])}
    rooms = [button(title, "view", first_tabs[room], id=f"room-{room}") for room, title in ROOMS.items()]
    tools = [
        button("Lessons", "lesson", next(iter(lessons)), id="lessons"),
        button("Present", "present", id="present", className="quiet", **aria(pressed="false")),
        button("Copy link", "copyLink", id="copy-link", className="quiet"),
        button(
            "◐",
            "theme",
            id="theme",
            className="quiet",
            title="Light or dark",
            **aria(label="Switch between light and dark"),
        ),
    ]
    return html.Header(
        [
            html.H1(["svdash", html.Span("two-factor stochastic volatility")]),
            html.Nav(rooms, className="rooms", **aria(label="Rooms")),
            html.Div(tools, className="actions"),
        ]
    )


def _panel(key: str, children: list[Any]) -> Component:
    return html.Div(
        children,
        id=f"panel-{key}",
        role="tabpanel",
        hidden=key != "curves",
        className="stack",
        **aria(labelledby=f"tab-{key}"),
    )


def layout_settings(lessons: Lessons) -> dict[str, Any]:
    return {
        "sliders": slider_settings(),
        "defaults": DEFAULTS,
        "main": MAIN,
        "advanced": [name for name in DEFAULTS if name not in MAIN],
        "presets": {name: changes for name, (_, changes) in PRESETS.items()},
        **lesson_settings(lessons),
        "fitFields": fit_fields(),
        "form": form_settings(),
        "readingControls": {name: options for name, (_, options) in READING_CONTROLS.items()},
    }


def page(panels: Panels, lessons: Lessons, settings: dict[str, Any]) -> Component:
    notice = html.Div(
        [html.Span(id="notice", role="alert"), button("Dismiss", "dismiss", className="quiet")],
        id="notice-bar",
        className="message",
    )
    handout = job_status(
        "handout", job_button("handout", "Save this page as one file, to hand out", "saveHandout")
    )
    cited = html.Span(["The model is from Danilo Delpini and Giacomo Bormetti, ", paper_link(), "."])
    credit = html.Footer([cited, handout])
    shown = [_panel(key, children) for key, (_, _, children) in panels.items()]
    tabs = [_tabs(room, panels) for room in ROOMS]
    main = html.Main([notice, *tabs, html.Div(id="lesson"), *shown, credit], className="stack")
    return html.Div(
        [
            _header(panels, lessons),
            toolbar(),
            slider_panel(),
            main,
            html.Div(id="share", className="card", role="dialog", **aria(label="The link to this screen")),
            html.Div(id="definition", role="status"),
            dcc.Store(id="settings", data=settings),
            dcc.Download(id="download"),
        ],
        className="page",
    )
