"""Jobs on real servers: delivery, sharing, bounds and cancelling."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

import sv_core as sv
from harness.client import Client, simulated_source
from harness.processes import gunicorn, is_alive, wait_for
from support.deployment import can_fit, is_fit_of, start_slow, under_way
from sv_core.export.saved_fit import fit_from_dict
from svdash.service.series import unpack

both_back_ends = pytest.mark.parametrize("back_end", ["embedded", "celery"])


@both_back_ends
def test_each_user_gets_their_own_fit_and_no_other(deploy, back_end):
    site = deploy(back_end, webs=2, workers=2)
    clients, sources = [site.client() for _ in range(6)], [simulated_source(seed) for seed in range(6)]
    jobs = [client.fit(source, bootstrap=20) for client, source in zip(clients, sources, strict=True)]
    with ThreadPoolExecutor(6) as pool:
        outcomes = list(pool.map(Client.finish, clients, jobs))
    assert all(map(is_fit_of, outcomes, sources))
    direct = sv.fit(unpack(sources[0]["packed"]).returns, bootstrap=20)
    assert fit_from_dict(outcomes[0]["result"]).params.tau_y == pytest.approx(direct.params.tau_y)

    slow = under_way(clients[0], start_slow(clients[0]))
    without_ticket = f"{slow.split('.')[0]}.{jobs[1].split('.')[1]}.0"
    assert clients[1].poll(without_ticket)["state"] == "failed"
    clients[1].cancel(without_ticket)
    assert clients[0].poll(slow)["state"] == "working"

    # A result is cached by its content, so the first poll has it.
    assert clients[1].poll(clients[1].fit(sources[2], bootstrap=20)) == outcomes[2]
    refused = clients[1].finish(clients[1].fit(simulated_source(0, 100)))
    assert "at least 500 returns" in refused["message"]
    assert not any(
        "Traceback" in s.log or sources[0]["packed"]["returns"][:30] in s.log
        for s in site.webs + site.workers
    )


@both_back_ends
def test_identical_fits_share_one_process_until_the_last_user_cancels(deploy, back_end):
    site = deploy(back_end, webs=2, workers=2)
    first, second = site.client(), site.client()
    mine, theirs = start_slow(first), start_slow(second)
    under_way(second, theirs)
    assert first.get("health") | {"version": ""} == {
        "status": "ok",
        "running": 1,
        "waiting": 0,
        "version": "",
    }
    processes = site.job_processes()
    first.cancel(mine)
    seen = second.poll(theirs)["fraction"]
    wait_for(lambda: second.poll(theirs)["fraction"] > seen + 0.005, "more progress")
    second.cancel(theirs)
    wait_for(lambda: not all(map(is_alive, processes)), "the job's process to end")
    wait_for(lambda: first.get("health")["running"] == 0, "an empty board")
    assert can_fit(first)


def test_jobs_wait_in_order_and_a_full_queue_is_refused(deploy):
    site = deploy("embedded", SVDASH_JOBS="1", SVDASH_QUEUE="2")
    client = site.client()
    running = under_way(client, start_slow(client))
    sources = [simulated_source(seed) for seed in (1, 2, 3)]
    next_up, last, refused = (client.fit(source, bootstrap=0) for source in sources)
    assert "you are next" in client.poll(next_up)["message"]
    assert "1 ahead of you" in client.poll(last)["message"]
    assert "queue is full" in client.poll(refused)["message"]
    assert client.slide(nu=5)["charts"]["acf"]["traces"]["model"]["y"]
    client.cancel(running)
    assert is_fit_of(client.finish(next_up, meanwhile=lambda: client.poll(last)), sources[0])
    assert is_fit_of(client.finish(last), sources[1])


def test_a_job_stops_at_its_time_limit(deploy):
    site = deploy("embedded", SVDASH_JOB_SECONDS="1")
    client = site.client()
    assert "time limit of 1 seconds" in client.finish(start_slow(client))["message"]


def test_a_closed_tab_stops_its_job(deploy):
    site = deploy("embedded")
    client = site.client()
    under_way(client, start_slow(client))
    processes = site.job_processes()
    wait_for(lambda: not all(map(is_alive, processes)), "the job's process to end", seconds=60)
    wait_for(lambda: client.get("health")["running"] == 0, "an empty board")


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_shutdown_leaves_no_process(deploy, ending):
    [web] = deploy("embedded").webs
    client = Client(web.url)
    under_way(client, start_slow(client))
    family = web.family()
    assert len(family) > 1
    getattr(web.process, ending)()
    wait_for(lambda: not any(map(is_alive, family)), "every process to end", seconds=30)
    assert "Traceback" not in web.log


@pytest.mark.skipif(os.name == "nt", reason="gunicorn does not run on Windows")
def test_gunicorn_workers_share_one_bound_under_a_prefix(tmp_path, compiled):
    with gunicorn(
        tmp_path, 3, "harness.job_routes", SVDASH_URL_PREFIX="/class/sv", SVDASH_JOBS="1"
    ) as server:
        client = Client(*[server.url] * 7)  # many connections, to reach every worker
        running = under_way(client, start_slow(client))
        sources = [simulated_source(seed) for seed in range(4)]
        jobs = [client.fit(source, bootstrap=0) for source in sources]
        assert all("Waiting" in client.poll(job)["message"] for job in jobs)
        assert len(server.job_processes()) == 1
        client.cancel(running)
        wait_for(
            lambda: [client.poll(job)["state"] for job in jobs].count("working") == 0, "the queue to clear"
        )
        assert all(is_fit_of(client.poll(job), source) for job, source in zip(jobs, sources, strict=True))
        assert client.slide()["readings"]["volatility"] == "16.5% a year"
