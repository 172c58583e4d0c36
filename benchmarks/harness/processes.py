"""Starting and stopping svdash, its workers and Redis."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import psutil

from svdash.service.settings import Settings

T = TypeVar("T")

ROOT = Path(__file__).parents[2]
SVDASH = [sys.executable, str(ROOT / "app.py")]
WITH_JOB_ROUTES = [sys.executable, "-m", "harness.job_routes"]
"""For a `Client` that runs jobs."""


def wait_for(condition: Callable[[], T | None], what: str, seconds: float = 120) -> T:
    """The limit only ends a hang; nothing is asserted about speed."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.01)
    return value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


class Service:
    """A process with a log file, which can be stopped and started again on the same port."""

    def __init__(self, command: list[str], folder: Path, port: int | None = None, **settings: str) -> None:
        # Without bytecode, each of a service's processes would compile all the source again.
        dropped = ("SVDASH_", "REDIS_URL", "DASH_", "PORT", "PYTHONDONTWRITEBYTECODE")
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(dropped)}
        self._environment = (
            inherited | {"SVDASH_CACHE_DIR": str(folder), "PYTHONPATH": str(ROOT / "benchmarks")} | settings
        )
        self.cache = Settings.from_environment(self._environment).cache_dir
        self._command, self._folder, self.port = command, folder, port
        self._log = folder / f"{port or id(self)}.log"
        self.url = f"http://127.0.0.1:{port}{settings.get('SVDASH_URL_PREFIX', '')}/"
        self.start()

    def start(self) -> None:
        with self._log.open("ab") as log:
            self.process = psutil.Popen(
                self._command, cwd=self._folder, env=self._environment, stdout=log, stderr=subprocess.STDOUT
            )
        if self.port:
            wait_for(self._listening, f"port {self.port}")

    def _listening(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError(f"{self._command} ended at once:\n{self.log}")
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    @property
    def log(self) -> str:
        return self._log.read_text(errors="replace")

    def family(self) -> list[psutil.Process]:
        with suppress(psutil.NoSuchProcess):
            return [p for p in (self.process, *self.process.children(recursive=True)) if is_alive(p)]
        return []

    def job_processes(self) -> list[psutil.Process]:
        found = []
        for process in self.family():
            with suppress(psutil.Error):
                if "svdash.service.job_process" in process.cmdline():
                    found.append(process)
        return found

    def memory(self) -> int:
        """Resident bytes, with all its children."""
        total = 0
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
        return total

    def stop(self) -> None:
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def web(folder: Path, command: list[str] = SVDASH, **settings: str) -> Service:
    port = free_port()
    return Service([*command, "--no-browser", "--port", str(port)], folder, port, **settings)


def gunicorn(folder: Path, workers: int, module: str = "app", **settings: str) -> Service:
    port = free_port()
    options = [
        "--chdir",
        str(ROOT),
        "--workers",
        str(workers),
        "--threads",
        "4",
        "--bind",
        f"127.0.0.1:{port}",
    ]
    return Service([sys.executable, "-m", "gunicorn", *options, f"{module}:server"], folder, port, **settings)


def worker(folder: Path, **settings: str) -> Service:
    return Service([*SVDASH, "worker"], folder, None, **settings)


def redis(folder: Path, *options: str, tls: bool = False) -> Service:
    port = free_port()
    listening = ["--port", "0", "--tls-port", str(port)] if tls else ["--port", str(port)]
    server = Service(
        ["redis-server", "--bind", "127.0.0.1", *listening, "--save", "", *options], folder, port
    )
    server.url = f"redis://127.0.0.1:{port}/0"
    return server


def peer(folder: Path, kind: str) -> Service:
    port = free_port()
    return Service(
        [sys.executable, str(Path(__file__).with_name("peer_app.py")), kind, str(port)], folder, port
    )
