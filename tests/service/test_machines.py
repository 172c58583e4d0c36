"""Systems unlike this one: other file types, few open files, a port from the platform, a CPU quota."""

import io
import json
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request
from contextlib import ExitStack

import pytest

from harness.client import Client, simulated_source
from harness.processes import ROOT, SVDASH, Service, free_port, wait_for, web
from support.deployment import is_fit_of
from svdash.launcher import main
from svdash.service.settings import Settings


def launcher_after(setup, module="svdash.launcher"):
    return [sys.executable, "-c", f"{setup}; from {module} import main; main()"]


@pytest.mark.slow
def test_scripts_and_styles_keep_their_types_whatever_the_system_says(tmp_path):
    setup = "import mimetypes as m; [m.add_type('text/plain', end) for end in ('.js', '.css', '.svg')]"
    with web(tmp_path, launcher_after(setup), SVDASH_URL_PREFIX="/sv") as server:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        page = opener.open(server.url).read().decode()
        paths = re.findall(r'(?:src|href)="/sv/([^"]+)"', page)
        paths.append("assets/core/state.js")
        paths.append("_dash-component-suites/plotly/package_data/plotly.min.js")
        kinds = {
            (
                path.partition("?")[0].rpartition(".")[2],
                opener.open(server.url + path).headers.get_content_type(),
            )
            for path in paths
        }
    assert kinds == {("js", "text/javascript"), ("mjs", "text/javascript"), ("css", "text/css")}


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on open files")
@pytest.mark.parametrize("hard", [256, 4096])
def test_a_crowd_at_a_low_file_limit_breaks_no_fit(tmp_path, compiled, hard):
    setup = f"import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (256, {hard}))"
    with (
        web(tmp_path, launcher_after(setup, "harness.job_routes"), SVDASH_JOBS="2") as server,
        ExitStack() as crowd,
    ):
        client, source = Client(server.url), simulated_source(1)
        sockets = [
            crowd.enter_context(socket.create_connection(("127.0.0.1", server.port), 60)) for _ in range(300)
        ]
        for one in sockets:
            one.sendall(b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert is_fit_of(client.finish(client.fit(source, bootstrap=0)), source)
        assert {one.recv(12) for one in sockets} == {b"HTTP/1.1 200"}
        assert "Too many open files" not in server.log
        assert ("ulimit -n" in server.log) == (hard == 256)


@pytest.mark.slow
def test_the_server_and_the_images_health_check_follow_port(tmp_path):
    check = json.loads(re.search(r'^ +CMD (\["python".*)', (ROOT / "Dockerfile").read_text(), re.M)[1])
    port = free_port()
    settings = {"PORT": str(port), "SVDASH_URL_PREFIX": "/sv/"}

    def healthy():
        return (
            subprocess.run(
                [sys.executable, *check[1:]], env=os.environ | settings, capture_output=True
            ).returncode
            == 0
        )

    with Service([*SVDASH, "--no-browser"], tmp_path, port, **settings):
        assert healthy()
    assert not healthy()


@pytest.mark.parametrize("port", ["tcp://host:80", "70000", "-1"])
def test_a_bad_port_is_named(monkeypatch, capsys, port):
    monkeypatch.setenv("PORT", port)
    assert main(["--no-browser"]) == 2
    assert "PORT must be" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("files", "jobs"),
    [
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="control groups are Linux's")
def test_a_containers_cpu_quota_bounds_the_jobs(monkeypatch, files, jobs):
    from loky.backend import context

    files = {f"/sys/fs/cgroup/{name}": text for name, text in files.items()}
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)))
    monkeypatch.setattr(os.path, "exists", lambda path: path in files)
    monkeypatch.setattr(context, "open", lambda path: io.StringIO(files[path]), raising=False)
    assert Settings.from_environment({}).jobs == jobs


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_the_server_ends_quietly_when_it_is_told_to(tmp_path, sign):
    setup = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    with web(tmp_path, launcher_after(setup)) as server:
        wait_for(lambda: "svdash is at" in server.log, "the address")
        server.process.send_signal(sign)
        assert server.process.wait(60) == 0 and "Traceback" not in server.log
