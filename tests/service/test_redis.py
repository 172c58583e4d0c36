"""The store and the queue agree on REDIS_URL, and Redis keeps nothing of a user's for ever."""

import subprocess
from contextlib import ExitStack

import pytest
import redis

from harness import processes
from harness.client import Client, simulated_source
from support.deployment import can_fit, start_slow, under_way
from support.tools import require
from svdash.service.board import Board
from svdash.service.celery_queue import CeleryQueue
from svdash.service.settings import Settings
from svdash.service.store import LIFETIME, StoreUnavailableError, code_version, open_store

pytestmark = pytest.mark.slow
QUEUE = f"svdash-{code_version()}"


@pytest.fixture(autouse=True)
def _redis_server():
    require("redis-server")


def back_end(url):
    settings = Settings.from_environment({"REDIS_URL": url})
    store = open_store(settings)
    return store, CeleryQueue(Board(store, settings))


@pytest.mark.parametrize(
    ("tail", "db"),
    [
        ("", 0),
        ("/3", 3),
        ("?db=2", 2),
        ("/1?db=2", 2),
        ("/1?health_check_interval=30&socket_timeout=5&socket_keepalive=true&client_name=svdash", 1),
        ("/1?protocol=3&decode_responses=True&max_connections=20&retry_on_timeout=yes", 1),
    ],
)
def test_the_queue_is_where_the_store_is(tmp_path, monkeypatch, tail, db):
    with processes.redis(tmp_path, "--requirepass", "p@ss/word") as server:
        address = f"redis://:p%40ss%2Fword@127.0.0.1:{server.port}"
        for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
            monkeypatch.setenv(f"CELERY_{name}", f"{address}/9")
        store, queue = back_end(address + tail)
        store.set("key", 1)
        queue.wake()
        client = redis.Redis("127.0.0.1", server.port, db, "p@ss/word")
        assert (store.get("key"), client.llen(QUEUE)) == (1, 1)
        assert list(client.info("keyspace")) == [f"db{db}"]


@pytest.fixture
def secure(tmp_path):
    """A Redis behind TLS, whose self-signed certificate names 127.0.0.1 only."""
    require("openssl")
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -keyout key.pem -out cert.pem"
    subprocess.run(
        [*request.split(), "-addext", "subjectAltName=IP:127.0.0.1"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    files = ["--tls-cert-file", "cert.pem", "--tls-key-file", "key.pem", "--tls-auth-clients", "no"]
    with processes.redis(tmp_path, *files, tls=True) as server:
        yield server.port, tmp_path / "cert.pem"


def test_the_queue_trusts_only_the_certificates_that_the_store_does(secure):
    port, certificate = secure
    for url in (f"rediss://127.0.0.1:{port}", f"rediss://localhost:{port}?ssl_ca_certs={certificate}"):
        store, queue = back_end(url)
        for action in (store.now, queue.wake):
            with pytest.raises(StoreUnavailableError):
                action()
    for query in (f"ssl_ca_certs={certificate}", "ssl_cert_reqs=none"):
        store, queue = back_end(f"rediss://127.0.0.1:{port}?{query}")
        queue.wake()
    assert redis.Redis("127.0.0.1", port, ssl=True, ssl_ca_certs=str(certificate)).llen(QUEUE) == 2


def test_a_fit_goes_through_tls_and_a_query_and_its_series_expires_while_it_waits(tmp_path, secure, compiled):
    port, certificate = secure
    url = f"rediss://127.0.0.1:{port}?db=2&health_check_interval=30&ssl_ca_certs={certificate}"
    settings = {"REDIS_URL": url, "CELERY_BROKER_URL": "memory://", "SVDASH_JOBS": "1"}
    with ExitStack() as stack:
        client = Client(
            stack.enter_context(processes.web(tmp_path, processes.WITH_JOB_ROUTES, **settings)).url
        )
        client.fit(simulated_source(1), bootstrap=0)
        direct = redis.Redis.from_url(url)
        lasting = [key for key in direct.scan_iter() if not 0 < direct.ttl(key) <= LIFETIME]
        assert sum(direct.memory_usage(key) for key in lasting) < 3000
        assert max(direct.memory_usage(key) for key in direct.scan_iter()) > 20_000
        worker = stack.enter_context(processes.worker(tmp_path, **settings))
        assert can_fit(client)
        assert "Traceback" not in worker.log
        assert "insecure" not in worker.log


def test_a_busy_worker_leaves_jobs_to_an_idle_one(deploy):
    site = deploy("celery", workers=2)
    client = site.client()
    slow = under_way(client, start_slow(client))
    for seed in range(4):
        assert can_fit(client, seed, lambda: client.poll(slow))
        assert client.poll(slow)["state"] == "working"
