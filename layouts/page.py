"""The whole page, and the settings that its scripts share with Python."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .data_card import READING_CONTROLS
from .fit_form import form_settings
from .guide import paper_link
from .lesson_card import lesson_settings
from .lessons import LESSONS
from .parts import aria, button
from .scales import MAIN
from .share import fit_fields
from .sliders import DEFAULTS, JOINTLY_CHECKED, PRESETS, slider_panel, slider_settings
from .toolbar import PICKS, toolbar

Panels = Mapping[str, tuple[str, list[Any]]]
"""By tab: its title and its components."""


def _header(panels: Panels) -> Component:
    tabs = [
        button(label, "view", key, id=f"tab-{key}", role="tab", **aria(controls=f"panel-{key}"))
        for key, (label, _) in panels.items()
    ]
    tools = [
        button("Lessons", "lesson", next(iter(LESSONS)), id="lessons"),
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
            html.Div(tabs, role="tablist", **aria(label="Subjects")),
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


def page(panels: Panels, settings: dict[str, Any]) -> Component:
    settings = settings | {
        "sliders": slider_settings(),
        "defaults": DEFAULTS,
        "advanced": [name for name in DEFAULTS if name not in MAIN],
        "jointlyChecked": JOINTLY_CHECKED,
        "presets": {name: changes for name, (_, changes) in PRESETS.items()},
        "picks": PICKS,
        **lesson_settings(),
        "fitFields": fit_fields(),
        "form": form_settings(),
        "readingControls": {name: options for name, (_, options) in READING_CONTROLS.items()},
    }
    notice = html.Div(
        [html.Span(id="notice", role="alert"), button("Dismiss", "dismiss", className="quiet")],
        id="notice-bar",
        className="message",
    )
    credit = html.Footer(["The model is from Danilo Delpini and Giacomo Bormetti, ", paper_link(), "."])
    tabs = [_panel(key, children) for key, (_, children) in panels.items()]
    main = html.Main([notice, toolbar(), html.Div(id="lesson"), *tabs, credit], className="stack")
    return html.Div(
        [
            _header(panels),
            slider_panel(),
            main,
            html.Div(id="share", className="card", role="dialog", **aria(label="The link to this screen")),
            html.Div(id="definition", role="status"),
            dcc.Store(id="settings", data=settings),
            dcc.Download(id="download"),
        ],
        className="page",
    )
