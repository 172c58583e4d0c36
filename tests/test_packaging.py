import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from harness.client import Client, Connection
from harness.processes import ROOT, WITH_JOB_ROUTES, web
from support.dashboard import price_file
from support.deployment import can_fit


@pytest.mark.slow
def test_a_wheel_serves_and_fits_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "node_modules", "*.egg-info"),
    )
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run(
        [*pip, "wheel", "--no-deps", "--no-build-isolation", "--no-index", "-w", tmp_path, source], check=True
    )
    [wheel] = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"svdash", "sv_core"}
    assert "svdash/charts.py" in names
    assert {f"svdash/{path.relative_to(ROOT).as_posix()}" for path in (ROOT / "assets").rglob("*.*")} <= set(
        names
    )
    for folder, place in [
        ("sv_core", ""),
        *((name, "svdash/") for name in ("callbacks", "layouts", "service")),
    ]:
        files = {place + path.relative_to(source).as_posix() for path in (source / folder).rglob("*.*")}
        assert files <= set(names)
    [metadata] = [name for name in names if name.endswith("/METADATA")]
    assert b"License-Expression: MIT" in zipfile.ZipFile(wheel).read(metadata)
    assert any(name.endswith("/licenses/LICENSE") for name in names)
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--target", site, wheel], check=True)

    command = [sys.executable, str(site / "bin" / "svdash")]
    with web(tmp_path, command, PYTHONPATH=str(site)) as server:
        client = Client(server.url)
        assert client.ask("select", {"source": {"sample": "sp500"}, "span": ["1970-01-03", "2010"]})[
            "selection"
        ]["is_paper"]
        assert Connection(server.url).send("assets/core/store.js")[0] == 200
    with web(
        tmp_path, WITH_JOB_ROUTES, PYTHONPATH=os.pathsep.join([str(site), str(ROOT / "benchmarks")])
    ) as server:
        assert can_fit(Client(server.url))
        assert all(str(site) in process.cmdline()[1] for process in server.job_processes())

    (tmp_path / "prices.csv").write_bytes(price_file())
    fitted = subprocess.run(
        [*command, "fit", "prices.csv", "--json"],
        cwd=tmp_path,
        env={"PYTHONPATH": str(site)},
        capture_output=True,
        check=True,
    )
    assert json.loads(fitted.stdout)["data"]["count"] == 1500
