"""The Fit map tab: the GMM criterion over two parameters. assets/tab-map.js handles a click on it."""

from typing import Any

from sv_core.errors import ParameterError
from sv_core.estimation.options import FitOptions
from sv_core.model.params import Params
from sv_core.model.quantities import QUANTITIES

from ...layouts.controls import Menu
from ...layouts.figures.maps import criterion_figure
from ...layouts.parts import chart
from ...layouts.scales import MAIN, Scale
from ...service.inputs import mapping
from ..question import Question
from ..tab import Tab

_AXES = {name: QUANTITIES[name].title for name in MAIN}
ACROSS, UP = Menu("map-x", "Across", _AXES, "y_inf"), Menu("map-y", "Up", _AXES, "z_inf")
_POINTS = 61
_CAPTION = (
    "Brighter is a closer match to the data. A long valley means that the data pin down a combination of the "
    "two, such as y∞ + z∞, and not each one. The other four follow the sliders, and the Advanced fold plays no "
    "part. Click to move the sliders there. The contours are not confidence regions."
)


def _answer(question: Question) -> list[Any]:
    from sv_core.estimation.criterion_map import criterion_map

    series, p, names = question.series, question.sliders.params, (question[ACROSS], question[UP])
    if names[0] == names[1]:
        raise ParameterError("The map needs two different parameters. Choose another for one axis.")
    level = float(series.values.std()) * series.periods_per_year**0.5
    # The levels span the data's own volatility, so that the valley crosses the map for any series.
    spans = {"y_inf": (0.02 * level, 1.25 * level), "z_inf": (0, 1.25 * level)}
    axes = {name: Scale(name).grid(_POINTS, *spans.get(name, (None, None))) for name in names}
    excess = criterion_map(series.values, p, axes, FitOptions(periods_per_year=series.periods_per_year))
    shown = question.request.get("shownFit")
    fit = Params.from_dict(mapping("fit", shown).get("params")) if shown else None
    figure = criterion_figure(axes, excess, p, fit)
    return [chart("map", "The GMM criterion, with default options", figure, _CAPTION, "tall")]


TAB = Tab(
    "map",
    "Fit map",
    _answer,
    reads=("selection", "params", "shownFit"),
    controls=(ACROSS, UP),
    events={"mapClicked": ["graph-map.clickData"]},
)
