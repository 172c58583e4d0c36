"""Slow answers take turns, and those who wait for the same one share it."""

import itertools
import sys
import threading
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


def test_threads_switch_faster_only_while_a_turn_is_held():
    usual = sys.getswitchinterval()
    with turns.slow_tabs:
        with turns.main_charts:
            pass
        assert sys.getswitchinterval() < usual / 2
    assert sys.getswitchinterval() == usual


def test_a_large_request_gives_its_turn_back_even_when_it_fails(monkeypatch):
    gate = threading.Semaphore(1)
    monkeypatch.setattr(turns, "_large_requests", gate)
    server = flask.Flask(__name__)
    turns.limit_large_requests(server)
    server.post("/")(lambda: flask.abort(500 if gate.acquire(blocking=False) else 400))
    assert server.test_client().post("/", data=b"0" * 2_000_000).status_code == 400
    assert gate.acquire(blocking=False)


def test_a_draft_pauses_only_while_whole_answers_wait_in_line(monkeypatch):
    wholes, pauses, clock = turns.Turn(), [], itertools.count(step=0.02)
    drafts = turns.Turn(yields_to=wholes)
    monkeypatch.setattr(turns, "time", SimpleNamespace(sleep=pauses.append, monotonic=lambda: next(clock)))

    def take(turn):
        with turn:
            pass

    with ThreadPoolExecutor(2) as pool, wholes:
        take(drafts)
        assert not pauses
        for _ in range(2):
            pool.submit(take, wholes)
        wait_for(lambda: len(wholes._waiting) == 2, "a line")
        take(drafts)
    assert pauses == [pytest.approx(0.02 * 2 * 0.25)]
