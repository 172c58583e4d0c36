"""A lecturer's own material: what a lesson's file means, and each mistake with its line."""

import re

import pytest

from harness.processes import ROOT
from support.dashboard import price_file
from sv_core.errors import DataError
from svdash.callbacks.handout.scenes import why_left_out
from svdash.callbacks.material import LESSONS, Material, served_material
from svdash.launcher import main
from svdash.layouts.formulas import formula, with_formulas
from svdash.layouts.lessons import Choose, Fit, Move
from svdash.layouts.static import static
from svdash.service.own_series import read_files


@pytest.fixture
def read(tmp_path):
    (tmp_path / "Home index.csv").write_bytes(price_file())
    series = read_files([str(tmp_path / "Home index.csv")])

    def material(text, encoding="utf-8"):
        (tmp_path / "week.txt").write_bytes(text.encode(encoding))
        return Material.read(series, [str(tmp_path / "week.txt")])

    return material


WHOLE = """# For the second week.
Title: Long memory
sliders: τ_Z = 0.1, nu = 6
set: overlays = parts, log_value
dates: 1991 to 1995-06
idea: One line,
   and the next: with a colon.
step: drag tau_z to 1.5 (1 to 2)
step: set power = 1
step: Fit without 1992-03, and read tau_y.
question: Why?
answer: Because.

title: Our tails
name: tails
series: nasdaq
tab: Distribution
"""


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_a_file_from_any_editor_gives_its_lessons_before_the_built_in_ones(read, encoding, newline):
    lessons = read(WHOLE.replace("\n", newline), encoding).lessons
    assert [*lessons] == ["long-memory", *LESSONS]
    first, replaced = lessons["long-memory"], lessons["tails"]
    assert (first.pick, first.span, first.params) == (
        "home-index",
        ("1991", "1995-06"),
        {"tau_z": 0.1, "nu": 6},
    )
    assert first.idea == "One line, and the next: with a colon."
    assert first.controls == {"overlays": ["parts", "log_value"]}
    assert first.steps == (
        Move("tau_z", 1.5, (1, 2)),
        Choose("power", "1", "Absolute returns"),
        Fit("tau_y", "1992-03"),
    )
    assert first.questions == (("Why?", "Because."),)
    assert (replaced.title, replaced.pick, replaced.view) == ("Our tails", "nasdaq", "distribution")


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("slider: nu = 5", "Did you mean “sliders:”?"),
        ("Drag it to the left", "is not a field"),
        ("idea: again", "has “idea:” already"),
        ("see:", "Nothing follows"),
        ("series: dax", "Name one of home-index, paper"),
        ("dates: 1991", "Write the dates as in"),
        ("dates: 2050 to 2060", "No returns lie in that range"),
        ("tab: forecasts", "The tab must be one of"),
        ("charts: map", "'leverage'"),
        ("sliders: kappa = 1", "A slider must be one of"),
        ("sliders: nu = 1.5", "nu"),
        ("sliders: nu = nan", "nu"),
        ("sliders: tau_y = 0,07", "with a point in a number"),
        ("set: power = 3", "'1'"),
        ("fit: method = magic", "'gmm'"),
        ("fit: method = bayes, power = 1", "This method has no option power"),
        ("step: wiggle nu", "is not a step"),
        ("step: drag rho_xy to -2", "rho_xy"),
        ("step: drag nu to 5 (6 to 7)", "must hold 5"),
        ("step: fit without Monday", "monday"),
        ("question: Why?", "has no answer"),
        ("answer: Because.", "has no question"),
        ("formula: \\frac{a}{b", "cannot be read"),
        ("see: It is $\\tua$.", "cannot be read"),
        ("title: A", "Give it a “name:”"),
        ("title: Start", "Give it a “name:”"),
    ],
)
def test_a_mistake_is_named_with_its_line(read, mistake, words):
    with pytest.raises(DataError, match=rf"(?i)week\.txt, line 5: .*{re.escape(words)}"):
        read(f"# A comment\ntitle: A\n\nidea: B\n{mistake}\ntry: C\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "line 1: There is no lesson"),
        ("idea: x", "line 1: A lesson starts"),
        ("title: a\nsee: é", "line 2: .* UTF-8"),
    ],
)
def test_a_file_that_holds_no_lessons_says_so(read, text, words):
    with pytest.raises(DataError, match=words):
        read(text, "latin-1")


@pytest.mark.parametrize("command", [["--no-browser", "--port", "0"], ["site", "--html", "out.html"]])
def test_a_mistake_stops_the_command_before_it_serves_or_writes(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SVDASH_LESSONS", "")  # so that it is put back
    monkeypatch.setattr("svdash.callbacks.material.served_material", served_material.__wrapped__)
    (tmp_path / "week.txt").write_text("title: A\nstep: drag nu to fat\n")
    assert main([*command, "--lessons", "week.txt"]) == 2
    said = capsys.readouterr()
    assert said.err.startswith("svdash: week.txt, line 2: ") and not said.out
    assert not (tmp_path / "out.html").exists()


def test_files_of_one_name_get_keys_of_their_own(tmp_path):
    files = [tmp_path / name for name in ("paper.csv", "a b.csv", "A_B.txt", "?.csv")]
    for seed, file in enumerate(files):
        file.write_bytes(price_file(seed, 100))
    assert [*read_files([*map(str, files)])] == ["paper-2", "a-b", "a-b-2", "series"]


def test_the_manuals_lesson_is_sound(read):
    [text] = re.findall(r"```text\n(.*?)```", (ROOT / "docs/teaching.md").read_text(encoding="utf-8"), re.S)
    first = next(iter(read(text.replace("dax.csv", "Home index.csv")).lessons.values()))
    assert first.pick == "home-index" and first.steps and first.questions


def test_each_built_in_lesson_has_a_question_and_all_but_the_forecasts_can_be_handed_out():
    assert all(lesson.questions for lesson in LESSONS.values())
    assert [key for key, lesson in LESSONS.items() if why_left_out(lesson, is_own=False)] == ["forecast"]
    assert "prices" in why_left_out(LESSONS["clustering"], is_own=True)


def test_only_what_stands_between_dollar_signs_is_a_formula():
    assert with_formulas("From $5 to $10, <b>or</b> *more*") == ["From $5 to $10, <b>or</b> *more*"]
    before, middle, after = with_formulas(r"Let $\nu$ fall")
    assert (before, after) == ("Let ", " fall") and "ν" in str(static(middle))
    drawn = str(static(formula(r"\mathbb E[x]\sim\mathcal L\href{https://example.org}{y}")))
    assert all(sign in drawn for sign in "𝔼∼ℒ") and "example" not in drawn
