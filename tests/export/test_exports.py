import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sv_core as sv
from sv_core.export.saved_fit import fit_from_dict, fit_from_json, fit_to_dict, fit_to_json
from sv_core.export.tables import table_csv, table_latex
from sv_core.latex import latex_text

RELEASED = Path(__file__).with_name("fit-format-1.json")
"""Written by the first release. Every later one must open it; never write it anew."""


def named(name):
    result = sv.load_fit(RELEASED)
    return replace(result, data=replace(result.data, name=name))


def assert_kept(path):
    """Saved again, the fit holds all that the file did. The findings are worded anew from the rest."""
    saved, again = json.loads(path.read_text()), json.loads(fit_to_json(sv.load_fit(path)))
    assert saved.pop("options").items() <= again["options"].items()
    kept = saved.keys() - {"format_version", "findings"}
    assert {key: again[key] for key in kept} == {key: saved[key] for key in kept}
    assert again["findings"]


def test_the_first_format_opens_whole():
    assert_kept(RELEASED)


def test_the_second_format_opens_whole():
    assert_kept(RELEASED.with_name("fit-format-2.json"))


@pytest.mark.parametrize(
    "options", [{}, {"method": "paper", "acf_lags": (5, 30)}, {"method": "likelihood", "shock": "student"}]
)
def test_a_saved_fit_comes_back_the_same(simulated, tmp_path, options):
    result = sv.fit(simulated, fixed={"mu": 0}, bootstrap=20, **options)
    sv.save_fit(result, tmp_path / "fit.json")
    back = sv.load_fit(tmp_path / "fit.json")
    assert (back.params, back.options, back.data) == (result.params, result.options, result.data)
    assert back.table.equals(result.table)
    assert back.summary() == result.summary()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xff\x00", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[]", "not a saved"),
        (b'{"format": "svdash-fit", "format_version": 99}', "Upgrade"),
    ],
    ids=["bytes", "nesting", "other JSON", "newer"],
)
def test_other_files_are_refused(content, words):
    with pytest.raises(sv.DataError, match=words):
        fit_from_json(content)


@given(st.data(), st.sampled_from([None, "text", float("nan"), 10**400, [], {}, [[]], True]))
def test_a_damaged_fit_is_refused_or_still_usable(data, damage):
    saved = node = json.loads(RELEASED.read_text())
    while (
        isinstance(node[key := data.draw(st.sampled_from(sorted(node)))], dict)
        and node[key]
        and data.draw(st.booleans())
    ):
        node = node[key]
    node[key] = damage
    try:
        result = fit_from_dict(saved)
    except sv.DataError:
        return
    assert json.loads(fit_to_json(result)).keys() == fit_to_dict(result).keys()
    assert result.verdict in table_csv(result)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r\n=1", 'a;=1;"=2'])
def test_a_name_cannot_become_a_formula(name):
    text = table_csv(named(name))
    rows = list(csv.DictReader(io.StringIO(text)))
    assert float(rows[5]["estimate"]) == named(name).params.rho_xy
    assert "'" in rows[0]["series"]
    assert not any(piece.lstrip(' "').startswith(tuple("=+-@")) for piece in rows[0]["series"].split(";"))


def test_a_name_cannot_become_latex():
    assert latex_text(r"\input{x} 5% & $a_b^c#~ τ_Y 中") == (
        r"\textbackslash{}input\{x\} 5\% \& \$a\_b\textasciicircum{}c\#\textasciitilde{} $\tau_Y$ ?"
    )
    table = table_latex(named(r"\input{x}"))
    assert r"\input" not in table
    assert table.isascii()
    assert [
        line.count(" & ") for line in table.split("Correlations")[0].splitlines() if line.endswith(r"\\")
    ] == [5] * 11
