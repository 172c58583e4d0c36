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

_NOT_THE_PAGES = "This is not a request that the page makes. Reload the page."
_TYPES = {"js": "text/javascript", "mjs": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
"""Flask and Dash ask the system, and some Windows registries say text/plain, which `nosniff` makes fatal."""


def harden(app: Dash, manager: JobManager) -> None:
    server: flask.Flask = app.server
    prefix = app.config.routes_pathname_prefix
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    limit_large_requests(server)

    def is_for_dash() -> bool:
        return flask.request.method == "POST" and flask.request.path.startswith(f"{prefix}_dash-")

    @server.before_request
    def admit() -> None:
        request = flask.request
        if request.content_encoding:
            flask.abort(415, "Compressed requests are not accepted, since their size cannot be checked.")
        if request.method == "POST":
            if not isinstance(request.get_json(), dict):  # another site's form cannot send JSON
                flask.abort(400, _NOT_THE_PAGES)
            if is_for_dash():  # so it is a job's, and every web process must sign its handles alike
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
        if is_for_dash() and isinstance(error, LookupError | TypeError | AttributeError):
            return flask.Response(_NOT_THE_PAGES, 400, mimetype="text/plain")
        log_failure(error)
        return flask.Response(UNEXPECTED, 500, mimetype="text/plain")

    @server.get(f"{prefix}health")
    def health() -> tuple[flask.Response, int]:
        try:
            manager.board.heartbeat()  # a write, since a full disk still reads
            entries = manager.board.entries().values()
        except StoreUnavailableError:
            return flask.jsonify(status="store unavailable", version=__version__), 503
        running, waiting = sum(e.running for e in entries), sum(e.waiting for e in entries)
        return flask.jsonify(status="ok", version=__version__, running=running, waiting=waiting), 200
