"""Programs and files that some tests need. `scripts/run.py test` installs the programs where it can."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest


def require(program):
    """Skips the test without the program, except in CI, where it must fail."""
    if not shutil.which(program) and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")


THIRD_PARTY = Path(__file__).resolve().parents[3] / "shared"
"""Data that the project cannot ship, in a folder beside the checkout."""


def real_series(name: str) -> Path:
    file = THIRD_PARTY / "series" / "other" / name
    if not file.exists():
        pytest.skip(f"{name} is not here")
    return file


def compile_latex(body, folder, preamble=""):
    """Twice, so that the captions are also read back from the list of tables. Returns the log."""
    require("pdflatex")
    source = rf"\documentclass{{article}}{preamble}\begin{{document}}\listoftables {body}\end{{document}}"
    (folder / "table.tex").write_text(source, encoding="utf-8")
    command = [
        "pdflatex",
        "-draftmode",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "table",
    ]
    for _ in range(2):
        run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
        assert run.returncode == 0, run.stdout[-1500:]
    log = (folder / "table.log").read_text(errors="replace")
    assert "Missing character" not in log
    return log
