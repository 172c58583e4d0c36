"""One user of the page, without a browser: it sends what the page's scripts and Dash would."""

import http.client
import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count, cycle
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


@dataclass
class Job:
    name: str
    handles: Json


class Client:
    """With several addresses, each request goes to the next one, as behind a load balancer."""

    def __init__(self, *urls: str) -> None:
        self._connections, self._asked = cycle([Connection(url) for url in urls]), count(1)
        found = re.search(r'"end_id":\s*"([^"]+)"', next(self._connections).send("")[1].decode())
        assert found
        self._page = found[1]
        self._outputs = [callback["output"] for callback in self.get("_dash-dependencies")]

    def get(self, path: str) -> Any:
        return next(self._connections).json(path)

    def _call(self, output: str, inputs: Json, state: Json | None = None, **query: str) -> Any:
        def properties(values: Json) -> list[Json]:
            return [
                dict(zip(("id", "property"), key.split("."), strict=True), value=v)
                for key, v in values.items()
            ]

        whole = next(name for name in self._outputs if name.lstrip(".").startswith(output))
        outputs = properties(dict.fromkeys(whole.strip(".").split("...")))
        body = {
            "output": whole,
            "outputs": outputs if whole.startswith("..") else outputs[0],
            "inputs": properties(inputs),
            "state": properties(state or {}),
            "changedPropIds": list(inputs),
        }
        return next(self._connections).json(
            f"_dash-update-component?{urlencode({'endId': self._page} | query)}", body
        )

    def ask(self, name: str, request: Any) -> Json:
        """The reply, with what was put on the page under "shown"."""
        question = request | {"id": next(self._asked)} if isinstance(request, dict) else request
        response = self._call(f"{name}-reply.", {f"{name}-request.data": question})["response"]
        return dict(response.pop(f"{name}-reply")["data"], shown=response)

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

    def _job_call(self, name: str, order: Any, **query: str) -> Any:
        return self._call(
            f"{name}-outcome.", {f"{name}-trigger.data": 1}, {f"{name}-order.data": order}, **query
        )

    def start(self, order: Any, name: str = "fit") -> Job:
        reply = self._job_call(name, order)
        return Job(name, {key: reply[key] for key in ("cacheKey", "job")})

    def fit(self, source: Json, **form: Any) -> Job:
        return self.start({"source": source, "span": ["", ""], "form": form})

    def poll(self, job: Job) -> Json:
        reply = self._job_call(job.name, None, **job.handles)
        outcome = reply.get("response", {}).get(f"{job.name}-outcome", {}).get("data")
        return dict(
            outcome or reply.get("progress", {}).get(f"{job.name}-progress.data") or {"state": "unknown"}
        )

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
        self._call(f"{job.name}-cancel.id", {f"{job.name}-cancel.n_clicks": 1}, cancelJob=job.handles["job"])
