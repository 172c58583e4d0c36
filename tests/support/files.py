"""Small price files, written in many forms from one known series."""

import io
import re
import zipfile
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import xlwt


def bars(count=300, seed=0, start="2019-11-04", freq="B", level=1000.0):
    """Open, high, low, close and volume, rounded to cents. `adj` is the close before dividends."""
    rng = np.random.default_rng(seed)
    close = level * np.exp(np.cumsum(0.01 * rng.standard_normal(count)))
    previous = np.r_[level, close[:-1]]
    opening = previous * np.exp(0.002 * rng.standard_normal(count))
    table = pd.DataFrame(
        {
            "o": opening,
            "h": np.maximum(opening, close) * (1.001 + 0.005 * rng.random(count)),
            "l": np.minimum(opening, close) * (0.999 - 0.005 * rng.random(count)),
            "c": close,
            "prev": previous,
        },
        index=pd.date_range(start, periods=count, freq=freq),
    ).round(2)
    table["adj"] = (table["c"] * 0.99 ** (np.arange(count)[::-1] // 60)).round(4)
    table["v"] = rng.integers(100_000, 9_000_000, count)
    table["r"] = table["c"] / table["prev"] - 1
    return table


class Figure(float):
    """A number with more format codes: `de` 1.234,56, `fr` 1 234,56, `ch` 1'234.56 and `co` 1234,56."""

    def __format__(self, code):
        marks = {"de": ".,", "fr": "\xa0,", "ch": "'.", "co": ("", ",")}.get(code)
        if marks is None:
            return format(float(self), code)
        return f"{float(self):,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})


def lines(table, template):
    """A line a row. The template sees the columns, the date `d`, its `serial` and `unix`, and row `n`."""
    return [template.format(**vars(row)) for row in _rows(table)]


def _rows(table):
    for n, (d, row) in enumerate(zip(table.index, table.to_dict("records"), strict=True), start=1):
        figures = {name: Figure(value) if isinstance(value, float) else value for name, value in row.items()}
        serial = (d - pd.Timestamp("1899-12-30")).days
        yield SimpleNamespace(d=d, n=n, serial=serial, unix=int(d.timestamp()), **figures)


def text_file(table, header, template, footer="", encoding="utf-8", newest_first=False):
    body = lines(table, template)
    parts = [header, *(body[::-1] if newest_first else body), footer]
    return "\n".join(part for part in parts if part).encode(encoding)


def closes_file(prices):
    """The plainest file: ISO dates and a close."""
    return prices.rename("Close").to_csv(index_label="Date").encode()


def xlsx_file(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    file = io.BytesIO()
    book.save(file)
    # Without the time of saving, so that a seeded test sees the same bytes in every run.
    with zipfile.ZipFile(file) as saved:
        parts = {name: saved.read(name) for name in saved.namelist()}
    parts["docProps/core.xml"] = re.sub(
        rb"\d{4}-[\d:T-]+Z", b"2000-01-01T00:00:00Z", parts["docProps/core.xml"]
    )
    return zip_file(parts)


def xls_file(**sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, cell in enumerate(row):
                sheet.write(y, x, cell, *([as_date] if isinstance(cell, pd.Timestamp) else []))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zip_file(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def assert_reads_as(data, prices, dated=True):
    """The returns are those of the prices, worked out with pandas alone."""
    expected = np.log(prices / prices.shift()).iloc[1:]
    np.testing.assert_allclose(data.returns.to_numpy(), expected.to_numpy(), rtol=0, atol=1e-11)
    if dated:
        assert list(data.returns.index) == list(expected.index)
        assert data.first_date == f"{prices.index[0]:%Y-%m-%d}"
    else:
        assert data.returns.index.equals(pd.RangeIndex(len(expected)))


def note_with(data, *words):
    """The one note that holds all the words."""
    notes = [note for note in data.notes if all(word in note for word in words)]
    assert len(notes) == 1, data.notes
    return notes[0]
