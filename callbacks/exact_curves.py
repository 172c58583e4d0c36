"""The route api/curves: a model's exact curves without any series, for other programs."""

import math
from typing import Any

from sv_core.checks import number, whole_number
from sv_core.errors import ParameterError
from sv_core.model.powers import CURVES, checked_power, why_undefined
from sv_core.model.quantities import in_symbols
from sv_core.model.shock import absolute_moment
from sv_core.model.start import Model

from ..layouts.curves_tab import OVERLAY_SWITCHES
from ..layouts.figures.lines import View, exact_curve, exact_overlays
from ..layouts.figures.style import plain
from ..layouts.readings import exact_readings
from ..service.inputs import mapping, model_from_page
from ..service.limits import CHART_LAGS, PERIODS_PER_YEAR


def exact_curves(request: dict[str, Any]) -> dict[str, Any]:
    model, asked = model_from_page(request.get("params")), mapping("view", request.get("view"))
    view = View(
        number("The periods per year", asked.get("periods_per_year"), *PERIODS_PER_YEAR),
        whole_number("The last lag", asked.get("max_lag"), *CHART_LAGS),
        OVERLAY_SWITCHES.parse(asked.get("overlays")),
        checked_power(asked.get("power", 2)),
    )
    charts = {
        curve: dict(zip(("traces", "note", "absolute_helps"), _chart(curve, model, view), strict=True))
        for curve in CURVES
    }
    return {"charts": charts, "readings": exact_readings(model.params, view.periods_per_year)}


def _chart(curve: str, model: Model, view: View) -> tuple[dict[str, Any], str, bool]:
    try:
        traces = {"model": {"y": plain(exact_curve(curve, model, view))}} | exact_overlays(curve, model, view)
    except ParameterError as error:
        undefined = None if model.start else why_undefined(model.params, curve, view.power)
        return {}, in_symbols(undefined or str(error)), bool(undefined)
    if curve == "acf" and math.isinf(absolute_moment(model.params, 2 * view.power)):
        return traces, "The curve is 0: with a shock of d ≤ 4, squared returns have infinite variance.", True
    return (
        traces,
        "The parts are drawn for a stationary start only." * bool(view.shows("parts") and model.start),
        False,
    )
