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
        board.heartbeat(busy)
        return board.status("job", "ticket")

    board.join("long", "theirs")
    busy = board.take()
    board.join("job", "ticket")
    assert pass_time(board, 45, poll)["state"] == "working"
    assert pass_time(board, 10, poll) == rules.failed(rules.WAITED_TOO_LONG)


def test_a_failure_is_not_cached_and_an_old_run_cannot_spoil_the_new(board):
    board.join("job", "first")
    old = board.take()
    board.finish(old, rules.failed("no"))
    assert board.join("job", "second")
    assert board.take().run != old.run
    assert not board.wanted(old)
    board.finish(old, rules.failed("late"))
    assert board.status("job", "second")["state"] == "working"


def test_polls_wake_a_runner_only_if_none_serves_the_line(board):
    woken = []
    board.join("long", "theirs")
    board.join("job", "ticket")
    busy = board.take()
    pass_time(
        board, 8, lambda: board.heartbeat(busy) or board.status("job", "ticket", lambda: woken.append(1))
    )
    assert not woken
    pass_time(board, 8, lambda: board.status("job", "ticket", lambda: woken.append(1)))
    assert woken


def join_batch(board, job, size):
    board.store.set(f"plan:{job}", [{"name": str(part)} for part in range(size)])
    board.join(job, "ticket", range(size))


def finish_part(board, turn):
    board.finish_part(turn, {"name": str(turn.part), "grade": "sound"})


def test_a_fit_goes_before_the_rest_of_a_batch_and_batches_take_turns(board):
    join_batch(board, "first", 50)
    running = board.take(1)
    board.join("single", "ticket")
    join_batch(board, "second", 50)
    assert board.take(1) is None
    finish_part(board, running)
    assert [board.take().job for _ in range(5)] == ["single", "second", "first", "second", "first"]


def test_rows_arrive_as_they_finish_and_a_lost_part_is_tried_once_more(board):
    join_batch(board, "batch", 3)
    lost, second = board.take(), board.take()
    finish_part(board, second)
    status = board.status("batch", "ticket")
    assert ["grade" in row for row in status["partial"]["rows"]] == [False, True, False]
    assert status["fraction"] == 1 / 3
    pass_time(board, rules.RUNNING_SILENCE_SECONDS + 1, lambda: board.status("batch", "ticket"))
    again = board.take()
    assert again.part == lost.part
    board.finish_part(again, None)
    finish_part(board, board.take())
    rows = board.status("batch", "ticket")["result"]["rows"]
    assert [row["grade"] for row in rows] == ["failed", "sound", "sound"]
    assert rows[0]["verdict"] == rules.LOST


def test_a_cancelled_batch_starts_no_further_part(board):
    join_batch(board, "batch", 3)
    turn = board.take()
    board.leave("batch", "ticket")
    assert not board.wanted(turn)
    assert board.take() is None
    board.finish_part(turn, None)
    assert board.entries() == {}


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
        {"REDIS_URL": "redis://:hunter2@localhost?db=two"},
        {"REDIS_URL": "redis://:hunter2@localhost?colour=red"},
        {"REDIS_URL": "redis://:hunter2/x@localhost"},
        {"REDIS_URL": "redis://localhost?ssl_cert_reqs=none"},
        {"REDIS_URL": "rediss://localhost?ssl_cert_reqs=perhaps"},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(sv.SVError, match=next(iter(setting))) as refusal:
        Settings.from_environment(setting)
    assert "hunter2" not in str(refusal.value)


def test_a_poll_is_held_only_while_a_young_job_has_no_result(board):
    board.join("job", "ticket")
    assert not board.is_silent_and_young("job", 2)
    turn = board.take()
    board.report(turn, {"fraction": 0.5})
    board.store.time += 1
    assert board.is_silent_and_young("job", 2)
    assert not board.is_silent_and_young("job", 0.5)
    board.report(turn, {"partial": {}})
    assert not board.is_silent_and_young("job", 2)


def test_no_poll_is_held_while_another_job_waits(board):
    board.join("job", "ticket")
    board.take()
    assert board.is_silent_and_young("job", 2)
    board.join("other", "ticket")
    assert not board.is_silent_and_young("job", 2)


def test_a_finishing_job_never_falls_back_to_its_start(board, monkeypatch):
    board.join("job", "ticket")
    turn, seen, delete = board.take(), [], board.store.delete
    board.report(turn, {"fraction": 0.9})
    monkeypatch.setattr(
        board.store, "delete", lambda key: (delete(key), seen.append(board.status("job", "ticket")))
    )
    board.finish(turn, {"state": "done", "result": 1})
    assert seen and all(status.get("fraction") == 0.9 or status["state"] == "done" for status in seen)
