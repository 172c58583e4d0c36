"""Work over the cores, and its progress bar, in the odd processes that callers have."""

import subprocess
import sys

import psutil
import pytest

from sv_core.parallel import as_finished, available_threads, cores, thread_share


def test_work_has_the_cores_unless_it_shares_them(monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    assert available_threads() == cores()
    assert dict(as_finished(lambda _: available_threads(), "abc", 2)) == {0: 1, 1: 1, 2: 1}
    assert dict(as_finished(lambda _: available_threads(), "a", 4)) == {0: 4}
    assert available_threads() == cores()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    with thread_share(lambda: 8):
        assert available_threads() == 3


BATCH = """
import multiprocessing, sys
from sv_core.parallel import as_finished
from sv_core.progress import progress_bar
{}
for choice in (None, False, True):
    with progress_bar(choice) as show:
        for position, _ in as_finished(abs, [1, 2], 1):
            show(position / 2, "Working")
print(multiprocessing.get_start_method(allow_none=True))
"""


@pytest.mark.parametrize("before", ["", "sys.stderr = None"])
def test_a_bar_needs_no_standard_error_and_leaves_the_start_method_open(before):
    assert subprocess.check_output([sys.executable, "-c", BATCH.format(before)], text=True) == "None\n"


ENDLESS = """
import os, threading
from sv_core.parallel import as_finished, available_threads
parent = os.getpid()
def work(item):
    if os.getpid() != parent:
        print(available_threads(), flush=True)
    threading.Event().wait()
list(as_finished(work, [1, 2], 2))
"""


@pytest.mark.slow
def test_helpers_have_one_thread_and_end_when_their_parent_is_killed():
    parent = subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    threads = parent.stdout.readline()
    helpers = psutil.Process(parent.pid).children(recursive=True)
    parent.kill()
    try:
        parent.communicate(timeout=30)  # it returns once nobody holds the pipes
    except subprocess.TimeoutExpired:
        for helper in helpers:
            helper.kill()
        raise
    assert int(threads) == 1
