"""Serving before the app is loaded, so that a browser loads Plotly while Python imports its libraries."""

import threading
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from .headers import SECURITY_HEADERS

PAGE_OPENING = '<!DOCTYPE html>\n<html lang="en">\n<head>'
_PLOTLY = "_head-start/plotly.min.js"


class HeadStart:
    """A WSGI application. Until it is given the real one, the page's opening is sent, and all else waits."""

    def __init__(self, prefix: str) -> None:
        self._prefix, self._loaded = prefix, threading.Event()

    def hand_over_to(self, app: WSGIApplication) -> None:
        self._app = app
        self._loaded.set()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(kind: str) -> None:
            start_response("200 OK", [("Content-Type", f"{kind}; charset=utf-8"), *SECURITY_HEADERS.items()])

        path = environ.get("PATH_INFO") if environ["REQUEST_METHOD"] == "GET" else None
        if path == self._prefix + _PLOTLY:
            plotly = find_spec("plotly")
            assert plotly and plotly.origin
            script = (Path(plotly.origin).parent / "package_data/plotly.min.js").read_bytes()
            start("text/javascript")
            return [script]
        if path == self._prefix and not self._loaded.is_set():
            start("text/html")
            return self._page(environ)
        self._loaded.wait()
        return self._app(environ, start_response)

    def _page(self, environ: WSGIEnvironment) -> Iterator[bytes]:
        """Dash's graphs take the Plotly that they find, and load no other."""
        yield f'{PAGE_OPENING}<script src="{self._prefix}{_PLOTLY}"></script>'.encode()
        self._loaded.wait()
        from werkzeug.wrappers import Response

        yield (
            Response.from_app(self._app, environ, buffered=True)
            .get_data()
            .removeprefix(PAGE_OPENING.encode())
        )
