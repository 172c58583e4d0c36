"""`svdash report` on several series, and the progress bar."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from sv_core.model.catalogue import TABLE_1
from svdash.launcher import main

QUICK = ["--method", "gmm", "--bootstrap", "0", "--processes", "1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    paths = {
        name: sv.simulate(TABLE_1, 1200, seed)["return"] for seed, name in enumerate(["DAX", "SMI", "NEW"])
    }
    prices = 100 * np.exp(pd.DataFrame(paths).cumsum())
    prices.index = pd.bdate_range("2001-01-01", periods=1200, name="Date")
    prices.iloc[:1000, 2] = np.nan
    prices.to_csv(tmp_path / "wide.csv")
    for place, column in (("a", "DAX"), ("b", "SMI")):
        (tmp_path / place).mkdir()
        prices[column].rename("Close").to_csv(tmp_path / place / "prices.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_column_gets_a_row_and_the_tables_are_written(capsys, folder, compiled):
    assert main(["report", "wide.csv", "--every-column", "--csv", "t.csv", "--latex", "t.tex", *QUICK]) == 0
    out, err = capsys.readouterr()
    assert "NEW: Not fitted. A fit by this method needs at least 500" in out
    assert "SMI: 1,199 returns; column: SMI" in out
    assert err == ""
    table = pd.read_csv("t.csv", index_col="series")
    assert list(table.index) == ["DAX", "SMI", "NEW"]
    single = sv.fit(sv.read_series("wide.csv", column="SMI"), bootstrap=0)
    assert table.loc["SMI", "tau_y"] == pytest.approx(single.params.tau_y)
    assert "SMI & $" in (folder / "t.tex").read_text()


def test_files_of_one_name_and_a_missing_one_each_get_a_row(capsys):
    assert main(["report", "a/prices.csv", "gone.csv", "b/prices.csv", "--json", *QUICK]) == 0
    first, gone, second = json.loads(capsys.readouterr().out)["series"]
    assert first["name"] != second["name"]
    assert first["fit"]["data"]["fingerprint"] != second["fit"]["data"]["fingerprint"]
    assert second["reading"]["column"] == "Close"
    assert (gone["name"], gone["grade"]) == ("gone.csv", "failed")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["gone.csv", "lost.csv"], "None of the series"),
        (["wide.csv", "--csv", "wide.csv"], "another name"),
        (["wide.csv", "--latex", "nowhere/t.tex"], "folder that exists"),
    ],
)
def test_what_cannot_work_is_refused(capsys, arguments, words):
    assert main(["report", *arguments, *QUICK]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["report", "wide.csv", "--every-column", *QUICK], "Fitted"),
        (["fit", "a/prices.csv", "--bootstrap", "200"], "Bootstrap refit"),
    ],
)
def test_a_terminal_gets_a_bar_and_the_output_stays_clean(arguments, words):
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    code = "import sv_core.progress as p; p._QUIET_SECONDS = 0; from svdash.launcher import main; main()"
    command = [sys.executable, "-c", code, *arguments, "--json"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as run,
        ThreadPoolExecutor() as pool,
    ):
        os.close(theirs)
        output, drawn = pool.submit(run.stdout.read), b""
        with suppress(OSError):  # Linux ends a terminal with an error
            while piece := os.read(ours, 4096):
                drawn += piece
        assert json.loads(output.result())
    os.close(ours)
    assert b"%|" in drawn
    assert words.encode() in drawn
