"""The examples in the docs run, their links lead somewhere, and the reference is complete."""

import re
import shlex

import pytest

import sv_core as sv
from harness.processes import ROOT
from support.dashboard import price_file
from svdash.launcher import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [line for line in lines if re.match(r"svdash (inspect|fit|forecast|compare) ", line)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "prices.csv").write_bytes(price_file(days=2000))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, folder):
    """A comment of the form `# → 1.23` is checked to its last digit."""
    code = "\n".join(blocks(page, "python"))
    checked = re.sub(
        r"^(\S.*?)  # → (-?\d+\.(\d+))",
        lambda m: f"assert round({m[1]}, {len(m[3])}) == {m[2]}  #",
        code,
        flags=re.M,
    )
    names = {}
    exec(checked, names)
    assert names["sv"] is sv


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_command_examples_run(page, folder, capsys):
    for line in commands(page):
        command, _, target = line.partition(" > ")
        assert main(shlex.split(command, comments=True)[1:]) == 0, line
        output = capsys.readouterr().out
        assert "Close" in output
        if target:
            (folder / target.split()[0]).write_text(output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_the_reference_names_everything_public(capsys):
    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    for command in ([], ["fit"], ["forecast"], ["compare"]):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert [name for name in [*sv.__all__, *flags] if name not in reference] == []
