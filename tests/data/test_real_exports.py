"""Real exports and their right readings. They are third-party data, kept outside the repository."""

import json

import pytest

from support.tools import THIRD_PARTY
from sv_core import read_series

FOLDER = THIRD_PARTY / "files"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8")) if FOLDER.is_dir() else []


@pytest.mark.skipif(not EXPECTED, reason="the real exports are not here")
@pytest.mark.parametrize("expected", EXPECTED, ids=[expected["name"] for expected in EXPECTED])
def test_real_export(expected):
    choices = {key: expected.get(key) for key in ("column", "kind", "ticker") if expected["needs_choice"]}
    data = read_series(FOLDER / expected["name"], **choices)
    returns = data.returns
    assert (data.kind, data.column) == (expected["kind"], expected["column"] or "column 1")
    assert (data.first_date, data.last_date) == (expected["first_date"], expected["last_date"])
    assert (len(returns), (returns == 0).sum()) == (expected["n_returns"], expected["n_zero_returns"])
    assert returns.sum() == pytest.approx(expected["sum_log_returns"], abs=1e-10)
    assert returns.std(ddof=0) == pytest.approx(expected["std_log_returns"], rel=1e-10)
    assert returns.min() == pytest.approx(expected["min_log_return"], abs=1e-12)
    assert data.dropped.get("missing value", 0) == expected["n_missing_dropped"]
    assert data.dropped.get("non-positive price", 0) == expected["n_nonpositive_dropped"]
    assert any("reversed" in note for note in data.notes) == (expected["file_order"] == "descending")
    assert not any("split" in note for note in data.notes)
