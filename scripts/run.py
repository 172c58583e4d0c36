"""Set up .venv if need be, then start the page or run the tests. Needs only Python 3.11 or later.

python3 scripts/run.py [OPTIONS]         the same as `svdash [OPTIONS]`
python3 scripts/run.py test [OPTIONS]    the same as `pytest [OPTIONS]`, with Chromium, Redis and pdfLaTeX at hand
python3 scripts/run.py quick [OPTIONS]   the tests that need none of these, in a minute or two
"""

from __future__ import annotations  # so that an old Python gets as far as the message

import hashlib
import os
import platform
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PYTEST = [PYTHON, "-m", "pytest", "--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal"]
NETWORK_SIGNS = r"Retrying|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out|HTTP error"
TOOLS = {"redis-server": "redis-server", "openssl": "openssl", "pdflatex": "texlive-latex-base"}
"""Programs that some tests need, and Debian's package for each."""


class SetupError(Exception):
    """Its message names the cause and the remedy."""


def pip_install(*arguments: str) -> str:
    """What pip said if it failed, or else nothing. Only wheels: a build from source fails late and obscurely."""
    command = [
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--only-binary=:all:",
    ]
    run = subprocess.run([*command, *arguments], cwd=ROOT, capture_output=True, text=True, errors="replace")
    return (run.stdout + run.stderr).strip() or "pip failed." if run.returncode else ""


def lacking_package(said: str) -> str | None:
    """The package for which pip reached its index and found nothing that fits this Python and machine."""
    found = re.search(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible", said)
    if not found or re.search(NETWORK_SIGNS, said):
        return None
    unmet = re.search(r"no matching distributions available for your environment:\s+([\w.-]+)", said)
    return found[1] or (unmet[1] if unmet else "some of the packages")


def cause(said: str) -> str:
    if re.search(r"No space left|Disk quota", said):
        return "The disk is full. Free about 1 GB, then run this again."
    if re.search(r"Permission denied|Access is denied|Read-only file system", said):
        return f"{ROOT} cannot be written. Copy it to a folder of your own, then run this again."
    if re.search(NETWORK_SIGNS, said):
        return "The package index cannot be reached. Check the network and any proxy, then run this again."
    if not (package := lacking_package(said)):
        return "The reason is above."
    python = "Python {}.{}".format(*sys.version_info[:2])
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        remedy = (
            "Numba's compiler is no longer built for Intel Macs: use the Docker image (docs/serving.md). On Apple "
            "silicon, run this script with an arm64 Python."
        )
    else:
        remedy = "Run this script with an earlier Python (3.11 is tested), or use the Docker image (docs/serving.md)."
    return f"The package index has no usable build of {package} for {python} on {sysconfig.get_platform()}. {remedy}"


def unpinned(requirements: str) -> list[str]:
    """The tools that a list names beyond svdash's own dependencies, whose ranges pyproject.toml declares."""
    if requirements == "requirements.txt":
        return []
    lines = (ROOT / requirements).read_text().splitlines()
    return [re.sub(r"==[^;]*", "", line) for line in lines if "==" in line]


def install(requirements: str) -> None:
    """The tested versions, or else the declared ranges. Skipped while the lists and the checkout's place stay."""
    lists = b"".join(
        path.read_bytes() for path in [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    )
    digest, stamp = hashlib.sha256(lists + bytes(ROOT)).hexdigest(), VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", flush=True)
    try:
        venv.create(VENV, with_pip=True)
    except OSError as error:
        raise SetupError(f"{error}\n{cause(str(error))}") from None
    except subprocess.CalledProcessError:
        raise SetupError(
            "This Python cannot make a virtual environment with pip. On Debian or Ubuntu, install python3-venv."
        ) from None
    said = pip_install("-r", requirements, "-e", ".")
    if package := lacking_package(said):
        print(
            f"The tested version of {package} has no build for this system. Trying other versions.",
            flush=True,
        )
        said = pip_install(*unpinned(requirements), "-e", ".")
    if said:
        raise SetupError(f"{said}\n\nThe installation failed. {cause(said)}")
    stamp.write_text(digest)


def apt_install(package: str) -> bool:
    sudo = [] if not hasattr(os, "geteuid") or os.geteuid() == 0 else ["sudo", "-n"]
    if not all(map(shutil.which, ["apt-get", *sudo[:1]])):
        return False
    print(f"Installing {package}.", flush=True)
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    lean = [] if "chromium" in package else ["--no-install-recommends"]  # its sandbox is a recommendation
    subprocess.run([*apt, "update"], check=False)
    return (
        subprocess.run(
            [*apt, "install", "-y", *lean, package], check=False, stdout=subprocess.DEVNULL
        ).returncode
        == 0
    )


def prepare_tests() -> None:
    install("requirements-dev.txt")
    system_chromium = runpy.run_path(str(ROOT / "benchmarks/harness/chromium.py"))["system_chromium"]
    found = system_chromium() or apt_install("chromium-headless-shell") or apt_install("chromium")
    if not found and subprocess.call([PYTHON, "-m", "playwright", "install", "chromium"]):
        raise SetupError("Chromium could not be installed, for the reason above. Set CHROMIUM to one.")
    for program, package in TOOLS.items():
        if not shutil.which(program) and not apt_install(package):
            print(f"{program} is not installed, so the tests that need it cannot run.")


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 (this script is what meets an old Python)
        sys.exit("svdash needs Python 3.11 or later. Run this script with one.")
    try:
        if arguments[:1] == ["test"]:
            prepare_tests()
            return subprocess.call([*PYTEST, *arguments[1:]], cwd=ROOT)
        if arguments[:1] == ["quick"]:
            install("requirements-dev.txt")
            return subprocess.call([*PYTEST, "-m", "not slow", *arguments[1:]], cwd=ROOT)
        install("requirements.txt")
        command = [PYTHON, str(ROOT / "app.py"), *arguments]
        if os.name == "nt":
            return subprocess.call(command)
        os.execv(PYTHON, command)  # so that a signal reaches the server itself
    except SetupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
