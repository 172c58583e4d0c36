"""The Fit map tab: the GMM criterion over two parameters."""

from typing import Any

from sv_core.model.catalogue import QUANTITIES

from .figures.style import Figure
from .parts import chart, choice, field
from .scales import MAIN

AXES = {name: QUANTITIES[name].title for name in MAIN}


def controls() -> list[Any]:
    return [
        field("Across", choice("map-x", AXES, "controlChanged"), "wide"),
        field("Up", choice("map-y", AXES, "controlChanged"), "wide"),
    ]


def content(figure: Figure) -> list[Any]:
    caption = (
        "Brighter is a closer match to the data. A long valley means that the data pin down a combination of the "
        "two, such as y∞ + z∞, and not each one. The other four follow the sliders, and the Advanced fold plays no "
        "part. Click to move the sliders there. The contours are not confidence regions."
    )
    return [chart("map", "The GMM criterion, with default options", figure, caption, "tall")]
