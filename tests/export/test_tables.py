"""The tables in the programs that open them: pdfLaTeX, and readers of CSV that do and do not know the mark."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sv_core as sv
from support.tools import compile_latex
from sv_core.export.tables import table_csv, table_latex, to_csv
from sv_core.latex import latex_table, latex_text


def named(name):
    result = sv.load_fit(Path(__file__).with_name("fit-format-1.json"))
    return replace(result, data=replace(result.data, name=name))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("Clôture", r"Cl\^{o}ture"),
        ("Clo\u0302ture", r"Cl\^{o}ture"),
        ("Kapanış", r"Kapan\i{}\c{s}"),
        ("Закрытие", "Zakrytie"),
        ("Δ 5 €", r"$\Delta$ 5 EUR"),
        ("ＤＡＸ\u200b", "DAX"),
        ("終値", "??"),
    ],
)
def test_names_stay_readable_in_latex(text, latex):
    assert latex_text(text) == latex


@pytest.mark.slow
@pytest.mark.parametrize("preamble", ["", r"\usepackage[T1]{fontenc}"])
def test_any_name_compiles(tmp_path, preamble):
    characters = [
        chr(code) for code in [*range(0x600), *range(0x1E00, 0x2300), *range(0xFF00, 0xFF60), 0x1F4C8]
    ]
    names = ["".join(characters[at : at + 300]) for at in range(0, len(characters), 300)]
    names += ["Zamknięcie", "long " * 2000, "W" * 1500]
    odd = named("x")
    odd.table.loc["nu", ["std_error", "lower", "upper"]] = [np.nan, 1e-7, np.inf]
    first_in_row = latex_table("", "l", ["a"], [[latex_text(text)] for text in ("[1]", "*", "Łódź")])
    body = "\\clearpage".join([*(table_latex(named(name)) for name in names), table_latex(odd), first_in_row])
    assert body.isascii()
    assert r"$\mbox{--}$ & $[1\times 10^{-7},\ \infty]$" in body
    compile_latex(body, tmp_path, preamble)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_the_csv_has_excels_mark_and_every_column_keeps_its_name_and_place(encoding):
    result = named("Zamknięcie τ")
    content = table_csv(result).encode()
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(content.decode(encoding))))
    assert [row["parameter"] for row in rows] == list(result.table.index)
    assert rows[0]["series"] == "Zamknięcie τ"
    frame = pd.read_csv(io.BytesIO(content), encoding=encoding, index_col=0)
    assert frame.index.name == "parameter"
    assert frame.iloc[:, 0].to_dict() == pytest.approx(result.table["estimate"].to_dict())


def test_another_csv_is_marked_only_if_it_needs_to_be():
    assert to_csv(pd.DataFrame({"lag": [1], "acf": [2]})) == "lag,acf\n1,2\n"
    assert to_csv(pd.DataFrame({"lag": [1], "τ": [2]})) == "\ufefflag,τ,lag\n1,2,1\n"
