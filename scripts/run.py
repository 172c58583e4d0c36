"""Set up .venv if need be, then start the page or run the tests. Needs only Python 3.11 or later.

python3 scripts/run.py [OPTIONS]         the same as `svdash [OPTIONS]`
python3 scripts/run.py test [OPTIONS]    the same as `pytest [OPTIONS]`, with Chromium and Redis at hand
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirements: str) -> None:
    """Skipped while the pinned lists and the checkout's place stay the same."""
    lists = b"".join(
        path.read_bytes() for path in [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    )
    digest, stamp = hashlib.sha256(lists + bytes(ROOT)).hexdigest(), VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", flush=True)
    venv.create(VENV, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "-r", requirements, "-e", "."], cwd=ROOT, check=True)
    stamp.write_text(digest)


def apt_install(package: str) -> bool:
    sudo = [] if not hasattr(os, "geteuid") or os.geteuid() == 0 else ["sudo", "-n"]
    if not all(map(shutil.which, ["apt-get", *sudo[:1]])):
        return False
    print(f"Installing {package}.", flush=True)
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=False)
    return (
        subprocess.run([*apt, "install", "-y", package], check=False, stdout=subprocess.DEVNULL).returncode
        == 0
    )


def prepare_tests() -> None:
    install("requirements-dev.txt")
    system_chromium = runpy.run_path(str(ROOT / "benchmarks/harness/chromium.py"))["system_chromium"]
    if not system_chromium() and not apt_install("chromium"):
        subprocess.run([PYTHON, "-m", "playwright", "install", "chromium"], check=True)
    if not shutil.which("redis-server") and not apt_install("redis-server"):
        print("redis-server is not installed, so the tests of the Celery back end cannot run.")


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 (this script is what meets an old Python)
        sys.exit("svdash needs Python 3.11 or later. Run this script with one.")
    try:
        if arguments[:1] == ["test"]:
            prepare_tests()
            return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
        install("requirements.txt")
        command = [PYTHON, str(ROOT / "app.py"), *arguments]
        if os.name == "nt":
            return subprocess.call(command)
        os.execv(PYTHON, command)  # so that a signal reaches the server itself
    except subprocess.CalledProcessError:
        sys.exit("The installation failed, for the reason above. Check the network, then run this again.")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
