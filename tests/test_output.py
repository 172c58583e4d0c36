"""Output on other platforms: legacy encodings, names that are not UTF-8, and files that cannot be written."""

import logging
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sv_core as sv
from sv_core.model.catalogue import TABLE_1
from sv_core.output import write_text
from svdash.launcher import main

QUICK = ["--method", "gmm", "--bootstrap", "0"]


@pytest.fixture
def prices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    closes = 100 * np.exp(sv.simulate(TABLE_1, 700)["return"].cumsum())
    closes.rename("Close").to_csv("prices.csv", index=False)
    return Path("prices.csv")


def python(encoding, *arguments):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "tau_Y -0.98 “y_inf” to inf, Sigma"),
        ("ascii", 'tau_Y -0.98 "y_inf" to inf, Sigma'),
        ("utf-8", "τ_Y −0.98 “y∞” to ∞, Σ"),
    ],
)
def test_a_plain_print_spells_out_what_the_encoding_lacks(encoding, expected):
    said = python(encoding, "-c", f"import sv_core; print({'τ_Y −0.98 “y∞” to ∞, Σ'!a})")
    assert said.stdout.decode(encoding).strip() == expected


def test_a_program_still_hears_of_its_own_text_that_cannot_be_written():
    assert b"UnicodeEncodeError" in python("cp1252", "-c", f"import sv_core; print({'波'!a})").stderr


@pytest.mark.slow
def test_a_redirected_report_is_readable(prices):
    said = python("cp1252", "-m", "svdash", "report", str(prices), *QUICK)
    assert said.returncode == 0 and b"\\u" not in said.stdout + said.stderr and b"tau_" in said.stdout.lower()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_name_that_is_not_utf8_reaches_every_output(prices, capsys):
    odd, missing = os.fsdecode(b"caf\xe9.csv"), os.fsdecode(b"th\xe9.csv")
    Path(odd).write_bytes(prices.read_bytes())
    assert (
        main(["report", odd, missing, "--csv", "t.csv", "--latex", "t.tex", "--processes", "1", *QUICK]) == 0
    )
    assert main(["report", odd, "--html", "r.html", *QUICK]) == 0
    for text in (capsys.readouterr().out, *(Path(name).read_text("utf-8") for name in ("t.csv", "r.html"))):
        assert "caf\ufffd.csv" in text
    fits = sv.fit_many({odd: sv.read_series(odd).returns}, bootstrap=0)
    assert "caf\ufffd.csv" in fits.to_csv() and fits[odd].data.name == "caf\ufffd.csv"


def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch):
    def fill_the_disk(path, content):
        path.open("wb").close()
        raise OSError(28, "No space left on device")

    write_text(tmp_path / "old", "kept")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    for name in ("old", "new"):
        with pytest.raises(sv.DataError, match="No space left"):
            write_text(tmp_path / name, "lost")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "kept"}


def test_a_command_that_waits_for_the_compiler_says_so_once(prices, capsys, monkeypatch):
    def read_after_compiling(*arguments, read=sv.read_series, **options):
        for kernel in "ab":
            logging.getLogger("sv_core.jit").info("Compiling %s", kernel)
        return read(*arguments, **options)

    monkeypatch.setattr(sv, "read_series", read_after_compiling)
    assert main(["inspect", str(prices)]) == 0
    assert capsys.readouterr().err.count("Compiling") == 1


def test_a_command_needs_no_streams(prices, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["report", str(prices), "--csv", "t.csv", *QUICK]) == 0
    assert "prices.csv" in Path("t.csv").read_text("utf-8")
