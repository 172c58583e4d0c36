"""The whole page, and the settings that its scripts share with Python."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from . import compare_tab, map_tab, simulator_tab, volatility_tab
from .curves_tab import SWEEPS, curves_tab
from .data_card import READING_CONTROLS
from .figures.live import OVERLAYS
from .lessons import LESSONS, lesson_settings
from .parts import aria, button, message
from .sliders import DEFAULTS, PRESETS, slider_panel, slider_settings
from .toolbar import FORM_FIELDS, PICKS, toolbar

TABS = {
    "curves": "Curves and fit",
    "distribution": "Distribution",
    "map": "Fit map",
    "simulator": "Simulator",
    "volatility": "Volatility",
    "compare": "Compare",
}

VIEW_CONTROLS: dict[str, dict[str, Any]] = {
    "overlays": {"initial": [], "allowed": list(OVERLAYS)},
    "sweep": {"initial": "none", "allowed": list(SWEEPS)},
    "max-lag": {"initial": ""},
    "map-x": {"initial": "y_inf", "allowed": list(map_tab.AXES)},
    "map-y": {"initial": "z_inf", "allowed": list(map_tab.AXES)},
    "simulate-days": {"initial": ""},
    "simulate-seed": {"initial": ""},
    "volatility-source": {"initial": "sliders", "allowed": list(volatility_tab.SOURCES)},
}
"""The controls that a link carries, by id. One without `allowed` holds a whole number."""

QUESTIONS = (*TABS, "read", "select", "series", "adopt", "fit", "lesson", "download")
"""The browser asks through the store NAME-request, and the server answers through NAME-reply."""
JOBS = ("fit", "compare")
_STORES = (
    *(f"{name}-{part}" for name in QUESTIONS for part in ("request", "reply")),
    *(f"{name}-{part}" for name in JOBS for part in ("trigger", "order", "running", "progress", "outcome")),
)


def _header() -> Component:
    tabs = [
        button(label, "view", key, id=f"tab-{key}", role="tab", **aria(controls=f"panel-{key}"))
        for key, label in TABS.items()
    ]
    tools = [
        button("Lessons", "lesson", next(iter(LESSONS)), id="lessons"),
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


def _panel(key: str) -> Component:
    tabs = {"map": map_tab, "simulator": simulator_tab, "volatility": volatility_tab, "compare": compare_tab}
    children: list[Any] = (
        [html.Div(tabs[key].controls(), className="row tab-controls")] if key in tabs else []
    )
    children.append(html.Div(id=f"{key}-problem", role="alert", className="message problem"))
    content = html.Div(message("Working…", "empty"), id=f"{key}-content", className="stack content")
    return html.Div(
        children + (curves_tab() if key == "curves" else [content]),
        id=f"panel-{key}",
        role="tabpanel",
        hidden=key != "curves",
        className="stack",
        **aria(labelledby=f"tab-{key}"),
    )


def page(limits: dict[str, Any]) -> Component:
    settings = limits | {
        "sliders": slider_settings(),
        "defaults": DEFAULTS,
        "presets": {name: changes for name, (_, changes) in PRESETS.items()},
        "picks": PICKS,
        "tabs": list(TABS),
        "controls": VIEW_CONTROLS,
        "lessons": lesson_settings(),
        "formFields": FORM_FIELDS,
        "readingControls": {name: options for name, (_, options) in READING_CONTROLS.items()},
    }
    notice = html.Div(
        [html.Span(id="notice", role="alert"), button("Dismiss", "dismiss", className="quiet")],
        id="notice-bar",
        className="message",
    )
    credit = html.Footer(
        "The model is from Danilo Delpini and Giacomo Bormetti, “Stochastic volatility with heterogeneous time scales”."
    )
    main = html.Main(
        [notice, toolbar(), html.Div(id="lesson"), *map(_panel, TABS), credit], className="stack"
    )
    return html.Div(
        [
            _header(),
            slider_panel(),
            main,
            dcc.Store(id="settings", data=settings),
            *(dcc.Store(id=name) for name in _STORES),
            dcc.Download(id="download"),
        ],
        className="page",
    )
