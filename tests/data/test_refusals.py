import gzip
import io
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

from support.files import xls_file, xlsx_file, zip_file
from sv_core import DataError, read_series
from sv_core.data.formats import isolation
from sv_core.data.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES, MEGABYTE

ROWS = [("Date", "Close"), ("2020-01-02", 10.5), ("2020-01-03", 11.5)]


def with_sheet_edited(old, new):
    with zipfile.ZipFile(io.BytesIO(xlsx_file(Data=ROWS))) as archive:
        return zip_file({name: archive.read(name).replace(old, new) for name in archive.namelist()})


REFUSALS = {
    "empty": (lambda: b"", "empty"),
    "blank": (lambda: b"\xef\xbb\xbf \r\n", "no table"),
    "pdf": (lambda: b"%PDF-1.7\n1 0 obj", "PDF"),
    "png": (lambda: b"\x89PNG\r\n\x1a\n" + bytes(99), "picture"),
    "jpeg": (lambda: b"\xff\xd8\xff\xe0", "picture"),
    "json": (lambda: b'{"Note": "25 requests a day"}', "JSON holds no table.*25 requests"),
    "noise": (lambda: np.random.default_rng(0).bytes(5000), "neither text nor a workbook"),
    "error page": (lambda: b"<!DOCTYPE html><h1>404</h1>", "no table"),
    "document": (lambda: zip_file({"[Content_Types].xml": "", "word/document.xml": ""}), "document"),
    "words": (lambda: b"name,city\nAda,London\n", "no column of numbers"),
    "header only": (lambda: b"Date,Close\n", "no column of numbers"),
    "dates only": (lambda: b"Date\n2020-01-02\n2020-01-03\n", "no column of numbers"),
    "one price": (lambda: b"Date,Close\n2020-01-02,10\n", "gives no return"),
    "empty zip": (lambda: zip_file({}), "empty"),
    "zipped pdf": (lambda: zip_file({"a.pdf": "%PDF"}), "a.pdf.*PDF"),
    "cut gzip": (lambda: gzip.compress(b"1\n" * 999)[:-9], "damaged"),
    "cut xlsx": (lambda: xlsx_file(Data=ROWS)[:900], "damaged"),
    "cut xls": (lambda: xls_file(Data=ROWS)[:900], "damaged"),
    "nested": (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1")))), "within archives"),
    "many files": (lambda: zip_file({f"{n}.csv": "1" for n in range(1001)}), "too many files"),
    "bytes": (lambda: b"1" * (MAX_FILE_BYTES + 1), "25 MB"),
    "rows": (lambda: b"1\n" * (MAX_ROWS + 1), "1,000,000 rows"),
    "columns": (lambda: b"1,2.5," * 3000 + b"\n", "5,000 columns"),
    "cells": (lambda: (b"1;" * 4000 + b"\n") * 3100, "12,000,000 cells"),
    "line": (lambda: b"1," * 5_000_000, "line of the file is longer"),
    "far cell": (lambda: with_sheet_edited(b'r="B3"', b'r="XFD1048576"'), "far-away cell"),
    "fairly far cell": (lambda: with_sheet_edited(b'r="B3"', b'r="J900000"'), "far-away cell"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusal_names_the_cause(name, capfd):
    make, cause = REFUSALS[name]
    with pytest.raises(DataError, match=cause):
        read_series(make())
    assert capfd.readouterr().err == ""


def test_what_is_not_a_file(tmp_path):
    for source in (tmp_path / "absent.csv", tmp_path, "a\0b", None, 3):
        with pytest.raises(DataError, match=r"cannot be opened|not a file"):
            read_series(source)


@pytest.mark.parametrize("member", [None, "a.csv", "xl/workbook.xml"])
def test_a_huge_content_is_refused_in_bounded_memory(member):
    if member is None:
        file = gzip.compress(bytes(10 * MEGABYTE)) * 200
    else:
        file = zip_file({member: bytes(MAX_UNPACKED_BYTES + 1)})
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match="unpacks to more than 100 MB"):
            read_series(file)
        assert tracemalloc.get_traced_memory()[1] < 1.3 * MAX_UNPACKED_BYTES
    finally:
        tracemalloc.stop()


def test_a_zip_that_understates_its_size_is_refused():
    file = bytearray(zip_file({"a.csv": b"1.5\n" * 100_000}))
    struct.pack_into("<I", file, file.rfind(b"PK\x01\x02") + 24, 40)
    with pytest.raises(DataError, match="damaged"):
        read_series(file)


def test_a_workbook_that_takes_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(isolation, "MAX_CONVERSION_SECONDS", 1e-4)
    with pytest.raises(DataError, match="seconds to open"):
        read_series(xlsx_file(Data=ROWS))
