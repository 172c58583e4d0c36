"""The routes under api/. A plain route spares each question a pass through Dash's renderer."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import flask
from plotly.io.json import to_json_plotly

from sv_core.errors import SVError
from sv_core.model.quantities import in_symbols

from ..layouts.figures.screen import Screen, suited
from ..layouts.figures.thinning import thin_charts
from ..layouts.static import static
from ..service.failures import UNEXPECTED, log_failure, refusal
from ..service.inputs import mapping
from ..service.series import SeriesMissingError, series_from
from .context import Context, Memo
from .exact_curves import exact_curves
from .question import Answer, Question
from .tabs import TABS_AND_CARDS

_MAX_QUERY = 2000

Answerer = Callable[[Question], Answer]


def add_routes(server: flask.Flask, prefix: str, context: Context, questions: Mapping[str, Answerer]) -> None:
    server.add_url_rule(f"{prefix}api/ask/<name>", "ask", partial(_ask, context, questions), methods=["POST"])
    server.add_url_rule(f"{prefix}api/draft", "draft", partial(_draft, context))
    server.add_url_rule(f"{prefix}api/curves", "curves", partial(_curves, Memo(size=128)))


def _json(text: str) -> flask.Response:
    return flask.Response(text, mimetype="application/json")


def _query() -> str:
    return flask.request.args.get("q", "")[:_MAX_QUERY]


def _ask(context: Context, questions: Mapping[str, Answerer], name: str) -> flask.Response:
    """The answer's reply, with the props to set under "props". Every question gets a reply, if only an "error"."""
    if name not in questions:
        flask.abort(404, "This is not a question that the page asks. Reload the page.")
    try:
        request = flask.request.get_json()
        if resent := request.pop("resent", None):
            series_from(resent, ["", ""])  # refuses a damaged one
            context.reference(resent)
        answer, screen = questions[name](Question(context, request)), Screen.of(request)
        props: dict[str, dict[str, Any]] = {}
        for address, value in answer.props.items():
            identifier, prop = address.split(".")
            shown = static(thin_charts(value, request.get("zoom"))) if prop == "children" else value
            props.setdefault(identifier, {})[prop] = suited(shown, screen)
        return _json(to_json_plotly(answer.reply | {"props": props}))
    except SeriesMissingError:
        return flask.jsonify(
            missing=True, error="The server keeps losing this series. Try again in a moment."
        )
    except SVError as error:
        return flask.jsonify(error=refusal(error))
    except Exception as error:
        log_failure(error)
        return flask.jsonify(error=UNEXPECTED)


def _draft(context: Context) -> flask.Response:
    """An empty reply leaves it to the whole answer, which can explain an error and fetch a lost series."""
    with suppress(SVError, SeriesMissingError, json.JSONDecodeError, RecursionError):
        request = mapping("request", json.loads(_query()))
        if held := context.held_questions.get(request.get("scene")):
            params = mapping("parameters", request.get("params"))
            question = Question(context, held.request | {"params": params}, held.kept)
            return _json(json.dumps(TABS_AND_CARDS[held.tab].drafted(question)))
    return _json("{}")


def _curves(remember: Memo) -> flask.Response:
    query = _query()

    def compute() -> str:
        try:
            return json.dumps(exact_curves(mapping("request", json.loads(query))))
        except SVError as error:
            return json.dumps({"error": in_symbols(str(error))})
        except (json.JSONDecodeError, RecursionError):
            return json.dumps({"error": "The query q must be JSON with params and view."})

    return _json(remember(query, compute))
