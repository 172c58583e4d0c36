"""Any mix of forms reads back the same, and damage gives a series or an SVError."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support.files import assert_reads_as, bars, lines, xls_file, xlsx_file, zip_file
from sv_core import SVError, read_series

LANGUAGES = [
    (("Date", "Open", "Close", "Volume"), "cp1252"),
    (("Datum", "Eröffnung", "Schlusskurs", "Umsatz"), "cp1252"),
    (("Fecha", "Apertura", "Último", "Vol."), "cp1252"),
    (("Data", "Otwarcie", "Zamknięcie", "Wolumen"), "cp1250"),
    (("Дата", "Открытие", "Закрытие", "Объём"), "cp1251"),
    (("日期", "开盘价", "收盘价", "成交量"), "gb18030"),
    (("日付", "始値", "終値", "出来高"), "cp932"),
]
DATES = [
    *(f"{{d:{code}}}" for code in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y%m%d")),
    *(f"{{d:{code}}}" for code in ("%d-%b-%y", "%b %d, %Y", "%Y-%m-%d 16:00:00-05:00")),
    *("{d.year}/{d.month}/{d.day}", "{serial}", "{unix}", "{unix}000"),
]
NUMBERS = ["{X}", "{X:.2f}", "{X:,.2f}", "{X:de}", "{X:co}", "{X:ch}", "${X:,.2f}", "{X:co} EUR", "{X:.8e}"]
PACKS = [bytes, bytes, lambda data: gzip.compress(data, mtime=0), lambda data: zip_file({"series": data})]


def seeded(examples):
    return settings(max_examples=examples, suppress_health_check=list(HealthCheck))


@st.composite
def written_series(draw):
    """A file before packing, and the closes that it holds."""
    table = bars(
        draw(st.sampled_from([40, 90, 500])),
        seed=draw(st.integers(0, 999)),
        start=draw(st.sampled_from(["1987-06-01", "1999-11-15", "2021-03-01"])),
        freq=draw(st.sampled_from(["B", "D", "W-FRI"])),
        level=draw(st.sampled_from([20.0, 1000.0, 40_000.0])),
    )
    names, legacy = draw(st.sampled_from(LANGUAGES))
    number = draw(st.sampled_from(NUMBERS))
    templates = (draw(st.sampled_from(DATES)), number.replace("X", "o"), number.replace("X", "c"), "{v}")
    columns = [lines(table, template) for template in templates]
    holes = draw(st.sets(st.integers(0, len(table) - 1), max_size=3))
    for hole in holes:
        columns[2][hole] = draw(st.sampled_from(["", "null", "NA", "#N/A", "-", "."]))
    order = draw(st.permutations(range(4)))
    rows = [[columns[at][row] for at in order] for row in range(len(table))]
    rows = [[names[at] for at in order], *(rows[::-1] if draw(st.booleans()) else rows)]
    if draw(st.booleans()):
        rows = [[str(number or ""), *row] for number, row in enumerate(rows)]
    if draw(st.booleans()):
        rows.insert(draw(st.integers(1, len(rows))), [])
    title = draw(
        st.sampled_from([[], [["Index history"], []], [["Prices, daily; as of 2024"], ["Currency", "USD"]]])
    )
    footer = draw(st.sampled_from([[], [[], ["Copyright 2024, a vendor. No warranty."]]]))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows([*title, *rows, *footer])
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", legacy]))
    return text.getvalue().encode(encoding), table["c"].drop(table.index[list(holes)]), names[2]


@st.composite
def damaged(draw, files):
    data = bytearray(draw(files))
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(data)))
        patch = draw(st.binary(max_size=4) | st.sampled_from([b'"', b"\n", b",", b"-", b"e99", b"0" * 30]))
        data[at : at + draw(st.sampled_from([0, len(patch), len(patch), 40, 10**6]))] = patch
    return bytes(data)


def assert_sound_or_refused(file):
    try:
        data = read_series(file)
    except SVError as error:
        assert str(error).endswith(".")
        return
    index = data.returns.index
    assert len(index) and np.isfinite(data.returns).all()
    assert index.is_unique and index.is_monotonic_increasing
    assert isinstance(index, pd.RangeIndex) or (index == index.normalize()).all()
    assert data.column in data.choices.columns


@pytest.mark.slow
@seeded(250)
@given(written_series(), st.sampled_from(PACKS))
def test_any_mix_of_forms_reads_back(written, pack):
    file, prices, column = written
    data = read_series(pack(file))
    assert data.column == column
    assert_reads_as(data, prices)


@pytest.mark.slow
@seeded(200)
@given(damaged(st.builds(lambda written, pack: pack(written[0]), written_series(), st.sampled_from(PACKS))))
def test_damaged_text_gives_a_series_or_an_error(file):
    assert_sound_or_refused(file)


@seeded(30)
@given(damaged(st.sampled_from([xls_file, xlsx_file]).map(lambda book: book(Data=bars(40)["c"].items()))))
def test_a_damaged_workbook_gives_a_series_or_an_error(file):
    assert_sound_or_refused(file)


CELLS = ["", "0", "1", "-1.5", "2,5", "1e300", "5%", "2020", "43831", "20200102", "2020-01-02", "2020-01-03"]
CELLS += [
    "01/02/03",
    "31/31/2020",
    "Jan 20",
    "9:30",
    "Date",
    "Close",
    "Ticker",
    "Year",
    "Month",
    "x",
    '"',
    "é",
]


@pytest.mark.slow
@seeded(400)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=12), st.sampled_from(",; \t"))
def test_a_jumble_of_cells_gives_a_series_or_an_error(rows, delimiter):
    assert_sound_or_refused("\n".join(map(delimiter.join, rows)).encode())
