"""An upload is parsed once, whichever of its series is chosen afterwards."""

import base64
import io
from types import SimpleNamespace

import pandas as pd
import pytest

import sv_core as sv
from support.dashboard import wide_file
from sv_core.data import reader
from sv_core.data.cleaning import extraction
from svdash.callbacks.question import Question
from svdash.callbacks.uploads import dataset, read
from svdash.service import parsed_files
from svdash.service.parsed_files import ParsedFiles
from svdash.service.series import SeriesMissingError

WIDE = wide_file(A=300, B=200)
PANEL = (
    pd.read_csv(io.BytesIO(WIDE)).melt("Date", None, "Ticker", "Close").dropna().to_csv(index=False).encode()
)


def count_calls(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(name) or original(*arguments))
    return calls


def _read(files, request):
    return read(Question(SimpleNamespace(files=files), request))


def upload(files, content):
    contents = "data:;base64," + base64.b64encode(content).decode()
    return _read(files, {"contents": contents, "name": "a.csv", "expect": "series"}).reply


@pytest.mark.parametrize(("content", "option"), [(WIDE, "column"), (PANEL, "ticker")], ids=["wide", "panel"])
def test_an_upload_and_each_later_choice_share_one_reading(monkeypatch, content, option):
    expected = dataset(sv.read_series(content, name="a.csv", **{option: "B"}))
    parsings = count_calls(monkeypatch, reader, "open_source")
    datings = count_calls(monkeypatch, extraction, "parse_dates")
    files = ParsedFiles()
    first = upload(files, content)
    assert [series["name"] for series in first["series"]] == ["A", "B"]
    for _ in range(2):
        reply = _read(files, {"key": first["key"], "name": "a.csv", "choices": {option: "B"}}).reply
        assert {name: reply[name] for name in expected} == expected
    assert upload(files, content) == first
    assert len(parsings) == len(datings) == 1


def test_one_users_date_order_is_not_the_next_ones():
    files = ParsedFiles()
    first = upload(files, b"Date,Close\n01/02/2020,10\n01/03/2020,11\n01/04/2020,10.5")
    for order, last in (("day_first", "2020-04-01"), ("month_first", "2020-01-04")):
        reply = _read(files, {"key": first["key"], "choices": {"date_order": order}}).reply
        assert reply["reading"]["last_date"] == last


def test_the_least_recently_used_file_makes_room(monkeypatch):
    files, contents = ParsedFiles(), [WIDE.replace(b"Date", name) for name in (b"Date", b"DATE", b"date")]
    first, file = files.parse(contents[0])
    monkeypatch.setattr(parsed_files, "MOST_BYTES", 2.5 * file.nbytes)
    second, _ = files.parse(contents[1])
    files.find(first)
    files.parse(contents[2])
    too_large, _ = files.parse(WIDE * 3)
    assert files.find(first) is file
    for key in (second, too_large):
        with pytest.raises(SeriesMissingError):
            files.find(key)


def test_a_file_expires_as_the_stores_entries_do(monkeypatch):
    files = ParsedFiles()
    key, _ = files.parse(WIDE)
    monkeypatch.setattr(parsed_files, "LIFETIME", -1)
    with pytest.raises(SeriesMissingError):
        files.find(key)
