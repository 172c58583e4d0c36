"""`read_all` says how to read each of its series again."""

import io

import numpy as np
import pandas as pd
import pytest

import sv_core as sv

DATES = pd.bdate_range("2020-01-01", periods=60, name="Date")
WIDE = pd.DataFrame(100 + np.random.default_rng(0).random((60, 2)).cumsum(axis=0), DATES, ["DAX", "SMI"])
PANEL = WIDE.reset_index().melt("Date", var_name="Ticker", value_name="Close")


def workbook():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as writer:
        WIDE.to_excel(writer, sheet_name="Wide")
        PANEL.to_excel(writer, sheet_name="Panel", index=False)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "last_place"),
    [
        (WIDE.to_csv().encode(), {"column": "SMI"}),
        (PANEL.to_csv(index=False).encode(), {"ticker": "SMI"}),
        (workbook(), {"sheet": "Panel", "ticker": "SMI"}),
    ],
    ids=["wide", "panel", "workbook"],
)
def test_a_place_reads_its_series(content, last_place):
    every = sv.read_all(content)
    for name in every:
        place = every.place(name)
        expected = np.diff(np.log(WIDE[name[-3:]]))
        assert np.allclose(sv.read_series(content, **place).returns, expected)
        assert np.allclose(every.read(**place).returns, expected)
    assert place == last_place
