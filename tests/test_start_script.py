"""scripts/run.py, with pip's real words for each way in which an installation fails."""

import importlib.util

import pytest

from harness.processes import ROOT

NO_WHEEL = (
    "ERROR: Could not find a version that satisfies the requirement {0} (from versions: 0.45.1)\n"
    "ERROR: No matching distribution found for {0}"
)
OFFLINE = (
    "WARNING: Retrying (Retry(total=0, connect=None, read=None, redirect=None, status=None)) after connection "
    "broken by 'NewConnectionError'\n" + NO_WHEEL.format("amqp==5.4.2")
)


@pytest.fixture
def script(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("run", ROOT / "scripts/run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.VENV, module.calls, module.replies = tmp_path, [], []
    module.pip_install = lambda *arguments: module.calls.append(arguments) or module.replies.pop(0)
    monkeypatch.setattr(module.venv, "create", lambda *_, **__: None)
    return module


def test_a_pin_without_a_wheel_gives_way_to_the_ranges_once(script):
    script.replies += [NO_WHEEL.format("numpy==2.4.6"), ""]
    script.install("requirements-dev.txt")
    script.install("requirements-dev.txt")
    pinned, ranged = script.calls
    assert "requirements-dev.txt" in pinned
    assert "pytest" in ranged
    assert not any("==" in word or "requirements" in word for word in ranged)


@pytest.mark.parametrize(
    ("replies", "system", "words"),
    [
        ([NO_WHEEL.format("llvmlite<0.51,>=0.50")] * 2, "darwin", "build of llvmlite .* Intel Macs"),
        ([NO_WHEEL.format("numba<0.69,>=0.68")] * 2, "linux", "build of numba .* earlier Python"),
        ([OFFLINE], "linux", "cannot be reached"),
        (["OSError: [Errno 28] No space left on device"], "linux", "disk is full"),
    ],
)
def test_a_failure_names_its_true_cause(script, monkeypatch, replies, system, words):
    monkeypatch.setattr(script.sys, "platform", system)
    monkeypatch.setattr(script.platform, "machine", lambda: "x86_64")
    script.replies += replies
    with pytest.raises(SystemExit, match=words) as ending:
        script.main([])
    assert ("network" in str(ending.value)) == (replies == [OFFLINE])
    assert not list(script.VENV.iterdir())
