"""What every response passes through: security headers, size limits, plain errors, and the health route."""

import os

import flask
from dash import Dash
from werkzeug.exceptions import HTTPException

from sv_core.version import __version__

from .failures import UNEXPECTED, log_failure
from .headers import SECURITY_HEADERS
from .limits import MAX_REQUEST_BYTES
from .manager import JobManager
from .store import StoreUnavailableError
from .turns import limit_large_requests

_JOB_ARGUMENTS = frozenset({"cacheKey", "cancelJob", "oldJob"})
_TYPES = {"js": "text/javascript", "mjs": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
"""Flask and Dash ask the system, and some Windows registries say text/plain, which `nosniff` makes fatal."""


def harden(app: Dash, manager: JobManager) -> None:
    server: flask.Flask = app.server
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    limit_large_requests(server)

    @server.before_request
    def admit() -> None:
        request = flask.request
        if request.content_encoding:
            flask.abort(415, "Compressed requests are not accepted, since their size cannot be checked.")
        if request.method == "POST":
            body = request.get_json()
            if not isinstance(body, dict) or str(body.get("output")) not in app.callback_map:
                flask.abort(400, "This is not a request that the page makes. Reload the page.")
            if body["output"].endswith("-outcome.data") or not _JOB_ARGUMENTS.isdisjoint(request.args):
                server.secret_key = os.environ.get("DASH_SECRET_KEY") or manager.shared_secret()

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        rule = flask.request.url_rule
        if rule and response.status_code == 200 and ("/assets/" in rule.rule or "-suites/" in rule.rule):
            response.mimetype = _TYPES.get(flask.request.path.rpartition(".")[2], response.mimetype or "")
        response.headers.update(SECURITY_HEADERS)
        return response

    @server.errorhandler(Exception)
    def explain(error: Exception) -> flask.Response:
        if isinstance(error, HTTPException):
            return flask.Response(error.description, error.code, mimetype="text/plain")
        log_failure(error)
        return flask.Response(UNEXPECTED, 500, mimetype="text/plain")

    @server.get(f"{app.config.routes_pathname_prefix}health")
    def health() -> tuple[flask.Response, int]:
        try:
            manager.board.heartbeat()  # a write, since a full disk still reads
            entries = manager.board.entries().values()
        except StoreUnavailableError:
            return flask.jsonify(status="store unavailable", version=__version__), 503
        running, waiting = sum(e.running for e in entries), sum(e.waiting for e in entries)
        return flask.jsonify(status="ok", version=__version__, running=running, waiting=waiting), 200
