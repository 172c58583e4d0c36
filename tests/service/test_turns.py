"""Slow answers take turns, and those who wait for the same one share it."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import flask
import pytest

from harness.processes import wait_for
from svdash.callbacks.context import Memo
from svdash.service import turns


def test_a_known_answer_needs_no_turn_and_a_new_one_is_computed_once():
    remember, turn, computed = Memo(size=10), turns.Turn(), []
    remember("known", lambda: 1)
    with ThreadPoolExecutor(4) as pool:
        with turn:
            waiting = [pool.submit(remember, "new", lambda: computed.append(0) or 2, turn) for _ in range(3)]
            assert pool.submit(remember, "known", lambda: 0, turn).result(30) == 1
            assert computed == []
        assert [one.result(30) for one in waiting] == [2, 2, 2]
    assert computed == [0]


def test_turns_leave_the_interpreter_as_they_found_it():
    usual = sys.getswitchinterval()
    with pytest.raises(ZeroDivisionError), turns.slow_tabs, turns.main_charts:
        raise ZeroDivisionError
    assert sys.getswitchinterval() == usual


def test_a_large_request_gives_its_turn_back_even_when_it_fails(monkeypatch):
    gate = threading.Semaphore(1)
    monkeypatch.setattr(turns, "_large_requests", gate)
    server = flask.Flask(__name__)
    turns.limit_large_requests(server)
    server.post("/")(lambda: flask.abort(500 if gate.acquire(blocking=False) else 400))
    assert server.test_client().post("/", data=b"0" * 2_000_000).status_code == 400
    assert gate.acquire(blocking=False)


def test_a_draft_gets_through_while_whole_answers_wait_and_only_then_gives_way(monkeypatch):
    wholes, pauses = turns.Turn(), []
    drafts = turns.Turn(yields_to=wholes)
    monkeypatch.setattr(turns, "time", SimpleNamespace(sleep=pauses.append, monotonic=time.monotonic))

    def take(turn):
        with turn:
            pass

    with ThreadPoolExecutor(1) as pool, wholes:
        take(drafts)
        assert not pauses
        waiting = pool.submit(take, wholes)
        wait_for(lambda: take(drafts) or pauses, "a draft to give way")
        assert not waiting.done()
