"""The board and the store, on a clock that the test moves."""

import os
import pickle

import pytest

import sv_core as sv
from svdash.service import board as rules
from svdash.service import store as stores
from svdash.service.board import Board
from svdash.service.failures import log_failure
from svdash.service.settings import Settings
from svdash.service.store import FolderStore


class Clocked(FolderStore):
    time = 0.0

    def now(self):
        return self.time


@pytest.fixture
def board(tmp_path):
    return Board(Clocked(tmp_path), Settings(tmp_path, jobs=1, job_seconds=10))


def pass_time(board, seconds, each_second):
    for _ in range(int(seconds)):
        board.store.time += 1
        last = each_second()
    return last


def test_a_job_that_no_worker_takes_fails(board):
    board.join("job", "ticket")
    status = pass_time(board, rules.WAITING_SILENCE_SECONDS + 1, lambda: board.status("job", "ticket"))
    assert status == rules.failed(rules.UNANSWERED)


def test_a_job_behind_busy_workers_waits_but_not_for_ever(board):
    def poll():
        board.vouch(set(), whole_queue=True)
        return board.status("job", "ticket")

    board.join("job", "ticket")
    assert pass_time(board, 45, poll)["state"] == "working"
    assert pass_time(board, 10, poll) == rules.failed(rules.WAITED_TOO_LONG)


def test_a_failure_is_not_cached_and_an_old_run_cannot_spoil_the_new(board):
    old = board.join("job", "first")
    board.finish("job", old, rules.failed("no"))
    new = board.join("job", "second")
    assert new not in (None, old)
    assert not board.start("job", old)
    board.finish("job", old, rules.failed("late"))
    assert board.status("job", "second")["state"] == "working"


def test_the_store_never_unpickles(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    store = FolderStore(tmp_path)
    store.set("key", 1)
    [entry] = tmp_path.glob("?" * 64)
    entry.write_bytes(bytes(4) + pickle.dumps(Trap()))
    assert store.get("key") is None
    assert not (tmp_path / "sprung").exists()


def test_the_folder_stays_small_and_other_files_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(stores, "_FOLDER_BYTES", 5000)
    monkeypatch.setattr(stores, "_SWEEP_SECONDS", -1)
    (tmp_path / "notes.txt").write_text("mine")
    store = FolderStore(tmp_path)
    for key in range(30):
        store.set(str(key), "x" * 1000)
    assert len(list(tmp_path.glob("?" * 64))) <= 5
    assert store.get("29")
    assert (tmp_path / "notes.txt").exists()


def test_a_logged_failure_does_not_quote_the_data(caplog):
    secret = "".join(reversed("oiloftrop ym"))
    try:
        float(secret)
    except ValueError as error:
        log_failure(error)
    assert "ValueError" in caplog.text
    assert secret not in caplog.text


@pytest.mark.parametrize(
    "setting",
    [
        {"SVDASH_JOBS": "0"},
        {"SVDASH_QUEUE": "many"},
        {"SVDASH_URL_PREFIX": "a b"},
        {"REDIS_URL": "localhost"},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(sv.SVError, match=next(iter(setting))):
        Settings.from_environment(setting)
