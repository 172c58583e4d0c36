"""The examples in the docs run, their links lead somewhere, and the reference is complete."""

import dataclasses
import inspect
import re
import shlex

import pytest

import sv_core as sv
from harness.processes import ROOT
from support.dashboard import price_file
from sv_core.estimation.options import FIT_OPTIONS, METHODS
from svdash import charts
from svdash.launcher import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MEASUREMENTS = ("validation.md", "performance.md")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [line for line in lines if re.match(r"svdash (?!worker)[a-z]+ ", line)]


@pytest.fixture
def folder(tmp_path, monkeypatch, page):
    """The README's examples run as they stand. The other pages speak of the reader's own prices.csv."""
    if page.name != "README.md":
        (tmp_path / "prices.csv").write_bytes(price_file(days=2000))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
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


@pytest.mark.slow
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


def test_the_places_that_state_the_dynamics_exist():
    text = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+/\w+\.py)` \| (`.*?`) \|", text, re.M)
    assert len(rows) > 10
    for path, names in rows:
        defined = re.findall(r"(?:def|class) (\w+)", (ROOT / "sv_core" / path).read_text(encoding="utf-8"))
        assert set(code_spans(names)) <= set(defined), path


def code_spans(text):
    """What stands between backticks, outside the examples: to be used there is not to be explained."""
    return re.findall(r"`([^`]+)`", re.sub(r"```.*?```", "", text, flags=re.DOTALL))


def documented_names(text):
    """The names that open a code span and end there, or go on with their arguments."""
    return {
        found[1] for span in code_spans(text) if (found := re.fullmatch(r"(?:sv\.)?(\w+)(\(.*)?", span, re.S))
    }


def test_the_reference_names_everything_public(capsys):
    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    reference = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert set(sv.__all__) - documented_names(reference) == set()
    spans = " ".join(code_spans(reference))
    names = re.search(r"{([\w,]+)}", help_of())[1].split(",")
    assert set(names) - set(re.findall(r"svdash (\w+)", spans)) == set()
    helps = help_of() + "".join(map(help_of, names))
    flags = set(re.findall(r"^  (--[a-z][a-z-]*)", helps, re.M))
    assert "--json" in flags
    assert flags - set(re.findall(r"--[a-z][a-z-]*", spans)) == set()


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("notebooks.md", charts.__all__),
        ("fitting.md", [*FIT_OPTIONS.keys() - {"periods_per_year"}, *METHODS]),
    ],
)
def test_each_chart_option_and_method_is_on_its_page(page, names):
    assert set(names) - documented_names((ROOT / "docs" / page).read_text(encoding="utf-8")) == set()


def test_the_benchmarks_that_the_docs_name_exist():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES if page.name in MEASUREMENTS)
    quoted = {span.split()[0] for span in code_spans(text) if re.match(r"\w+\.py", span)}
    assert quoted and quoted <= {path.name for path in (ROOT / "benchmarks").glob("*.py")}


def arguments_of(public):
    if dataclasses.is_dataclass(public):
        return [field.name for field in dataclasses.fields(public) if not field.name.startswith("_")]
    return [] if inspect.isclass(public) else list(inspect.signature(public).parameters)


PUBLIC = {name: getattr(sv, name) for name in sv.__all__ if name != "__version__"}
PUBLIC |= {f"charts.{name}": getattr(charts, name) for name in charts.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_help_explains_each_argument_and_has_an_example(name):
    """An argument is explained by an entry that it opens, alone or in a list, or by its name in backticks."""
    public = PUBLIC[name]
    text = inspect.cleandoc(public.__doc__ or "")
    assert ">>>" in text
    prose = "\n".join(part.partition(">>>")[0] for part in text.split("\n\n"))
    entries = re.findall(r"^ *([*\w]+(?:, [*\w]+)*)(?: ?:.*|, default .*)?$", prose, re.M)
    explained = set(re.findall(r"\w+", " ".join(entries))) | set(re.findall(r"`\**(\w+)[`=(]", prose))
    assert [argument for argument in arguments_of(public) if argument not in explained] == []
