"""The curves and the drafts during a drag. A plain route spares each step a pass through Dash's renderer."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import flask
from dash import Dash

from sv_core.checks import number, whole_number
from sv_core.errors import SVError
from sv_core.model.powers import checked_power

from ..layouts.curves_tab import OVERLAY_SWITCHES
from ..layouts.figures.live import View, live_state
from ..layouts.figures.style import Trace
from ..layouts.figures.thinning import thinned_trace
from ..layouts.static import held_by
from ..layouts.units import in_symbols
from ..service import turns
from ..service.inputs import mapping, model_from_page
from ..service.limits import CHART_LAGS, PERIODS_PER_YEAR
from ..service.series import SeriesMissingError
from .context import Context, Memo
from .question import Question
from .tabs import TABS_AND_CARDS

_MAX_QUERY = 2000


def register(app: Dash, context: Context) -> None:
    route = f"{app.config.routes_pathname_prefix}api/curves"
    app.server.add_url_rule(route, "curves", partial(_live, Memo(size=128)))
    app.server.add_url_rule(
        f"{app.config.routes_pathname_prefix}api/draft", "draft", partial(_draft, context)
    )


def _draft(context: Context) -> flask.Response:
    """An empty reply leaves it to the whole answer, which can explain an error and fetch a lost series."""
    reply = {}
    with suppress(SVError, SeriesMissingError, json.JSONDecodeError, RecursionError):
        request = mapping("request", json.loads(flask.request.args.get("q", "")[:_MAX_QUERY]))
        if (held := context.scenes.get(request.get("scene"))) and (write := TABS_AND_CARDS[held.tab].draft):
            params = mapping("parameters", request.get("params"))
            with turns.drafts:
                draft = write(Question(context, held.request | {"params": params}, held.parsed))
            reply = {
                "charts": {name: _points(traces) for name, traces in draft.charts.items()},
                "parts": {getattr(part, "data-live"): held_by(part) for part in draft.parts},
            }
    return flask.Response(json.dumps(reply), mimetype="application/json")


def _points(traces: Sequence[Trace]) -> dict[str, dict[str, Any]]:
    return {
        trace["meta"]: {key: trace[key] for key in ("x", "y", "text", "customdata") if key in trace}
        for trace in map(thinned_trace, traces)
        if "meta" in trace
    }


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
