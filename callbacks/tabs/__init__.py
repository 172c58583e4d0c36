"""The tabs, from left to right. Each is the `TAB` of one module here.

A module imports what loads SciPy or Numba inside its functions, so that the page starts without them.
"""

from importlib import import_module

from ...layouts.sliders import FOLLOW
from ..tab import Tab

_MODULES = (
    "curves",
    "distribution",
    "sensitivity",
    "leave_out",
    "robustness",
    "simulator",
    "volatility",
    "backtest",
    "many",
)

TABS_AND_CARDS: dict[str, Tab] = {
    tab.key: tab for tab in (import_module(f".{name}", __name__).TAB for name in _MODULES)
}
TABS = {key: tab for key, tab in TABS_AND_CARDS.items() if not tab.within}
CONTROLS = {
    control.id: control
    for control in (FOLLOW, *(each for tab in TABS_AND_CARDS.values() for each in tab.controls))
}
"""All that a link or a lesson can set."""
