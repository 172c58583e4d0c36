"""A batch on the job board, submitted and polled as a web process does it for the page."""

import time
from collections.abc import Callable
from typing import Any

from svdash.service.batches import Part, batch
from svdash.service.board import Board, Status
from svdash.service.manager import JobManager
from svdash.service.settings import Settings
from svdash.service.store import open_store
from svdash.service.tasks import task_name


@batch
def listed_job(order: Any) -> list[Part]:
    return [Part(**part) for part in order]


def part(name: str, source: Any, **form: Any) -> dict[str, Any]:
    return {"name": name, "order": {"source": source, "span": ["", ""], "form": form}}


class Batch:
    def __init__(self, parts: list[dict[str, Any]], **environment: str) -> None:
        settings = Settings.from_environment(environment)
        self.board = Board(open_store(settings), settings)
        self._manager = JobManager(self.board)
        task = task_name(listed_job)
        self._handle = self._manager.start(self._manager.handle_for(task, parts), task, parts)

    def poll(self) -> Status:
        return self._manager.status(self._handle)

    def finish(self, watch: Callable[[Status], object] = id, seconds: float = 3600) -> Status:
        deadline = time.monotonic() + seconds
        while (status := self.poll())["state"] == "working" and time.monotonic() < deadline:
            watch(status)
            time.sleep(0.25)
        return status

    def cancel(self) -> None:
        self._manager.terminate_job(self._handle)
