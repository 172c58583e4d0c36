"""Batches on real runners. The test's own process stands for the web process that received the batch."""

import pytest

import sv_core as sv
from harness.batch import Batch, part
from harness.client import simulated_source
from harness.processes import is_alive, wait_for
from support.deployment import can_fit
from sv_core.estimation.answer import CHECKS
from sv_core.export.fit_table import row_of
from sv_core.export.saved_fit import fit_from_dict
from svdash.service.batches import saved_fit, window_parts
from svdash.service.limits import MAX_BATCH_FITS
from svdash.service.series import unpack
from svdash.service.tasks import ordered_series


def finished(status):
    return sum("grade" in row for row in status["partial"]["rows"])


@pytest.mark.slow
def test_rows_are_the_single_fits_and_a_bad_series_stops_nothing(tmp_path, compiled):
    sources = [simulated_source(seed) for seed in range(3)]
    parts = [
        part("short", simulated_source(0, 100)),
        {"name": "unreadable", "reason": "It holds no numbers."},
        part("damaged", {"packed": 3}),
        part("expired", {"key": "0" * 64}),
        *(part(f"s{number}", source, bootstrap=20) for number, source in enumerate(sources)),
    ]
    batch = Batch(parts, SVDASH_CACHE_DIR=str(tmp_path))
    rows = batch.finish()["result"]["rows"]
    assert [row["name"] for row in rows] == [one["name"] for one in parts]
    for row, words in zip(rows, ["at least 500", "no numbers", "damaged", "no longer held"], strict=False):
        assert row["grade"] == "failed"
        assert words in row["verdict"]
    for row, source in zip(rows[4:], sources, strict=True):
        single = sv.fit(unpack(source["packed"]).returns, bootstrap=20, **CHECKS)
        assert fit_from_dict(saved_fit(batch.board.store, row.pop("key"))).data.count == 2500
        assert row == pytest.approx(row_of(row["name"], single) | {"options": "", "days_a_year": 250})


@pytest.mark.parametrize(
    ("count", "words"), [(0, "no series"), (MAX_BATCH_FITS + 1, f"up to {MAX_BATCH_FITS:,} series")]
)
def test_a_batch_of_the_wrong_size_is_refused(tmp_path, count, words):
    batch = Batch([part("a", {"sample": "wti"})] * count, SVDASH_CACHE_DIR=str(tmp_path))
    assert words in batch.poll()["message"]


@pytest.mark.parametrize(
    "source", [{"sample": "nasdaq"}, simulated_source(0, 5030)], ids=["dated", "undated"]
)
def test_windows_cut_the_same_returns_as_the_library(source):
    order = {"source": source, "span": ["", ""], "form": {}}
    whole = ordered_series(order).values
    windows = [ordered_series(one.order).values for one in window_parts(order, 8, 6)]
    assert [window.tolist() for window in windows] == [
        whole[at : at + 2000].tolist() for at in (30, 1530, 3030)
    ]


@pytest.mark.slow
def test_workers_share_a_batch_let_a_fit_pass_lose_nothing_and_stop_at_cancel(deploy):
    site = deploy("celery", workers=2)
    parts = [part(str(seed), simulated_source(seed), bootstrap=100) for seed in range(400)]
    batch = Batch(parts, REDIS_URL=site.redis.url)
    client = site.client()

    def both_work():
        batch.poll()
        return client.get("health")["running"] == 2

    wait_for(both_work, "both workers")
    wait_for(lambda: finished(batch.poll()), "the first row")
    assert can_fit(client, meanwhile=batch.poll)
    assert finished(batch.poll()) < len(parts) / 2

    site.workers[0].stop()
    reached = finished(batch.poll()) + 3
    wait_for(lambda: all("key" in row for row in batch.poll()["partial"]["rows"][:reached]), "the lost part")

    batch.cancel()
    assert client.get("health")["waiting"] == 0
    wait_for(lambda: client.get("health")["running"] == 0, "an empty board")
    assert is_alive(site.workers[1].process)
    assert "Traceback" not in site.workers[1].log
