"""The page with all its tabs, and the settings that its scripts get."""

from typing import Any

from dash.development.base_component import Component

from ..layouts.lessons import Lessons
from ..layouts.page import layout_settings, page
from ..service.limits import PARAMETER_LIMITS
from . import fits
from .lesson_files.reading import Picks
from .material import picks_settings
from .tabs import CONTROLS, TABS, TABS_AND_CARDS


def page_settings(picks: Picks, lessons: Lessons) -> dict[str, Any]:
    return {
        **layout_settings(lessons),
        **picks_settings(picks),
        "limits": PARAMETER_LIMITS,
        "tabs": {key: tab.settings() for key, tab in TABS_AND_CARDS.items()},
        "controls": {key: control.settings() for key, control in CONTROLS.items()},
        "fits": fits.settings(),
    }


def whole_page(lessons: Lessons, settings: dict[str, Any]) -> Component:
    panels = {
        key: (
            tab.room,
            tab.title,
            tab.panel([card for card in TABS_AND_CARDS.values() if card.within == key]),
        )
        for key, tab in TABS.items()
    }
    return page(panels, lessons, settings)
