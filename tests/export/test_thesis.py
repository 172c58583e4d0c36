"""What goes into a thesis: LaTeX with labels, the matched lags, and the references."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest

import sv_core as sv
from support.tools import compile_latex
from sv_core.estimation.reading.latex_tables import fits_latex
from sv_core.export.tables import table_csv
from sv_core.model.catalogue import TABLE_1_AS_PRINTED


@pytest.fixture(scope="module")
def data():
    return sv.load_sample("nasdaq")


@pytest.fixture(scope="module")
def fits(data):
    options = [{"bootstrap": 20}, {"acf_lags": (1, 100)}, {"fixed": {"z_inf": 0}}, {"power": 1}]
    return [sv.fit(data, **{"bootstrap": 0} | each) for each in options]


def test_one_fit_gives_its_table_and_its_matrix(fits, tmp_path):
    text = fits[0].to_latex(tmp_path / "fit.tex")
    assert (tmp_path / "fit.tex").read_text() == text
    assert re.findall(r"\\label\{(.*)\}", text) == [
        f"tab:nasdaq-composite-gmm-{end}" for end in ("estimates", "correlations")
    ]
    assert max(map(len, re.findall(r"\\caption\{(.*)\}", text))) < 70
    assert f"{fits[0].correlation['y_inf']['z_inf']:.2f}" in text.split("Correlations")[1]
    assert f"autocorrelation at lags {fits[0].matched.acf_first_lag:.0f}--250" in text


@pytest.mark.slow
def test_one_fit_and_several_compile_within_the_page(fits, tmp_path):
    several = fits_latex(fits, {"The paper": TABLE_1_AS_PRINTED})
    assert all(
        words in several
        for words in ("(4) GMM, absolute returns", "no slow factor", "lags 1--100", "$4.15$ ($0.01$)")
    )
    log = compile_latex(several + fits[3].to_latex(), tmp_path)
    assert not re.search("Overfull|too large|multiply", log)


def test_every_export_gives_the_lags_and_a_bound_whole(fits, data):
    assert pd.read_csv(io.StringIO(table_csv(fits[1])))[["acf_first_lag", "acf_last_lag"]].iloc[
        0
    ].tolist() == [1, 100]
    many = sv.fit_many({"a": data}, bootstrap=0, processes=1)
    assert many.table["acf_first_lag"]["a"] == fits[0].matched.acf_first_lag
    for text in (many.to_latex(), many.summary()):
        assert all(words in text for words in ("[4.05,", "at its lower bound", "autocorrelation at lags"))


def test_every_export_says_what_is_too_short_to_tell(data):
    short = sv.fit(data.returns[-120:], "bayes")
    assert short.support["tau_z"] == "prior"
    for text in (short.to_latex(), short.summary(), table_csv(short), short._repr_html_().split("<table")[1]):
        assert "too short to tell" in text


def test_the_citations_name_this_version():
    root = Path(__file__).parents[2]
    assert f"\nversion: {sv.__version__}\n" in (root / "CITATION.cff").read_text()
    assert f"Version {sv.__version__}" in (root / "docs/paper.md").read_text()
