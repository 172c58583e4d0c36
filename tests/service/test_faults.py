"""Things break. The user gets a message or notices nothing, and trying again works."""

import os
import shutil

import psutil
import pytest

from harness.client import Client, Connection, simulated_source
from harness.processes import is_alive, wait_for
from support.deployment import can_fit, start_slow, under_way
from svdash.service.board import RUNNING_SILENCE_SECONDS


def select(client, source):
    reading = client.ask(
        "adopt", {"selection": {"source": {"sample": "sp500"}, "span": ["", ""]}, "params": PARAMS}
    )["reading"]
    return client.ask("select", {"source": source, "span": ["", ""], "reading": reading})["selection"]


PARAMS = {"y_inf": 0.1, "z_inf": 0.05, "tau_y": 0.1, "tau_z": 1, "rho_xy": -0.5, "nu": 5}


@pytest.mark.parametrize("back_end", ["embedded", "celery"])
def test_a_job_process_is_killed(deploy, back_end):
    site = deploy(back_end)
    client = site.client()
    job = under_way(client, start_slow(client))
    for process in site.job_processes():
        process.kill()
    assert "stopped unexpectedly" in client.finish(job)["message"]
    assert can_fit(client)


@pytest.mark.skipif(os.name == "nt", reason="suspends a process by a signal")
def test_a_job_whose_process_stalls_before_reading_its_order_is_not_given_up(deploy):
    site = deploy("embedded")
    client = site.client()
    assert can_fit(client)
    (process,) = site.job_processes()
    process.suspend()
    job = client.fit(simulated_source(1, 20_000), bootstrap=0)  # more than a pipe holds
    assert client.finish(job, seconds=RUNNING_SILENCE_SECONDS + 1)["state"] == "working"
    process.resume()
    assert client.finish(job)["state"] == "done"


def test_celery_workers_are_killed(deploy):
    site = deploy("celery")
    client = site.client()
    job = under_way(client, start_slow(client))
    children = site.job_processes()
    for worker in site.workers:
        worker.process.kill()
    assert "stopped unexpectedly" in client.finish(job)["message"]
    assert not any(map(is_alive, children))
    site.workers[0].start()
    assert can_fit(client)


@pytest.mark.parametrize("back_end", ["embedded", "celery"])
def test_the_web_processes_restart(deploy, back_end):
    site = deploy(back_end)
    client = site.client()
    job = under_way(client, start_slow(client))
    for web in site.webs:
        web.stop()
        web.start()
    if back_end == "celery":
        assert client.poll(job)["state"] == "working"
    else:
        assert "stopped unexpectedly" in client.finish(job)["message"]
    assert can_fit(client)


def test_redis_goes_down_and_comes_back_empty(deploy):
    site = deploy("celery", webs=2)
    client = site.client()
    job = under_way(client, start_slow(client))
    children = site.job_processes()
    site.redis.stop()
    assert "cannot reach" in client.finish(job)["message"]
    assert "cannot reach" in client.finish(client.fit(simulated_source(1)))["message"]
    assert Connection(site.webs[0].url).send("health")[0] == 503
    assert client.slide(nu=6)["charts"]
    question = {"selection": select(Client(site.webs[0].url), simulated_source(1)), "params": PARAMS}
    other = Client(site.webs[1].url)
    assert other.ask("curves", question)["missing"]
    assert "graph-acf" in other.ask("curves", question | {"resent": simulated_source(1)})["props"]
    wait_for(lambda: not all(map(is_alive, children)), "the orphaned job to stop")
    site.redis.start()
    assert can_fit(client)
    assert client.get("health")["status"] == "ok"


def test_a_replica_serves_a_series_that_another_received(deploy):
    site = deploy("celery", webs=2, workers=0)
    client = site.client()
    request = {"selection": select(client, simulated_source(1)), "params": PARAMS}
    first, second = (client.ask("curves", request)["props"] for _ in range(2))
    assert first == second
    assert first["graph-acf"]["figure"]["data"][0]["name"] == "Data"


def test_any_replica_answers_a_drag_that_began_on_another(deploy):
    site = deploy("celery", webs=2, workers=0)
    first, other = (Client(web.url) for web in site.webs)
    selection = select(first, simulated_source(1))
    for tab in ("curves", "distribution"):
        scene = first.ask(tab, {"selection": selection, "params": PARAMS})["scene"]
        assert other.draft(scene, nu=7)["charts"] == first.draft(scene, nu=7)["charts"] != {}


def delete(folder):
    shutil.rmtree(folder, ignore_errors=True)


def overwrite(folder):
    for path in folder.glob("?" * 64):
        path.write_bytes(b"\x80\x04junk")


def change_one_digit(folder):
    for path in folder.glob("?" * 64):
        path.write_bytes(path.read_bytes().replace(b'"tau_y": 0.', b'"tau_y": 9.'))


def test_the_cache_folder_is_deleted_or_corrupt(deploy):
    site = deploy("embedded")
    client, source, folder = site.client(), simulated_source(1), site.webs[0].cache
    first = client.finish(client.fit(source, bootstrap=0))
    for damage in (change_one_digit, overwrite, delete):
        damage(folder)
        assert client.finish(client.fit(source, bootstrap=0)) == first
    job = under_way(client, start_slow(client))
    wait_for(lambda: delete(folder) or client.poll(job)["state"] == "failed", "the job to be lost")
    assert can_fit(client)
    assert os.name == "nt" or folder.stat().st_mode & 0o777 == 0o700
    assert "Traceback" not in site.webs[0].log


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux's limit on file size")
@pytest.mark.parametrize("room", [0, 2000], ids=["no room at all", "no room for the result"])
def test_the_disk_is_full(deploy, room):
    site = deploy("embedded")
    client, process, source = site.client(), site.webs[0].process, {"sample": "nasdaq"}
    assert can_fit(client)
    usual = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (room, usual[1]))
    assert "cannot reach or write" in client.finish(client.fit(source, bootstrap=0))["message"]
    assert (
        "graph-acf" in client.ask("curves", {"selection": select(client, source), "params": PARAMS})["props"]
    )
    process.rlimit(psutil.RLIMIT_FSIZE, usual)
    assert client.finish(client.fit(source, bootstrap=0))["result"]["data"]["count"] == 5030
