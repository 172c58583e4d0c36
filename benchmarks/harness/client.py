"""One user of the page, without a browser: it asks what the page's scripts would. Jobs need job_routes.py."""

import http.client
import json
import time
from collections.abc import Callable
from itertools import cycle
from typing import Any
from urllib.parse import urlencode, urlsplit

import sv_core as sv
from sv_core.model.catalogue import TABLE_1
from svdash.layouts.sliders import DEFAULTS
from svdash.service.series import pack

Json = dict[str, Any]


def simulated_source(seed: int, days: int = 2500) -> Json:
    return {"packed": pack(sv.simulate(TABLE_1, days, seed)["return"], 250)}


class Connection:
    """Kept open between requests, as a browser's is."""

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        self._http, self._prefix = http.client.HTTPConnection(parts.netloc, timeout=120), parts.path

    def send(self, path: str, body: Any = None) -> tuple[int, bytes]:
        content = None if body is None else json.dumps(body).encode()
        request = ("GET" if body is None else "POST", self._prefix + path, content)
        try:
            return self._exchange(*request)
        except ConnectionError:  # the server closed an idle connection
            self._http.close()
            return self._exchange(*request)

    def _exchange(self, method: str, path: str, content: bytes | None) -> tuple[int, bytes]:
        self._http.request(method, path, content, {"Content-Type": "application/json"})
        response = self._http.getresponse()
        return response.status, response.read()

    def json(self, path: str, body: Any = None) -> Any:
        status, content = self.send(path, body)
        if status >= 400:
            raise RuntimeError(f"{status} for {path[:40]}: {content[:200]!r}")
        return json.loads(content) if content else {}


Job = str
"""A handle."""


class Client:
    """With several addresses, each request goes to the next one, as behind a load balancer."""

    def __init__(self, *urls: str) -> None:
        self._connections = cycle([Connection(url) for url in urls])

    def get(self, path: str, body: Any = None) -> Any:
        return next(self._connections).json(path, body)

    def ask(self, name: str, request: Any) -> Json:
        """The reply, with what it would put on the page under "props"."""
        return {"props": {}, **self.get(f"api/ask/{name}", request)}

    def slide(self, **changes: Any) -> Any:
        view = {"periods_per_year": 250, "max_lag": 250, "overlays": []}
        return self.get(
            "api/curves?" + urlencode({"q": json.dumps({"params": DEFAULTS | changes, "view": view})})
        )

    def draft(self, scene: str, **changes: Any) -> Any:
        """`scene` is from the reply to a tab's whole question."""
        return self.get(
            "api/draft?" + urlencode({"q": json.dumps({"scene": scene, "params": DEFAULTS | changes})})
        )

    def start(self, order: Any, name: str = "fit") -> Job:
        return str(self.get(f"jobs/start/{name}", {"order": order}))

    def fit(self, source: Json, **form: Any) -> Job:
        return self.start({"source": source, "span": ["", ""], "form": form})

    def poll(self, job: Job) -> Json:
        return dict(self.get(f"jobs/status/{job}"))

    def finish(
        self, job: Job, pause: float = 0.05, seconds: float = 300, meanwhile: Callable[[], object] = list
    ) -> Json:
        """`meanwhile` can poll other jobs, whose tickets would otherwise lapse."""
        deadline = time.monotonic() + seconds
        while (status := self.poll(job))["state"] == "working" and time.monotonic() < deadline:
            meanwhile()
            time.sleep(pause)
        return status

    def cancel(self, job: Job) -> None:
        self.get(f"jobs/cancel/{job}", {})
