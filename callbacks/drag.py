"""The curves during a drag, as bare arrays. A plain route spares each step a pass through Dash's renderer."""

import json
from functools import partial

import flask
from dash import Dash

from sv_core.checks import number, whole_number
from sv_core.errors import SVError
from sv_core.model.powers import checked_power

from ..layouts.curves_tab import OVERLAY_SWITCHES
from ..layouts.figures.live import View, live_state
from ..layouts.units import in_symbols
from ..service.inputs import mapping, model_from_page
from ..service.limits import CHART_LAGS, PERIODS_PER_YEAR
from .context import Memo

_MAX_QUERY = 2000


def register(app: Dash) -> None:
    route = f"{app.config.routes_pathname_prefix}api/curves"
    app.server.add_url_rule(route, "curves", partial(_live, Memo(size=128)))


def _live(remember: Memo) -> flask.Response:
    query = flask.request.args.get("q", "")[:_MAX_QUERY]

    def compute() -> str:
        try:
            request = mapping("request", json.loads(query))
            model, view = model_from_page(request.get("params")), mapping("view", request.get("view"))
            drawn = View(
                number("The periods per year", view.get("periods_per_year"), *PERIODS_PER_YEAR),
                whole_number("The last lag", view.get("max_lag"), *CHART_LAGS),
                OVERLAY_SWITCHES.parse(view.get("overlays")),
                checked_power(view.get("power", 2)),
            )
            return json.dumps(live_state(model, drawn))
        except SVError as error:
            return json.dumps({"error": in_symbols(str(error))})
        except (json.JSONDecodeError, RecursionError):
            return json.dumps({"error": "The query q must be JSON with params and view."})

    return flask.Response(remember(query, compute), mimetype="application/json")
