"""The fit map: GMM's criterion over two parameters. assets/sensitivity/map.js handles a click."""

from dataclasses import replace
from typing import Any

from sv_core.errors import ParameterError, SVError
from sv_core.estimation.options import FitOptions
from sv_core.model.params import Params
from sv_core.model.powers import POWERS, why_undefined
from sv_core.model.quantities import FITTED, QUANTITIES, in_symbols

from ..layouts.controls import Menu
from ..layouts.curves_tab import POWER, power_button
from ..layouts.figures.maps import criterion_figure, sliders_mark
from ..layouts.figures.style import Trace
from ..layouts.parts import chart, message
from ..layouts.scales import MAIN, Scale
from .question import Question

_AXES = {name: QUANTITIES[name].title for name in MAIN}
ACROSS, UP = Menu("map-x", "Across", _AXES, "y_inf"), Menu("map-y", "Up", _AXES, "z_inf")
_POINTS = 61
_CAPTION = (
    "Brighter is a closer match. The mismatch is GMM's criterion, with default options, less its lowest value. A "
    "long valley means that the data pin down a combination of the two, such as y∞ + z∞, and not each one. The other "
    "four parameters are those of the sliders, and the Advanced sliders play no part. Click to move the sliders there. "
    "The contours are not confidence regions."
)


def sliders_on_map(question: Question) -> Trace:
    return sliders_mark(*(getattr(question.sliders.params, question[menu]) for menu in (ACROSS, UP)))


def fit_map(question: Question) -> Any:
    """The map, or why there is none."""
    if question[ACROSS] == question[UP]:
        raise ParameterError("The map needs two different parameters. Choose another for one axis.")
    if (count := len(question.series.returns)) < (least := FitOptions().estimator.least_returns):
        needs = f"The fit map shows what GMM sees, and GMM needs {least} returns. This series has {count}."
        return message(needs, "empty")
    try:
        return _map(question)
    except SVError as error:
        return message(in_symbols(str(error)), "caution")


def _map(question: Question) -> Any:
    from sv_core.estimation.moments.criterion_map import criterion_map

    series, names, power = question.series, (question[ACROSS], question[UP]), int(question[POWER])
    p = question.sliders.params
    if "nu" not in names and (reason := why_undefined(replace(p, nu_z=None), "acf", power)):
        return message([f"No map for the sliders. {in_symbols(reason)}", power_button(1)], "caution")
    level = float(series.values.std()) * series.periods_per_year**0.5
    # The levels span the data's own volatility, so that the valley crosses the map for any series.
    spans = {"y_inf": (0.02 * level, 1.25 * level), "z_inf": (0, 1.25 * level)}
    axes = {n: Scale.where_curves_exist(n, power).grid(_POINTS, *spans.get(n, (None, None))) for n in names}
    options = FitOptions(periods_per_year=series.periods_per_year, power=power)
    plain = Params(**{name: getattr(p, name) for name in FITTED})
    excess = criterion_map(series.values, plain, axes, options)
    figure = criterion_figure(axes, excess, p, question.estimate)
    caption = [_CAPTION, power_button(3 - power)]
    title = f"Fit map: the match to the curves of {POWERS[power]} returns"
    return chart("map", title, figure, caption, "tall")
